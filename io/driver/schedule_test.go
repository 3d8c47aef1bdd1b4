package driver

import (
	"errors"
	"math"
	"testing"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// ramp makes the program give outputs a new value in every scan.
func (r *rig) ramp(names ...string) {
	n := 0.0
	r.program = func(c *scan.Cycle) (err error) {
		n = math.Mod(n+1, 90)
		for _, name := range names {
			err = errors.Join(err, c.Write(r.id(name), scan.Number(n)))
		}
		return err
	}
}

// A round of polls takes four exchanges here, which is more than a third of stale_after.
func TestPollsThatAreAlwaysUrgentStarveNothing(t *testing.T) {
	tight := Config{StaleAfter: 8 * exchange}
	run(t, func(r *rig) {
		r.expect("b.online", "true good")
		r.locked(func() { r.devices[0].values[scale] = 7 })
		r.assign("a.valve", 1.0)
		r.wait(time.Second)
		r.expect("a.scale", "7 good")
		r.in.Requests = []scan.Request{{Action: scan.Stop}}
		r.wait(100 * time.Millisecond)
		r.expectWritten("valve=1 valve=0")
		r.expectEvents()
	}, tight, tight)
}

func TestOutputsThatAlwaysChangeLeaveTimeForSettings(t *testing.T) {
	run(t, func(r *rig) {
		r.ramp("a.valve", "b.valve", "c.valve")
		r.wait(time.Second)
		r.locked(func() { r.devices[0].values[scale] = 7 })
		r.wait(time.Second)
		r.expect("a.scale", "7 good")
	}, make([]Config, 3)...)
}

func TestTurnsOutlastThirtyTwoBits(t *testing.T) {
	run(t, func(r *rig) {
		r.hub.Prefer([]scan.ID{r.id("a.input")})
		w := r.hub.workers[0]
		if err := r.hub.errand(r.Context(), w, func() error { w.turn = math.MaxInt32 - 100; return nil }); err != nil {
			r.Fatal(err)
		}
		if reads := r.readsIn(10*time.Second, 0); reads[input] < 3*reads[spare] || reads[spare] < 100 {
			t.Errorf("reads: %v", reads)
		}
	}, make([]Config, 3)...)
}

func TestWhatIsReadOnceIsAskedForAgainAfterARefusal(t *testing.T) {
	run(t, func(r *rig) {
		r.fail(0, silent)
		r.wait(2 * time.Second)
		r.fail(0, func(_ bool, point int) error {
			if point == version {
				return wire.Refusal{Reason: "busy", Temporary: true}
			}
			return nil
		})
		r.wait(3 * time.Second)
		r.expect("a.version", "0 bad")
		r.fail(0, nil)
		r.wait(time.Second)
		if r.expect("a.version", "0 good"); r.readsIn(time.Second, 0)[version] != 0 {
			t.Error("it is still being read")
		}
	})
}
