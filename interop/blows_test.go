//go:build interop

package interop

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"takt/internal/proctest"
)

var (
	blows = flag.Int("blows", len(moments)*len(strikes), "rounds of kill -9 and SIGSTOP; the default has each kind once")
	seed  = flag.Uint64("seed", 1, "chooses the moments of the blows")
)

const (
	starting, running, reloading, exiting = "start", "run", "reload", "exit"

	roundsAtOnce = 4
)

var (
	moments = []string{starting, running, reloading, exiting}
	strikes = []struct {
		name string
		do   func(*round)
	}{
		{"stop the core", func(r *round) { r.failCore(syscall.SIGSTOP) }},
		{"kill the core", func(r *round) { r.failCore(syscall.SIGKILL) }},
		{"stop the shell", (*round).stopShell},
		{"kill the shell", (*round).killShell},
	}
)

// A round is one blow at one controller.
type round struct {
	*shell
	random   *rand.Rand
	moment   string
	resumes  bool    // it has --start run
	first    int     // the core at the time of the blow, if there was one
	retained float64 // the count of scans, as an operator saw it before
	took     time.Duration
}

// TestInteropBlows hits either process at random moments. The times are only reported; run it with -v.
func TestInteropBlows(t *testing.T) {
	var mu sync.Mutex
	var rounds sync.WaitGroup
	times, places := map[string][]time.Duration{}, make(chan struct{}, roundsAtOnce)
	for i := range *blows {
		strike, moment := strikes[i%len(strikes)], moments[i/len(strikes)%len(moments)]
		places <- struct{}{}
		rounds.Go(func() {
			defer func() { <-places }()
			t.Run(fmt.Sprint(i, " ", strike.name, " in ", moment), func(t *testing.T) {
				r := newRound(t, moment, rand.New(rand.NewPCG(*seed, uint64(i))))
				strike.do(r)
				mu.Lock()
				defer mu.Unlock()
				if r.took > 0 {
					times[strike.name] = append(times[strike.name], r.took.Round(time.Millisecond))
				}
			})
		})
	}
	rounds.Wait()
	for _, name := range slices.Sorted(maps.Keys(times)) {
		all := slices.Sorted(slices.Values(times[name]))
		t.Logf("%s: safe after %v in the median, and %v at the longest, of %d", name, all[len(all)/2], all[len(all)-1], len(all))
	}
}

// newRound returns at the moment for the blow.
func newRound(t *testing.T, moment string, random *rand.Rand) *round {
	r := &round{random: random, moment: moment, resumes: random.IntN(2) == 0}
	if m := newMachine(t, ""); r.resumes {
		r.shell = m.run("--start", "run")
	} else {
		r.shell = m.run()
	}
	if moment == starting {
		r.pause(300 * time.Millisecond)
		return r
	}
	r.switchOn()
	r.pause(300 * time.Millisecond)
	r.first, r.retained = r.core(), r.scans()
	switch moment {
	case reloading: // the new version drives outputs that the shell did not know as driven
		machineProgram("tcp.late, rtu.late, can.late = true, true, true").Write(t, r.dir)
		go func() { _ = r.do("POST", "/reload", nil, new(any)) }()
		r.pause(150 * time.Millisecond)
	case exiting:
		r.signal(syscall.SIGTERM)
		r.pause(30 * time.Millisecond)
	}
	return r
}

// pause favours short times, so that it finds the early steps on a fast machine too.
func (r *round) pause(longest time.Duration) {
	time.Sleep(time.Duration(r.random.Float64() * r.random.Float64() * float64(longest)))
}

// timeSafety deals a blow, and waits until each steady output that was on has been off. It may be on again by then.
func (r *round) timeSafety(blow func()) {
	began := time.Now()
	on := slices.DeleteFunc(r.switchedOn(), func(name string) bool { return slices.Contains(blinks, name) })
	blow()
	for _, name := range on {
		r.await("the safe value of "+name, func() bool { return r.get(name).fell.After(began) })
		r.took = max(r.took, r.get(name).fell.Sub(began))
	}
}

func (r *round) failCore(signal syscall.Signal) {
	if r.moment == starting {
		r.first = r.core()
		r.pause(100 * time.Millisecond)
	}
	r.timeSafety(func() { send(r.first, signal) })
	r.await("the end of the core", func() bool { return proctest.Ended(r.first) })
	if r.moment == exiting {
		r.awaitExit(cleanExit, failedExit)
		return
	}
	r.awaitRunning("the alarm", func() bool { return r.hasAlarm("the core has failed") })
	if !r.resumes {
		r.checkStaysInStop()
		must(r.t, r.do("POST", "/start", nil, new(any)))
	}
	r.awaitMode("run")
	r.await("the program's outputs", r.blinked(2))
	if slices.ContainsFunc(manuals, func(name string) bool { return r.get(name).on }) {
		r.t.Errorf("an operator's output outlived the core: %v", r.switchedOn())
	}
	r.end()
}

func (r *round) checkStaysInStop() {
	r.awaitMode("stop")
	r.await("the safe state", r.isSafe)
	if scans := r.scans(); scans < r.retained {
		r.t.Errorf("retained memory went back from %v to %v", r.retained, scans)
	}
}

func (r *round) killShell() {
	if r.moment == starting {
		r.first = proctest.Core(r.pid)
	}
	var next *shell
	r.timeSafety(func() {
		r.signal(syscall.SIGKILL)
		if r.random.IntN(2) == 0 { // not always, or its safe values could hide that the core sent none
			next = r.run("--start", "stop")
		}
	})
	r.await("the end of the core", func() bool { return proctest.Ended(r.first) })
	r.await("the safe state", r.isSafe)
	if next == nil {
		next = r.run("--start", "stop")
	}
	next.awaitMode("stop")
	must(r.t, next.do("POST", "/start", nil, new(any)))
	next.await("the program's outputs", next.blinked(1))
	next.end()
}

func (r *round) stopShell() {
	r.signal(syscall.SIGSTOP)
	time.Sleep(time.Second) // longer than the shell would wait for the core
	blinked, mayBeSafe := r.blinked(3), r.moment == starting || r.moment == exiting
	r.await("outputs that follow the program", func() bool { return blinked() && r.areOn(pumps) || mayBeSafe && r.isSafe() })
	r.signal(syscall.SIGCONT)
	if r.moment == exiting {
		r.awaitExit(cleanExit)
		return
	}
	r.awaitMode("run")
	if r.await("the program's outputs", r.blinked(5)); r.hasAlarm("the core has failed") || r.get(pumps[0]).falls > 0 {
		r.t.Error("the shell held its own stall against the core")
	}
	r.end()
}
