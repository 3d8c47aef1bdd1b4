package driver

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/io/wire"
	"takt/scan"
)

var (
	errBusy    = wire.Refusal{Reason: "busy", Temporary: true, Busy: true}
	errFailure = wire.Refusal{Reason: "it has failed", Temporary: true}
	errNo      = wire.Refusal{Reason: "no"}
)

// writes fails every write.
func writes(err error) func(bool, int) error {
	return func(write bool, _ int) error { return map[bool]error{true: err}[write] }
}

// readsOf fails every read that begins with a point.
func readsOf(first int, err error) func(bool, int) error {
	return func(write bool, point int) error { return map[bool]error{true: err}[!write && point == first] }
}

func (r *rig) stop() { r.in.Requests = append(r.in.Requests, scan.Request{Action: scan.Stop}) }

func (r *rig) set(name string, v float64) {
	r.in.Requests = append(r.in.Requests, scan.Request{Action: scan.Set, Tag: r.id(name), Value: scan.Number(v)})
}

func (r *rig) countWritten() (n int) {
	r.locked(func() { n, r.devices[0].written = len(r.devices[0].written), nil })
	return n
}

func TestNoRefusalEndsTheWorkOnAValue(t *testing.T) {
	for _, refusal := range []error{errBusy, errFailure, errNo} {
		run(t, func(r *rig) {
			r.assign("a.valve", 1.0)
			r.wait(time.Second)
			r.fail(0, writes(refusal))
			r.assign("a.level", 5.0)
			r.wait(cycle)
			r.stop()
			r.wait(time.Minute)
			r.expectUnconfirmed("a.valve", true)
			r.expectUnconfirmed("a.level", true)
			if n := r.hub.wiring.Load().units[0].Counters.Get(wire.Writes); n > 150 {
				t.Errorf("%d writes in a minute", n)
			}
			r.fail(0, nil)
			r.wait(longestPause + 100*time.Millisecond)
			r.expectHeld(valve, 0)
			r.expectHeld(level, 5)
			r.expectUnconfirmed("a.valve", false)
			events := r.takeEvents()
			slices.Sort(events)
			r.events = events
			r.expectEvents("alarm a.level: "+refusal.Error(), "alarm a.valve: "+refusal.Error(), "alarm cleared a.level", "alarm cleared a.valve")
		})
	}
}

func TestAClampedSettingIsReportedAtOnceAndSparesTheDevice(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.level", 150.0, "a.scale", -1.0)
		r.wait(time.Second)
		r.expect("a.level", "100 good")
		r.expect("a.scale", "0 good")
		r.expectEvents("alarm a.level: 150 was written, but the device holds 100", "alarm a.scale: below 0; it was not sent")
		r.wait(10 * time.Minute)
		if n := r.countWritten(); n != 9 {
			t.Errorf("%d writes in ten minutes", n)
		}
		r.assign("a.level", 50.0)
		r.wait(time.Second)
		r.expectEvents("alarm cleared a.level")
	})
}

func TestAWriteThatShowsLateRaisesNoAlarm(t *testing.T) {
	run(t, func(r *rig) {
		r.locked(func() { r.devices[0].lag = 1500 * time.Millisecond })
		r.set("a.level", 20)
		r.wait(time.Second)
		r.expect("a.level", "20 good")
		r.wait(10 * time.Second)
		r.expectWritten("level=20")
		r.ramp("a.valve")
		r.wait(10 * time.Second)
		r.program = nil
		r.wait(10 * time.Second)
		r.expectEvents()
	})
}

func TestAnOutputThatDoesNotFollowIsMarked(t *testing.T) {
	for _, changing := range []bool{false, true} {
		run(t, func(r *rig) {
			r.fail(0, func(bool, int) error { r.devices[0].values[valve] = 95; return nil })
			if r.assign("a.valve", 1.0); changing {
				r.ramp("a.valve")
			}
			r.wait(confirmWithin - 100*time.Millisecond)
			r.expectUnconfirmed("a.valve", false)
			r.wait(300 * time.Millisecond)
			r.expectUnconfirmed("a.valve", true)
			if n := r.countWritten(); !changing && n != 4 {
				t.Errorf("%d writes", n)
			}
			r.fail(0, nil)
			r.wait(longestPause)
			r.expectUnconfirmed("a.valve", false)
			r.expectEvents("alarm a.valve: should be", "alarm cleared a.valve")
		})
	}
}

