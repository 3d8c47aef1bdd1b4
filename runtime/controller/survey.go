package controller

import (
	"context"
	"runtime"
	"slices"
	"time"

	"takt/runtime/realtime"
	"takt/scan"
)

// A Survey says how punctual this machine is.
type Survey struct {
	CycleUS   float64  `json:"cycle_us"`
	Cycles    uint64   `json:"cycles"`
	Missed    uint64   `json:"missed"`
	Lateness  Spread   `json:"lateness_us"`
	ScanTime  Spread   `json:"scan_us"`
	Histogram []Bar    `json:"histogram"`
	HeldUS    float64  `json:"held_us"` // the shortest cycle that missed none, or 0
	Advice    []string `json:"advice"`
}

// A Bar counts the cycles that were later than the bar before, and at most so late.
type Bar struct {
	UpToUS float64 `json:"up_to_us"`
	Cycles uint64  `json:"cycles"`
}

// roundNumber returns 1, 2, 5, 10 and so on.
func roundNumber(i int) time.Duration {
	d := [...]time.Duration{1, 2, 5}[i%3]
	for range i / 3 {
		d *= 10
	}
	return d
}

// Survey runs the project for a while, and then tries ever longer cycles for a fifth of that each,
// with a scan that takes as long as the project's slowest in a hundred.
func (c *Controller) Survey(ctx context.Context, length time.Duration) (Survey, error) {
	running, cancel := context.WithTimeout(ctx, length)
	defer cancel()
	if err := c.Run(running); err != nil {
		return Survey{}, err
	}
	status := c.Status()
	lateness, scanTime := c.Timing()
	s := Survey{CycleUS: status.CycleUS, Cycles: status.Cycles, Missed: status.Missed, Lateness: status.Lateness, ScanTime: status.ScanTime}
	s.Advice = slices.Concat(status.RealtimeMissing, realtime.Advice(c.opts.Realtime))
	for i, below := 3, uint64(0); below < s.Cycles; i++ {
		upTo := roundNumber(i) * time.Microsecond
		n := lateness.Count(upTo)
		s.Histogram, below = append(s.Histogram, Bar{float64(upTo.Microseconds()), n - below}), n
	}
	enter := realtime.Enter
	if c.opts.Separate { // with the core gone, this process stands in for it
		realtime.TuneRuntime(c.opts.Realtime, 0)
		enter = func(opts realtime.Options) ([]string, func()) { return realtime.EnterProcess(opts, func(error) {}) }
	}
	for i := 0; s.HeldUS == 0 && roundNumber(i) <= 1000 && ctx.Err() == nil; i++ {
		if cycle := roundNumber(i) * 100 * time.Microsecond; holds(enter, c.opts.Realtime, cycle, scanTime.Quantile(0.99), length/5) {
			s.HeldUS = float64(cycle.Microseconds())
		}
	}
	return s, ctx.Err()
}

func holds(enter func(realtime.Options) ([]string, func()), opts realtime.Options, cycle, work, length time.Duration) bool {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	_, leave := enter(opts)
	defer leave()
	clock := new(realtime.Clock)
	pacer := scan.NewPacer(clock, cycle)
	for tick := pacer.Wait(); tick.Missed == 0; tick = pacer.Wait() {
		if tick.Time >= max(length, 10*cycle) {
			return true
		}
		for until := clock.Now() + work; clock.Now() < until; {
			continue
		}
	}
	return false
}
