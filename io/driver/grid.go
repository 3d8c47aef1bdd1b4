package driver

import (
	"sync/atomic"
	"time"
)

// A grid knows when the scans begin. It learns that from the scan, and any goroutine may ask.
// It runs on while the scan stands still, so that polling does too.
type grid struct {
	cycle   time.Duration
	epoch   time.Time
	offset  atomic.Int64 // of the scans, from the epoch
	learned bool         // the scan's own
}

func newGrid(cycle time.Duration) *grid { return &grid{cycle: cycle, epoch: time.Now()} }

// note is told when a scan has begun. A scan is often late and never early, so the grid follows
// an early one more readily. No single one moves it far.
func (g *grid) note(began time.Time) {
	step := began.Sub(g.nearest(began))
	if g.learned {
		step = max(min(step/2, step/8, g.cycle/256), -g.cycle/64)
	}
	g.learned = true
	g.offset.Add(int64(step))
}

// after returns the first scan that begins later than a time.
func (g *grid) after(t time.Time) time.Time {
	into := (t.Sub(g.epoch) - time.Duration(g.offset.Load())) % g.cycle
	if into < 0 {
		into += g.cycle
	}
	return t.Add(g.cycle - into)
}

func (g *grid) nearest(t time.Time) time.Time { return g.after(t.Add(-g.cycle / 2)) }
