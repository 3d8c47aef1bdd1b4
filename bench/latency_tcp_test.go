//go:build bench

package bench

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"takt/io/modbus"
)

const medianTarget = 0.85 // cycles

// BenchmarkLatencyModbusTCP plays an I/O module, whose input waits until it is polled. No sample is
// left out. If TAKT_BASELINE names another binary, that takes turns with this one.
func BenchmarkLatencyModbusTCP(b *testing.B) {
	compareEchoes(b, "Input to output at 1 ms, Modbus TCP")
	defer occupyCores(b)()
	compareEchoes(b, "The same with four busy loops for each core")
}

func compareEchoes(b *testing.B, name string) {
	var ours, base echoFigures
	baseline := os.Getenv("TAKT_BASELINE")
	for range turns {
		ours.add(b, "../bin/takt")
		if baseline != "" {
			base.add(b, baseline)
		}
	}
	report(name, "%v; a median of at most %v: %s", ours, medianTarget, verdict(inCycles(ours.trips, 0.5) <= medianTarget))
	if baseline != "" {
		ratio := ours.share() / base.share()
		report("  the baseline", "%v; ours takes %.2f times that, of at most 0.5: %s", base, ratio, verdict(ratio <= 0.5))
	}
}

// echoFigures sums up the turns of one binary.
type echoFigures struct {
	trips        []time.Duration
	requests     int64
	length, used time.Duration
}

func (f echoFigures) share() float64 { return 100 * float64(f.used) / float64(f.length) }

func (f echoFigures) String() string {
	return fmt.Sprintf("median %.2f, p99 %.2f cycles; %.0f requests a second; %.1f%% of a core",
		inCycles(f.trips, 0.5), inCycles(f.trips, 0.99), float64(f.requests)/f.length.Seconds(), f.share())
}

func (f *echoFigures) add(b *testing.B, binary string) {
	m, dir := &module{echo: newEcho()}, b.TempDir()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		b.Fatal(err)
	}
	defer modbus.Server{Units: func(netip.Addr, byte) modbus.Slave { return m }}.Serve(listener)()
	writeEcho(b, dir, fmt.Sprintf("{tcp: %q}", listener.Addr()),
		"model: modbus, tags: {question: {input: 0}, answer: {holding: 0, kind: output}}")
	p := launchBinary(b, binary, dir)
	defer p.stop()
	m.roundTrips(b, 200*echoCycle, func() {}) // to settle
	began, requests, used := time.Now(), m.requests.Load(), processorTime(b, p.cmd.Process.Pid)
	for _, trip := range m.roundTrips(b, echoLength/turns, func() {}) {
		f.trips = append(f.trips, trip.to-trip.from)
	}
	f.used += processorTime(b, p.cmd.Process.Pid) - used
	f.length, f.requests = f.length+time.Since(began), f.requests+m.requests.Load()-requests
}

// A module is an echo that speaks Modbus.
type module struct {
	*echo
	requests atomic.Int64
}

// Handle implements modbus.Slave.
func (m *module) Handle(r *modbus.Request) error {
	switch m.requests.Add(1); {
	case r.IsWrite():
		m.hear(uint8(r.Values[0]))
	case r.Table == modbus.InputRegisters:
		r.Values[0] = uint16(m.question.Load())
	default:
		r.Values[0] = uint16(m.answer.Load())
	}
	return nil
}

// processorTime returns what a process and its living descendants have used.
func processorTime(b *testing.B, pid int) time.Duration {
	const scheduled = 2 // the kind of clock, as in clock_getcpuclockid(3)
	var t unix.Timespec
	if err := unix.ClockGettime(int32(^pid<<3|scheduled), &t); err != nil {
		b.Fatal(err)
	}
	used := time.Duration(t.Nano())
	for _, child := range childrenOf(pid) {
		used += processorTime(b, child)
	}
	return used
}

func childrenOf(pid int) (children []int) {
	files, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, file := range files {
		text, _ := os.ReadFile(file)
		stat := string(text)
		if afterName := strings.Fields(stat[strings.LastIndex(stat, ")")+1:]); len(afterName) > 1 && afterName[1] == strconv.Itoa(pid) {
			child, _ := strconv.Atoi(strings.Fields(stat)[0])
			children = append(children, child)
		}
	}
	return children
}

// occupyCores starts four busy loops for each core. Each has a session of its own, so that the kernel
// gives it a full share. They also end if this process is killed.
func occupyCores(b *testing.B) (stop func()) {
	ctx, cancel := context.WithCancel(b.Context())
	var loops []*exec.Cmd
	for range 4 * runtime.NumCPU() {
		loop := exec.CommandContext(ctx, "sh", "-c", "while kill -0 $PPID; do :; done")
		loop.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
		if err := loop.Start(); err != nil {
			b.Error(err)
			break
		}
		loops = append(loops, loop)
	}
	return func() {
		cancel()
		for _, loop := range loops {
			_ = loop.Wait() // it was killed
		}
	}
}
