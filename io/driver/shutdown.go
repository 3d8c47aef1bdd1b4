package driver

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/io/wire"
)

// leave makes sure of the outputs, and closes the link. It tries also the devices that seem to be
// offline. Commands and settings that still wait are dropped.
func (w *worker) leave() (err error) {
	defer wire.Catch(func(bug wire.Bug) { w.report(bug); err = bug })
	w.welcome()
	units := slices.DeleteFunc(slices.Clone(w.units), func(u *unit) bool { return u.held.Load() }) // these never got a write
	err = errors.Join(w.deliver(units), w.deliverLeftovers(units))
	if w.isOpen {
		w.link.Close()
	}
	return err
}

// deliver works until each output is confirmed anew, or its device has had its time.
// The error names those that are not confirmed.
func (w *worker) deliver(units []*unit) error {
	for _, u := range units {
		u.beginLeaving(time.Now())
	}
	for {
		u, g, at := nextToDeliver(units, time.Now())
		if g != nil {
			u.deliver(g)
		} else if at.IsZero() {
			break
		}
		time.Sleep(time.Until(at))
	}
	var unsent []string
	for _, u := range units {
		unsent, u.leaving = append(unsent, u.unconfirmedOutputs()...), false
	}
	if len(unsent) > 0 {
		return errUnsent(unsent)
	}
	return nil
}

func errUnsent(outputs []string) error {
	return fmt.Errorf("the safe values of %s could not be sent", strings.Join(outputs, ", "))
}

// beginLeaving owes every output again, since the keypad or a restart may have come after the last read.
func (u *unit) beginLeaving(now time.Time) {
	u.leaving, u.failures = true, 0
	u.collect(now)
	var unchanged []*goal
	for i := range u.goals {
		g := &u.goals[i]
		if !g.isOutput() || !g.wanted.Value.IsSet() {
			continue
		}
		if g.stage == agreed {
			unchanged = append(unchanged, g)
		} else {
			u.owe(g, now)
		}
		g.beginAnew()
	}
	for _, g := range unchanged { // they can wait for the others
		u.owe(g, now)
	}
}

// nextToDeliver puts writes before reads, and devices that answer before those that do not.
func nextToDeliver(units []*unit, now time.Time) (best *unit, goal *goal, at time.Time) {
	rank := 0
	for _, u := range units {
		if u.failures >= 2*quickTries || u.failures >= quickTries && u.phase != online {
			continue
		}
		g, due := u.nextGoal(now)
		if at = earliest(at, due); g == nil {
			continue
		}
		r := 2 * u.failures
		if u.phase != online {
			r += 2
		}
		if g.stage == awaited {
			r++
		}
		if best == nil || r < rank {
			best, goal, rank, at = u, g, r, now
		}
	}
	return best, goal, at
}

func (u *unit) deliver(g *goal) {
	defer wire.Catch(func(bug wire.Bug) { // the other devices still get theirs
		u.worker.report(bug)
		u.failures = 2 * quickTries
	})
	if !u.worker.isOpen {
		u.worker.open()
	}
	if !u.worker.isOpen {
		u.failures++
		return
	}
	_, _ = u.work(g) // the goal and the unit have taken note
}

func (u *unit) unconfirmedOutputs() (names []string) {
	for i := range u.goals {
		if g := &u.goals[i]; g.isOutput() && g.stage != agreed {
			names = append(names, u.tagName(i))
		}
	}
	return names
}
