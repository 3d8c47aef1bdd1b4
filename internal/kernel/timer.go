package kernel

import (
	"os"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

func newTimer() (int, error) {
	return unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
}

// setTimer makes a timer readable at a time, and not before. The zero time is never.
func setTimer(timer int, t time.Time) {
	var spec unix.ItimerSpec
	if !t.IsZero() {
		spec.Value = unix.NsecToTimespec(int64(max(time.Until(t), 1)))
	}
	_ = unix.TimerfdSettime(timer, 0, &spec, nil) // fails only for a bad descriptor
}

// polled hands a descriptor that never blocks to Go's poller.
func polled(fd int, name string) (*os.File, syscall.RawConn, error) {
	file := os.NewFile(uintptr(fd), name)
	if err := file.SetDeadline(time.Time{}); err != nil { // the poller has not taken it
		_ = file.Close()
		return nil, nil, err
	}
	raw, err := file.SyscallConn()
	return file, raw, err
}

// A SharedBell is a Bell whose sleeper needs no thread of its own. It waits in Go's poller, but for a timer of the
// kernel. A timer of Go wakes the poller twice: at the last whole millisecond, and a millisecond later.
// The collector closes its descriptor.
type SharedBell struct {
	timer *os.File
	raw   syscall.RawConn
	rung  atomic.Bool
	until time.Time
	isDue func(timer uintptr) bool // here, so that a sleep does not allocate
}

// NewSharedBell fails if the process can have no more descriptors.
func NewSharedBell() (*SharedBell, error) {
	fd, err := newTimer()
	if err != nil {
		return nil, err
	}
	b := new(SharedBell)
	b.isDue = func(timer uintptr) bool {
		if time.Until(b.until) <= 0 {
			return true
		}
		setTimer(int(timer), b.until)
		return false
	}
	b.timer, b.raw, err = polled(fd, "timer")
	return b, err
}

// Ring never waits. Any goroutine may call it.
func (b *SharedBell) Ring() {
	if !b.rung.Swap(true) {
		_ = b.timer.SetReadDeadline(time.Unix(1, 0)) // long past, which ends the wait with no system call
	}
}

// SleepUntil returns at that time, or when the bell rings.
func (b *SharedBell) SleepUntil(t time.Time) {
	for b.until = t; time.Until(t) > 0; {
		if _ = b.timer.SetReadDeadline(time.Time{}); b.rung.Load() { // in this order, or a ring could be lost
			break
		}
		_ = b.raw.Read(b.isDue) // the loop sees why it has returned
	}
	b.rung.Store(false) // a ring that this takes away is answered by returning
}
