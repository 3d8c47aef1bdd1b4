package kernel

import (
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The states of a bell.
const (
	silent uint32 = iota
	rung
	awaited
)

// The operations of futex(2), within one process.
const (
	futexWait = 128
	futexWake = 129
)

// A Bell wakes one goroutine from its sleep. A ring while that is awake ends its next sleep.
type Bell struct {
	state atomic.Uint32
	limit unix.Timespec // here, so that a sleep does not allocate
}

// Ring never waits. Any goroutine may call it.
func (b *Bell) Ring() {
	if b.state.Swap(rung) == awaited {
		_, _, _ = unix.RawSyscall(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&b.state)), futexWake, 1) // fails only for a bad address
	}
}

// SleepUntil returns at that time, or when the bell rings.
func (b *Bell) SleepUntil(t time.Time) {
	b.state.CompareAndSwap(silent, awaited)
	for left := time.Until(t); left > 0 && b.state.Load() == awaited; left = time.Until(t) {
		b.limit = unix.NsecToTimespec(int64(left))
		_ = block(unix.SYS_FUTEX, uintptr(unsafe.Pointer(&b.state)), futexWait, uintptr(awaited), uintptr(unsafe.Pointer(&b.limit))) // the loop sees why it has returned
	}
	b.state.Swap(silent) // a ring that this takes away is answered by returning
}
