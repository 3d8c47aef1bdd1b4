//go:build bench

package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"takt/io/can"
	"takt/io/canopen"
	"takt/io/canopen/eds"
	"takt/io/serial"
	"takt/scan"
)

const (
	echoCycle   = time.Millisecond
	echoTarget  = 3 * echoCycle
	echoLength  = 4 * time.Second
	echoNode    = 9
	inhibitUnit = 100 * time.Microsecond

	echoProgram = "function scan() rio.answer = rio.question end"
	echoProject = "cycle: 1ms\nprograms: [echo.lua]\nbuses: {wire: %s}\ndevices: {rio: {bus: wire, address: %d, %s}}\n"
)

// BenchmarkLatencyCAN plays a CANopen node behind an SLCAN adapter. It sends a PDO when its input changes.
func BenchmarkLatencyCAN(b *testing.B) {
	dir, e := b.TempDir(), newEcho()
	if err := os.CopyFS(dir, os.DirFS("../examples/canopen")); err != nil {
		b.Fatal(err)
	}
	file, err := eds.Read(os.DirFS(dir), "relays.eds", echoNode)
	if err != nil {
		b.Fatal(err)
	}
	path, send := serveEchoNode(b, canopen.NewSlave(echoNode, file.Dictionary()), e)
	writeEcho(b, dir, fmt.Sprintf("{slcan: %s, bitrate: 1000000}", path),
		`model: canopen, eds: relays.eds, tags: {question: {object: "6000:01"}, answer: {object: "6200:01", kind: output}}`)
	launch(b, dir)
	stop := watchForStalls(b)
	trips := e.roundTrips(b, echoLength, send)
	reportTrips("Input to output at 1 ms, CAN", trips, stop())
}

func serveEchoNode(b *testing.B, slave *canopen.Slave, e *echo) (path string, send func()) {
	pty, err := serial.NewPTY()
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = pty.Close() })
	slave.OnWrite = func(a canopen.Address, bits uint64) error {
		if a == canopen.At(0x6200, 1) {
			e.hear(uint8(bits))
		}
		return nil
	}
	slave.Reset()
	var mu sync.Mutex
	bus, last := can.NewVirtual(0, &mu, slave), time.Now()
	go func() { _ = can.ServeSLCAN(pty, bus.Open()) }()
	advance := func() (inhibit time.Duration) {
		mu.Lock()
		defer mu.Unlock()
		slave.Set(canopen.At(0x6000, 1), uint64(e.question.Load()))
		now := time.Now()
		slave.Advance(now.Sub(last))
		last = now
		bus.Pump()
		return time.Duration(slave.Get(canopen.At(0x1800, 3))) * inhibitUnit
	}
	every(b, echoCycle, func() { advance() })
	return pty.Path, func() {
		// The master's inhibit time counts, but a real node sends as soon as that is over.
		for range advance() / inhibitUnit {
			e.clock.SleepUntil(e.clock.Now() + inhibitUnit)
			advance()
		}
	}
}

func writeEcho(b *testing.B, dir, bus, device string) {
	for name, text := range map[string]string{"takt.yaml": fmt.Sprintf(echoProject, bus, echoNode, device), "echo.lua": echoProgram} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			b.Fatal(err)
		}
	}
}

// An echo is a device's input and output, which the program joins.
type echo struct {
	clock            scan.Monotonic
	question, answer atomic.Uint32
	answered         chan time.Duration // when the output has come to equal the input
}

func newEcho() *echo { return &echo{answered: make(chan time.Duration, 1)} }

func (e *echo) hear(answer uint8) {
	if n := uint32(answer); e.answer.Swap(n) != n && n == e.question.Load() {
		e.answered <- e.clock.Now()
	}
}

// A span is a stretch of the monotonic clock.
type span struct{ from, to time.Duration }

func (s span) overlaps(o span) bool { return s.from < o.to && o.from < s.to }

// roundTrip changes the input at a random phase of the cycle, and waits for the output.
func (e *echo) roundTrip(b *testing.B, send func()) span {
	e.clock.SleepUntil(e.clock.Now() + echoCycle/2 + rand.N(echoCycle))
	from := e.clock.Now()
	e.question.Store(e.question.Load()%255 + 1)
	send()
	select {
	case to := <-e.answered:
		return span{from, to}
	case <-time.After(5 * time.Second):
		b.Fatal("the output never followed the input")
		return span{}
	}
}

func (e *echo) roundTrips(b *testing.B, length time.Duration, send func()) (trips []span) {
	// A thread that sleeps in the kernel keeps its processor for a while, and the device must not wait for one.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2*runtime.NumCPU() + 2))
	e.roundTrip(b, send) // it includes connecting
	for end := e.clock.Now() + length; e.clock.Now() < end; {
		trips = append(trips, e.roundTrip(b, send))
	}
	return trips
}

func inCycles(times []time.Duration, q float64) float64 {
	return float64(quantile(times, q)) / float64(echoCycle)
}

func reportTrips(name string, trips, stalls []span) {
	var all, kept []time.Duration
	for _, trip := range trips {
		if all = append(all, trip.to-trip.from); !slices.ContainsFunc(stalls, trip.overlaps) {
			kept = append(kept, trip.to-trip.from)
		}
	}
	const fewest = 100 // that have a 99th percentile
	if len(kept) < fewest {
		report(name, "MISSED: the machine delayed %d of %d; p99 %.2f cycles with them", len(all)-len(kept), len(all), inCycles(all, 0.99))
		return
	}
	verdict := "met"
	if quantile(kept, 0.99) > echoTarget {
		verdict = "MISSED"
	}
	report(name, "median %.2f, p99 %.2f cycles, at most %d: %s; leaves out %d of %d that the machine delayed, and with them p99 is %.2f",
		inCycles(kept, 0.5), inCycles(kept, 0.99), echoTarget/echoCycle, verdict, len(all)-len(kept), len(all), inCycles(all, 0.99))
}

// watchForStalls puts a witness on each core. They know nothing of the controller.
func watchForStalls(b *testing.B) (stop func() []span) {
	var allowed unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		b.Fatal(err)
	}
	ctx, cancel := context.WithCancel(b.Context())
	var witnesses sync.WaitGroup
	stalls := make([][]span, allowed.Count())
	for core, i := 0, 0; i < len(stalls); core++ {
		if allowed.IsSet(core) {
			seen := &stalls[i]
			witnesses.Go(func() { *seen = witness(ctx, b, core) })
			i++
		}
	}
	return func() []span {
		cancel()
		witnesses.Wait()
		return slices.Concat(stalls...)
	}
}

// witness sleeps from cycle to cycle, as an ordinary thread, and notes when it woke over half a cycle late.
func witness(ctx context.Context, b *testing.B, core int) (stalls []span) {
	runtime.LockOSThread() // for good, so that the pinned thread ends with the goroutine
	var only unix.CPUSet
	only.Set(core)
	if err := unix.SchedSetaffinity(0, &only); err != nil {
		b.Error(err)
	}
	var clock scan.Monotonic
	for ctx.Err() == nil {
		due := clock.Now().Truncate(echoCycle) + echoCycle
		clock.SleepUntil(due)
		if now := clock.Now(); now-due > echoCycle/2 {
			stalls = append(stalls, span{due, now})
		}
	}
	return stalls
}
