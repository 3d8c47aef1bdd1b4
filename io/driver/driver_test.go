package driver

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// readAll makes the program fault as soon as one of the tags is not good.
func (r *rig) readAll(also func(c *scan.Cycle) error, names ...string) {
	r.program = func(c *scan.Cycle) error {
		for _, name := range names {
			if _, err := c.Read(r.id(name)); err != nil {
				return err
			}
		}
		if also == nil {
			return nil
		}
		return also(c)
	}
}

func TestASettingIsWrittenOnceAndShowsWhatTheDeviceHolds(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.level", 12.4, "a.scale", 0.0, "a.valve", 1.0)
		r.wait(cycle)
		r.expect("a.level", "12.4 good")
		r.wait(time.Minute)
		r.expect("a.level", "12 good")
		r.expectWritten("level=12.4 valve=1") // it held the scale already
		r.expectEvents()
	})
}

func TestWhatTheKeypadChangesIsPutBackOnlyIfItIsKept(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.level", 5.0, "a.valve", 1.0)
		r.in.Requests = []scan.Request{{Action: scan.Set, Tag: r.id("a.scale"), Value: scan.Number(3)}}
		r.wait(2 * time.Second)
		r.expectWritten("scale=3 level=5 valve=1")
		r.locked(func() { r.devices[0].values = [ping + 1]float64{level: 9, scale: 9, valve: 1} })
		r.wait(2 * time.Second)
		r.expectWritten("level=5")
		r.expect("a.scale", "9 good")
		r.expectEvents("write a.level: the device held 9; putting back 5")
	})
}

func TestAReadDoesNotUndoANewerPush(t *testing.T) {
	run(t, func(r *rig) {
		u := r.hub.wiring.Load().units[0]
		slow := &read{unit: u, Read: Read{Pace: Swept, Do: func(b *Batch) error {
			b.Good(input, scan.Number(1)) // as it follows from what was just read
			time.Sleep(exchange)
			var pushed Batch
			pushed.Good(input, scan.Number(2))
			Feed{u}.Push(&pushed, []int{input}, cycle)
			return nil
		}}}
		var got scan.Sample
		err := r.hub.errand(r.Context(), u.worker, func() error {
			defer func() { got = u.inbox.get(input) }()
			return slow.run()
		})
		if err != nil || got.Value != scan.Number(2) {
			t.Errorf("got %v, %v", got, err)
		}
	})
}

func TestOneLostFrameChangesNoQuality(t *testing.T) {
	run(t, func(r *rig) {
		r.readAll(func(c *scan.Cycle) error { return c.Write(r.id("a.valve"), scan.Number(1)) }, "a.input", "a.spare", "a.level", "b.input")
		r.fail(0, once(true, wire.ErrTimeout))
		r.wait(time.Second)
		r.expectUnconfirmed("a.valve", false)
		for range 10 {
			r.fail(0, once(false, wire.ErrTimeout))
			r.wait(330 * time.Millisecond)
		}
		r.expectEvents()
	}, Config{}, Config{})
}

func TestLossAndReturn(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0, "a.level", 5.0, "a.scale", 2.0)
		r.wait(time.Second)
		r.expectWritten("valve=1 level=5 scale=2")
		r.fail(0, silent)
		r.wait(time.Second)
		r.expect("a.online", "false good")
		r.expect("a.input", "0 stale")
		r.expect("a.level", "5 stale")
		r.assign("a.valve", 7.0)
		r.call("a.tare")
		r.wait(10 * time.Second)
		r.expectEvents("lost a: no reply; check its power", "alarm a.tare: not sent: the device is offline",
			"alarm a: the device is offline, and has not confirmed a.valve")
		r.expectUnconfirmed("a.valve", true)

		r.locked(func() { r.devices[0].values, r.devices[0].fail = [ping + 1]float64{input: 3}, nil }) // another one
		r.program = func(c *scan.Cycle) (err error) {
			r.locked(func() {
				if c.Sample(r.id("a.input")).Quality == scan.Good && r.devices[0].values[level] != 5 {
					err = errors.New("an input was good before the settings were back")
				}
			})
			return err
		}
		r.wait(3 * time.Second)
		r.expectWritten("scale=2 level=5 valve=7")
		r.expect("a.input", "3 good")
		r.expectUnconfirmed("a.valve", false)
		r.wait(lingerFor)
		r.expectEvents("write a.scale: the device held 0", "write a.level: the device held 0", "online a", "alarm cleared a:", "alarm cleared a.tare")
	})
}

func TestValuesGoStaleEvenIfTheWorkerHangs(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(bool, int) error {
			r.mu.Unlock()
			time.Sleep(time.Second)
			r.mu.Lock()
			return nil
		})
		r.wait(280 * time.Millisecond)
		r.expect("a.input", "0 good")
		r.wait(40 * time.Millisecond)
		r.expect("a.input", "0 stale")
		r.expect("a.online", "false good")
	}, Config{StaleAfter: 300 * time.Millisecond})
}

func TestOneReadThatFailsGoesStaleAlone(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(_ bool, point int) error { return map[int]error{spare: wire.ErrTimeout}[point] })
		r.readAll(nil, "a.input")
		r.wait(5 * time.Second)
		r.expect("a.spare", "0 stale")
		r.expect("a.online", "true good")
	})
}

func TestARefusalMakesValuesBadAndLeavesTheLinkAlone(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(bool, int) error { return wire.Refusal{Reason: "busy", Temporary: true} })
		r.wait(5 * time.Second)
		r.expect("a.input", "0 bad")
		r.expect("a.online", "true good")
		r.fail(0, nil)
		r.wait(time.Second)
		r.expect("a.input", "0 good")
		if events := strings.Join(r.takeEvents(), "\n"); r.opens != 1 || !strings.Contains(events, "alarm a.input: cannot be read: busy") {
			t.Errorf("opened %d times; %s", r.opens, events)
		}
	})
}

