package programs

import (
	"sync/atomic"
	"time"

	"takt/scan"
)

// A Cost is what a program's scans have taken since it was last edited. It is no part of the
// program's state. The scan records it, and any goroutine may read it.
type Cost struct {
	Time       scan.Histogram
	last, most atomic.Int64
}

// Instructions returns those of the last scan, and the most that any scan took.
func (c *Cost) Instructions() (last, most int) { return int(c.last.Load()), int(c.most.Load()) }

// epoch lets time.Since read the monotonic clock alone, where time.Now would read two.
var epoch = time.Now()

func (c *Cost) record(took time.Duration, instructions int) {
	c.Time.Record(took)
	c.last.Store(int64(instructions))
	if int64(instructions) > c.most.Load() {
		c.most.Store(int64(instructions))
	}
}

// Measure has the programs keep their Cost, and so those of each set that replaces this one.
// It must precede the first scan.
func (s *Set) Measure() {
	s.measured = true
	for _, p := range s.programs {
		p.cost = new(Cost)
	}
}

// keepMeasuring carries on the figures of the programs that are as they were.
func (s *Set) keepMeasuring(old *Set) {
	if !old.measured {
		return
	}
	s.Measure()
	for _, p := range s.programs {
		if before := old.find(p.Name); before != nil && sameSource(before, p) && s.cfg.Limits == old.cfg.Limits {
			p.cost = before.cost
		}
	}
}

// Cost returns a program's cost. It is nil if there is no such program, or if the set is not measured.
func (s *Set) Cost(program string) *Cost {
	if p := s.find(program); p != nil {
		return p.cost
	}
	return nil
}