func TestAnOperatorsSettingIsGivenUpAndItsAlarmGoes(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, writes(errNo))
		r.set("a.level", 20)
		r.wait(time.Second)
		r.fail(0, nil)
		r.expectEvents("alarm a.level: no")
		r.wait(lingerFor)
		r.expectEvents("alarm cleared a.level")
		r.expect("a.level", "0 good")
		r.expectWritten("")
	})
}

func TestASettingWhoseReplyIsLostIsNotWrittenAgain(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, writes(wire.ErrTimeout))
		r.assign("a.level", 5.0)
		r.wait(time.Minute)
		r.expectWritten("level=5")
		r.expectEvents()
	})
}

func TestACommandIsRepeatedOnlyAfterBusy(t *testing.T) {
	for _, c := range []struct {
		err    error
		tries  int64
		events []string
	}{
		{errBusy, 2, nil},
		{errFailure, 1, []string{"alarm a.tare: it has failed", "alarm cleared a.tare"}},
		{wire.ErrTimeout, 1, []string{"alarm a.tare: may or may not have been carried out", "alarm cleared a.tare"}},
	} {
		run(t, func(r *rig) {
			r.fail(0, once(true, c.err))
			r.call("a.tare")
			r.wait(time.Minute)
			if n := r.hub.wiring.Load().units[0].Counters.Get(wire.Writes); n != c.tries {
				t.Errorf("after %q it went out %d times", c.err, n)
			}
			r.expectEvents(c.events...)
		})
	}
}

func TestWhatFollowsASettingWaitsWhileTheDeviceIsBusy(t *testing.T) {
	run(t, func(r *rig) {
		until := time.Now().Add(time.Second)
		r.fail(0, func(write bool, point int) error {
			return map[bool]error{true: errBusy}[write && point == level && time.Now().Before(until)]
		})
		r.set("a.level", 5)
		r.set("a.valve", 1) // which waits only for the first tries
		r.call("a.tare")
		r.set("a.level", 6)
		r.wait(5 * time.Second)
		r.expectWritten("valve=1 level=5 tare=- level=6")
		r.expectEvents()
	})
}

func TestABusyPollIsALostFrame(t *testing.T) {
	run(t, func(r *rig) {
		r.readAll(nil, "a.input", "a.spare", "a.level")
		for range 20 {
			r.fail(0, once(false, errBusy))
			r.wait(110 * time.Millisecond)
		}
		r.expectEvents()
	})
}

func TestSafeValuesReachADeviceThatCannotFinishConnecting(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0)
		r.wait(time.Second)
		r.fail(0, silent)
		r.wait(time.Second)
		r.fail(0, readsOf(version, wire.ErrTimeout))
		r.stop()
		r.wait(10 * time.Second)
		r.expect("a.online", "false good")
		r.expectHeld(valve, 0)
	})
}

func TestTheWayOutTrustsOnlyAFreshRead(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 0.0)
		r.wait(10 * time.Second)
		r.locked(func() { r.devices[0].values[valve] = 1 }) // at the keypad, between two polls
		if err := r.halt(); err != nil {
			t.Error(err)
		}
		r.expectHeld(valve, 0)
	}, Config{Poll: 7 * time.Second})
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0)
		r.wait(time.Second)
		r.fail(0, func(bool, int) error { r.devices[0].values[valve] = 1; return nil })
		if err := r.halt(); err == nil || !strings.Contains(err.Error(), "a.valve") {
			t.Errorf("got %v", err)
		}
	})
}

func TestRefreshEndsWithTheScan(t *testing.T) {
	points := slices.Clone(fakePoints)
	points[valve].Refresh = 200 * time.Millisecond
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0)
		r.wait(10 * time.Second)
		if n := r.countWritten(); n < 48 || n > 50 {
			t.Errorf("%d writes in ten seconds", n)
		}
		time.Sleep(10 * time.Second)
		if n := r.countWritten(); n > 2 {
			t.Errorf("%d writes while the scan stood still", n)
		}
	}, Config{Points: points})
}

