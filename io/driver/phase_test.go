package driver

import (
	"testing"
	"time"

	"takt/io/wire"
	"takt/scan"
)

const (
	quick  = cycle / 20 // an exchange on a fast bus
	margin = cycle / marginShare
)

// module is an I/O module on a fast bus.
func module(c Config) Config {
	c.Device = &fake{took: quick, valveAlone: true}
	return c
}

// timeline runs some cycles. It returns how long after a scan each read or write of a point began.
func (r *rig) timeline(cycles int, write bool, point int) (offsets []time.Duration) {
	began := time.Now()
	r.locked(func() { r.devices[0].log = nil })
	r.wait(time.Duration(cycles) * cycle)
	r.locked(func() {
		for _, l := range r.devices[0].log {
			if l.write == write && l.point == point {
				offsets = append(offsets, l.at.Sub(began)%cycle)
			}
		}
	})
	return offsets
}

// expectLead wants one read of the input in each cycle, which ends before the scan and begins at most so long before it.
func (r *rig) expectLead(took, longest time.Duration) {
	r.Helper()
	offsets := r.timeline(100, false, input)
	if len(offsets) != 100 {
		r.Errorf("%d reads in 100 cycles", len(offsets))
	}
	for _, offset := range offsets {
		if ahead := cycle - offset; ahead <= took || ahead > longest {
			r.Fatalf("a read of %v began %v before the scan, want at most %v", took, ahead, longest)
		}
	}
}

func (r *rig) setExchange(d time.Duration) { r.locked(func() { r.devices[0].took = d }) }

func TestInputsArriveJustBeforeTheScan(t *testing.T) {
	run(t, func(r *rig) {
		r.expectLead(quick, quick+margin)
		r.ramp("a.valve")
		r.expectLead(quick, quick+margin)
	}, module(Config{}))
}

func TestARoundOfPollsEndsBeforeTheScan(t *testing.T) {
	run(t, func(r *rig) {
		r.expectLead(quick, 6*quick+margin)
		for n := range 20 {
			r.wait(cycle)
			r.locked(func() {
				for _, d := range r.devices {
					d.values[input], d.values[spare] = float64(n), float64(n)
				}
			})
			r.wait(cycle)
			for _, name := range []string{"a.input", "a.spare", "b.input", "b.spare", "c.input", "c.spare"} {
				if got := r.engine.Sample(r.id(name)).Value.Float(); got != float64(n) {
					t.Fatalf("%s is %v in the scan after it became %d", name, got, n)
				}
			}
		}
	}, Config{Device: &fake{took: quick}}, Config{Device: &fake{took: quick}}, Config{Device: &fake{took: quick}})
}

func TestAWriteGoesOutAtOnceAfterTheScan(t *testing.T) {
	run(t, func(r *rig) {
		r.ramp("a.valve")
		r.wait(time.Second)
		offsets := r.timeline(100, true, valve)
		if len(offsets) < 99 {
			t.Errorf("%d writes in 100 cycles", len(offsets))
		}
		for _, offset := range offsets {
			if offset != 0 {
				t.Fatalf("a write began %v after the scan", offset)
			}
		}
	}, module(Config{}))
}

func TestTheLeadFollowsTheDevice(t *testing.T) {
	run(t, func(r *rig) {
		for _, took := range []time.Duration{4 * quick, quick / 2} {
			r.setExchange(took)
			r.wait(2 * leadRounds * cycle)
			r.expectLead(took, took+margin)
		}
	}, module(Config{}))
}

func TestALostFrameDoesNotLengthenTheLead(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(_ bool, point int) (err error) {
			if point == input {
				r.devices[0].fail, err = nil, wire.ErrTimeout
			}
			return err
		})
		r.wait(4 * timeout)
		r.expectLead(quick, quick+margin)
	}, module(Config{}))
}

func TestPollsFollowAScanThatHasShifted(t *testing.T) {
	run(t, func(r *rig) {
		for _, shift := range []time.Duration{cycle / 3, 2 * cycle / 3} {
			time.Sleep(shift)
			r.wait(400 * cycle)
			r.expectLead(quick, quick+margin+time.Microsecond)
		}
	}, module(Config{}))
}

func TestPollsGoOnWhileTheScanStandsStill(t *testing.T) {
	run(t, func(r *rig) {
		time.Sleep(5 * time.Second)
		r.wait(cycle)
		r.expect("a.input", "0 good")
		r.expectEvents()
	}, module(Config{}))
}

func TestLateScansHardlyMoveTheGrid(t *testing.T) {
	g := newGrid(cycle)
	first := g.epoch.Add(cycle / 3)
	for n := range time.Duration(1000) {
		due, late := first.Add(n*cycle), time.Duration(0)
		if n%10 == 9 {
			late = n / 10 % 10 * cycle / 10
		}
		g.note(due.Add(late))
		if off := g.nearest(due).Sub(due); off.Abs() > cycle/16 {
			t.Fatalf("in cycle %d the grid is off by %v", n, off)
		}
	}
}

func TestPollIsHonouredOnAFastBus(t *testing.T) {
	for poll, want := range map[time.Duration]int{cycle / 2: 2000, cycle: 1000, 5 * cycle / 2: 400, 4 * cycle: 250} {
		run(t, func(r *rig) {
			offsets := r.timeline(1000, false, input)
			if got := len(offsets); got < want-1 || got > want+1 {
				t.Errorf("poll %v: %d reads, want %d", poll, got, want)
			}
			if last := offsets[len(offsets)-1]; poll%cycle == 0 && cycle-last > 2*quick+margin {
				t.Errorf("poll %v: a read began %v before the scan", poll, cycle-last)
			}
		}, module(Config{Poll: poll}))
	}
}

func TestAStaleAfterBelowTheCycleIsKept(t *testing.T) {
	run(t, func(r *rig) {
		for range 100 {
			r.wait(cycle)
			r.expect("a.input", "0 good")
		}
		r.expectEvents()
	}, module(Config{StaleAfter: cycle * 9 / 10}))
}

func TestOutputsAreReadBackRarelyWhileTheyAgree(t *testing.T) {
	run(t, func(r *rig) {
		expectReads := func(when string, least, most int) {
			if got := len(r.timeline(100, false, valve)); got < least || got > most {
				t.Errorf("%s: %d reads in 100 cycles", when, got)
			}
		}
		r.ramp("a.valve")
		expectReads("while it follows", 33, 50)
		r.assign("a.valve", 200.0) // more than the device can hold
		r.wait(5 * cycle)
		expectReads("while it differs", 100, 100)
		r.assign("a.valve", 1.0)
		r.hub.Prefer([]scan.ID{r.id("a.valve")})
		r.wait(5 * cycle)
		expectReads("while a program reads it", 100, 100)
	}, module(Config{}))
}

func TestAnOutputThatIsReadBackRarelyIsStillPutBack(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0)
		r.wait(5 * time.Second)
		r.locked(func() { r.devices[0].values[valve] = 0 })
		r.wait(readBackEvery + 2*cycle)
		r.expectHeld(valve, 1)
	}, module(Config{}))
}