func TestWritesNeverStarveInputs(t *testing.T) {
	run(t, func(r *rig) {
		n := 0.0
		r.readAll(func(c *scan.Cycle) (err error) {
			n = math.Mod(n+1, 90)
			for _, name := range []string{"a.valve", "b.valve", "b.level"} {
				err = errors.Join(err, c.Write(r.id(name), scan.Number(n)))
			}
			return err
		}, "a.input", "b.input", "b.spare")
		if reads := r.readsIn(10*time.Second, 0); reads[input] < 50 {
			t.Errorf("reads: %v", reads)
		}
		r.expectEvents("alarm b.level: written 10")
		r.program = nil
		r.wait(time.Second)
		r.locked(func() {
			if a, b := r.devices[0].values, r.devices[1].values; a[valve] != n || b[valve] != n || b[level] != n {
				t.Errorf("the last value was %v, and the devices hold %v and %v", n, a, b)
			}
		})
	}, Config{}, Config{})
}

func TestSharesOfTheLine(t *testing.T) {
	run(t, func(r *rig) {
		r.hub.Prefer([]scan.ID{r.id("a.input")})
		reads := r.readsIn(10*time.Second, 0)
		swept := 3 * reads[level] // and each of the five polls that no program needs runs as often as this spare
		if total := reads[input] + 5*reads[spare] + swept; total < 1900 || swept < 150 || swept > 201 || reads[input] < 3*reads[spare] {
			t.Errorf("of 2000 exchanges: %v", reads)
		}
	}, make([]Config, 3)...)
	run(t, func(r *rig) {
		if reads := r.readsIn(10*time.Second, 0); reads[input] < 99 || reads[input] > 101 {
			t.Errorf("at 100 ms: %v", reads)
		}
	}, Config{Poll: 100 * time.Millisecond})
}

func TestADeadDeviceCostsTheOthersLittle(t *testing.T) {
	var alone int
	run(t, func(r *rig) { alone = r.readsIn(time.Minute, 0)[input] }, make([]Config, 4)...)
	run(t, func(r *rig) {
		r.fail(4, silent)
		r.readAll(nil, "a.input", "b.spare")
		r.wait(2 * time.Second)
		if got := r.readsIn(time.Minute, 0)[input]; got < alone*9/10 {
			t.Errorf("%d reads, against %d", got, alone)
		}
		r.fail(4, nil)
		r.wait(3 * time.Second)
		r.expect("e.online", "true good")
	}, make([]Config, 5)...)
}

func TestALinkThatFailsIsOpenedAgain(t *testing.T) {
	run(t, func(r *rig) {
		r.locked(func() { r.openErr = errors.New("missing") })
		r.fail(0, once(false, wire.LinkError{Err: errors.New("unplugged")}))
		r.wait(3 * cycle)
		r.expect("a.input", "0 stale")
		r.wait(5 * time.Second)
		if problem := r.hub.Problem("a"); problem != "missing" {
			t.Errorf("the problem is %q", problem)
		}
		r.locked(func() { r.openErr = nil })
		r.wait(time.Second)
		r.expectEvents("lost a: unplugged", "lost a: missing", "online a")
	})
}

func TestAPanicInADeviceIsContained(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, func(bool, int) error { r.devices[0].fail = nil; panic("bug") })
		r.wait(2 * time.Second)
		r.expectEvents("error a: bug", "alarm a: the driver of this bus failed", "lost a", "online a")
	})
}

func TestAPanicOnTheWayOutCostsTheOthersNoSafeValue(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0, "b.valve", 1.0)
		r.wait(time.Second)
		r.fail(0, func(write bool, _ int) error {
			if write {
				panic("bug")
			}
			return nil
		})
		if err := r.halt(); err == nil || !strings.Contains(err.Error(), "the safe values of a") {
			t.Errorf("got %v", err)
		}
		if got := r.devices[1].written; len(got) != 2 || got[1] != "valve=0" {
			t.Errorf("b got %v", got)
		}
	}, Config{}, Config{})
}

func TestSafeValuesGoOutOnTheWayOut(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0, "b.valve", 1.0)
		r.wait(time.Second)
		r.fail(0, once(true, wire.ErrTimeout))
		r.fail(1, silent)
		if err := r.halt(); err == nil || err.Error() != "the safe values of b.valve could not be sent" {
			t.Errorf("got %v", err)
		}
		r.expectWritten("valve=1 valve=0 valve=0")
	}, Config{}, Config{})
}

func TestASafeValueWaitsForNoBacklogOfCommands(t *testing.T) {
	run(t, func(r *rig) {
		r.assign("a.valve", 1.0)
		r.wait(time.Second)
		r.program = func(c *scan.Cycle) error {
			return errors.Join(c.Call(r.id("a.tare"), scan.Value{}), c.Call(r.id("a.tare"), scan.Value{}), c.Call(r.id("a.tare"), scan.Value{}))
		}
		r.wait(10 * time.Second)
		r.expectEvents("alarm a: commands come faster")
		var before int
		r.locked(func() { before = len(r.devices[0].written) })
		r.hub.Send(r.engine.Step(&scan.Input{Time: r.in.Time, Requests: []scan.Request{{Action: scan.Stop}}}).Writes)
		r.wait(time.Minute)
		r.locked(func() {
			if since := r.devices[0].written[before:]; len(since) > int(showWithin/exchange) || !slices.Contains(since[:2], "valve=0") {
				t.Errorf("after the stop came %v", since)
			}
		})
		r.expectEvents("alarm a.tare: not sent: its turn came only after a stop", "alarm cleared a:", "alarm cleared a.tare")
	})
}