func TestACommandThatWearsTheDeviceRaisesAnAlarm(t *testing.T) {
	run(t, func(r *rig) {
		r.program = func(c *scan.Cycle) error {
			return errors.Join(c.Call(r.id("a.tare"), scan.Value{}), c.Call(r.id("a.ping"), scan.Value{}))
		}
		r.wait(110 * cycle)
		r.program = nil
		r.wait(10 * time.Second)
		r.expectEvents("alarm a.ping: sent 101 times")
	})
}

func TestMailboxOrder(t *testing.T) {
	m := mailbox{places: make([]int, len(fakePoints)), newest: make([]scan.Write, len(fakePoints))}
	var seq uint64
	cycle := func(points ...int) { // a negative point is a safe value
		for _, point := range points {
			seq++
			m.stage(job{Write: scan.Write{Value: scan.Number(float64(seq)), Seq: seq, Safe: point < 0}, point: max(point, -point), kind: fakePoints[max(point, -point)].Kind})
		}
		m.handOver()
	}
	expect := func(atCommand bool, want string) {
		t.Helper()
		var got []string
		jobs, _ := m.take(nil, atCommand, time.Now())
		for _, j := range jobs {
			got = append(got, j.Value.String())
		}
		if strings.Join(got, " ") != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	cycle(level, scale)
	cycle(level, tare, level) // 3 replaces 1, and 5 stays behind the command
	expect(false, "3 2 4")
	cycle(valve, tare, valve) // the command does not split the outputs
	expect(true, "")
	expect(false, "5 8 7")
	cycle(tare, tare, valve)
	cycle(-valve) // overtakes, and comes again after the commands
	expect(true, "12")
	expect(false, "9")
	expect(false, "10")
	expect(false, "12")
}

// Going safe takes time in proportion to the outputs, whatever waits.
func BenchmarkGoingSafe(b *testing.B) {
	const outputs = 10_000
	m := mailbox{places: make([]int, outputs), newest: make([]scan.Write, outputs)}
	for b.Loop() {
		for point := range outputs {
			m.stage(job{Write: scan.Write{Safe: true}, point: point, kind: scan.OutputTag})
		}
		m.handOver()
	}
}

func TestAnOutputThatIsStuckIsReportedThoughTheProgramCyclesIt(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(bool, int) error { r.devices[0].values[valve] = 1; return nil })
		for range 4 {
			r.assign("a.valve", 1.0)
			r.wait(300 * time.Millisecond)
			r.assign("a.valve", 0.0)
			r.wait(1700 * time.Millisecond)
		}
		if events := strings.Join(r.takeEvents(), "\n"); !strings.Contains(events, "keeps showing 1") || strings.Contains(events, "cleared") {
			t.Error(events)
		}
		r.assign("a.valve", 1.0)
		r.wait(confirmWithin + time.Second)
		r.expectEvents("alarm cleared a.valve")
	})
}

func TestABusyCommandIsNotCarriedOutAfterAStop(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, writes(errBusy))
		r.call("a.tare")
		r.wait(500 * time.Millisecond)
		r.hub.Recall()
		r.wait(cycle)
		r.fail(0, nil)
		r.wait(time.Second)
		r.expectWritten("")
		r.expectEvents("alarm a.tare: not sent: its turn came only after a stop")
	})
}

func TestAnOutputBehindABacklogIsMarked(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(write bool, point int) error { return map[bool]error{true: errBusy}[write && point == tare] })
		for range 30 {
			r.call("a.tare")
		}
		r.set("a.valve", 1)
		r.wait(confirmWithin + 200*time.Millisecond)
		r.expectUnconfirmed("a.valve", true)
		r.wait(10 * time.Second)
		r.expectUnconfirmed("a.valve", false)
		r.locked(func() { slices.Sort(r.events) })
		r.expectEvents("alarm a.tare: busy", "alarm a: outputs are late", "alarm cleared a.tare", "alarm cleared a:")
	})
}
