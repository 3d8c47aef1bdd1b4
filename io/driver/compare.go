package driver

import (
	"fmt"
	"time"

	"takt/scan"
)

// look reads a point out of turn, to see whether a write has arrived.
func (u *unit) look(g *goal) error {
	err := g.read.run()
	now := time.Now()
	if g.stage != awaited {
		return err
	}
	g.due = now.Add(firstPause + min(now.Sub(g.sentAt)/2, longestLook))
	if now.Before(g.writeAt) {
		g.due = earliest(g.due, g.writeAt)
	}
	switch {
	case err == nil || u.phase == offline && !u.leaving:
	case g.isOutput() && (!u.leaving || g.isDoubtful()): // a command waits for it, or the exit cannot see whether it has arrived
		g.followingUp = true
		u.plan(g, owed, now)
	case g.isOverdue(now):
		u.report(g, fmt.Errorf("cannot be read back: %w", err), now)
	case u.failures > 0:
		g.due = now // the time-out was pause enough
	}
	return err
}

// compare is told of every value that a read brings. It never changes what is wanted.
func (u *unit) compare(r *read, e entry, now time.Time) {
	g := &u.goals[e.point]
	good := e.Quality == scan.Good
	moved := good && e.Value != g.shown
	if good {
		g.shown, g.doubted = e.Value, g.doubted && !moved
	}
	if !g.wanted.Value.IsSet() || g.WriteOnly || u.phase != online && !u.leaving && (!g.open || g.stage != awaited) {
		return
	}
	switch matches := good && u.matches(g, e.Value); {
	case g.stage == agreed:
		if good && !matches && !g.Unkept && !u.leaving {
			u.lapse(g, now)
		}
	case r != g.read: // it only follows from an earlier read
	case matches && u.leaving && g.stage == awaited && (g.isDoubtful() || g.unanswered) && now.Before(g.quietAt):
		g.followingUp = true // an earlier value may yet come to show, and no later read would notice
		u.owe(g, now)
	case matches && g.isProvenByReading(now) && (g.stage == awaited || !g.followingUp):
		if g.failures == 0 && !g.doubted { // or else the device may just have had the value before
			g.readFollows(moved, now)
		}
		u.agree(g)
	case g.overtaken && g.isOutput() && g.failures == 0 && !u.leaving && (moved || good && e.Value == g.expected && !g.doubted):
		g.readFollows(moved, now)
		u.progress(g, now)
	case g.stage == awaited:
		u.differs(g, e, moved, now)
	}
}

// matches asks the device again before it says no, since a decimal point may have moved.
func (u *unit) matches(g *goal, shown scan.Value) bool {
	if shown == g.expected && (g.stage == agreed || g.accepted > 0) {
		return true
	}
	expected, err := u.Device.Fit(g.index, g.wanted.Value)
	if err != nil || shown != expected {
		return false
	}
	if g.stage != owed || g.failures > 0 {
		g.expected = expected
	}
	return true
}

// isProvenByReading reports whether a read that shows the value settles the matter. The device may
// have had it all along, with an earlier write of another value still to show.
func (g *goal) isProvenByReading(now time.Time) bool {
	untried := g.stage == owed && g.failures == 0
	return g.accepted > 0 || !untried && !now.Before(g.quietAt)
}

// differs is for a read that does not show a value which was sent.
func (u *unit) differs(g *goal, e entry, moved bool, now time.Time) {
	late := now.Sub(g.since) >= showWithin
	g.contradicted = e.Quality == scan.Good
	g.doubted = g.doubted || g.contradicted && g.isOutput() && !moved
	if g.readDiffers(late); g.isOutput() && g.open && !u.leaving {
		g.followingUp = true // a command waits for it
	}
	if !now.Before(g.writeAt) || g.joint && (late || g.followingUp) {
		u.plan(g, owed, now)
	}
	// A setting that has gone to a third value has been clamped, and waiting will not mend that.
	clamped := moved && g.accepted == 1 && !g.isOutput() && !now.Before(g.quietAt)
	if g.Unkept && moved && g.accepted > 0 { // the device may have gone on from the value, so that is the end of it
		clamped, g.wanted.Keep = true, false
	}
	switch {
	case e.Quality != scan.Good && u.leaving && g.accepted > 0 && !g.joint && !g.unanswered:
		u.agree(g) // the device's word is all that there will be
	case !g.isOverdue(now) && !clamped:
	case e.Quality != scan.Good:
		u.report(g, fmt.Errorf("%v was written, but cannot be read back", g.wanted.Value), now)
	case g.isOutput():
		u.report(g, fmt.Errorf("should be %v, but the device keeps showing %v", g.wanted.Value, e.Value), now)
	default:
		u.report(g, fmt.Errorf("%v was written, but the device holds %v", g.wanted.Value, e.Value), now)
	}
}

// lapse puts back a value that the device had.
func (u *unit) lapse(g *goal, now time.Time) {
	g.lapsed = true
	u.owe(g, now)
	if now.Before(g.writeAt) {
		g.due = g.writeAt
	}
}

// doubtWriteOnly is for a sign that the device may have restarted. No read would show that it has lost these.
func (u *unit) doubtWriteOnly(now time.Time) {
	for _, g := range u.writeOnly {
		if g.stage == agreed && g.wanted.Value.IsSet() {
			u.owe(g, now)
		}
	}
}

// noteLapse is for when a value is put back. It keeps quiet if what the device showed may have been
// an earlier write of our own.
func (u *unit) noteLapse(g *goal, now time.Time) {
	if !g.lapsed || g.failures > 0 || u.leaving {
		return
	}
	if u.doubtWriteOnly(now); now.After(g.quietAt) {
		u.event(scan.Event{
			Kind: scan.Written, Source: u.tagName(g.index), Who: "driver",
			Message: fmt.Sprintf("the device held %v; putting back %v", g.shown, g.wanted.Value),
		})
	}
}
