package realtime

import (
	"fmt"
	"time"

	"golang.org/x/sys/unix"
)

// A governor takes its real-time priority from a process that leaves nothing for the rest of the machine,
// as with a flooded bus on a single processor. Nobody could log in to mend that.
type governor struct {
	priorities
	scan       int // its thread
	processors int
	overloaded func(error)

	demoted bool
	calm    int // periods in a row
}

const (
	governorPeriod = 500 * time.Millisecond
	leftOver       = 0.25 // of one processor, at least
	calmPeriods    = 10
)

func (g *governor) start() (stop func()) {
	g.apply(g.scan)
	ending, ended := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		for ticks, then, before := time.Tick(governorPeriod), time.Now(), processorTime(); ; {
			select {
			case <-ticks:
			case <-ending:
				return
			}
			now, used := time.Now(), processorTime()
			g.act(float64(used-before) / float64(now.Sub(then)))
			then, before = now, used
		}
	}()
	return func() { close(ending); <-ended }
}

func processorTime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &t) // fails only for an unknown clock
	return time.Duration(t.Nano())
}

func (g *governor) act(load float64) {
	switch changed := g.judge(load); {
	case changed && g.demoted:
		priorities{policy: unix.SCHED_NORMAL}.apply(g.scan)
		g.overloaded(fmt.Errorf("the scan and the drivers took %.0f%% of this machine's processor time, so they run without real-time priority for now; "+
			"choose a longer cycle, or look for a slow program or a flooded bus with takt status", 100*load/float64(g.processors)))
	case changed:
		g.apply(g.scan)
		g.overloaded(nil)
	}
}

// judge takes the load in processors, and reports whether the priority is to change.
func (g *governor) judge(load float64) (changed bool) {
	most, was := float64(g.processors)-leftOver, g.demoted
	if g.calm++; load > most*2/3 {
		g.calm = 0
	}
	g.demoted = load > most || g.demoted && g.calm < calmPeriods
	return g.demoted != was
}
