package driver

import (
	"cmp"
	"slices"
	"time"
)

// readBackEvery is the time between two reads of outputs that agree, and that no program reads.
const readBackEvery = 20 * time.Millisecond

// planNext says when a poll that has just been answered is due again.
func (r *read) planNext(started time.Time) {
	u, l := r.unit, &r.unit.worker.lead
	if !r.scanAt.IsZero() && r.dueAt().Equal(r.due) {
		l.record(r.scanAt, time.Since(r.due))
	}
	interval, last := u.interval(), r.scanAt
	r.scanAt = time.Time{}
	switch idle := min(r.Idle, u.slack); {
	case idle > interval && !r.isUsed():
		r.keepRate(started, idle)
	case !u.isInPhase():
		r.keepRate(started, interval)
	case r.isReadBack() && interval < readBackEvery && readBackEvery < u.slack:
		r.due = l.lull(started.Add(readBackEvery), r.cost)
	default:
		r.scanAt = l.nextScan(last, started, interval)
		r.due = r.scanAt.Add(-l.ahead)
	}
}

// keepRate plans on a grid of the read's own, so that the rate is what was asked for, but without catching up.
func (r *read) keepRate(started time.Time, interval time.Duration) {
	if r.due = r.due.Add(interval); !r.due.After(started) {
		r.due = started.Add(interval)
	}
}

// isReadBack reports whether the read only guards outputs, which all had their values when it last ran.
func (r *read) isReadBack() bool {
	return len(r.Points) > 0 && !r.isUsed() && !slices.ContainsFunc(r.Points, func(point int) bool {
		g := &r.unit.goals[point]
		return !g.isOutput() || g.stage != agreed || g.doubted
	})
}

// interval returns the time between two polls of an input, if the bus is fast enough.
func (u *unit) interval() time.Duration {
	if u.isInPhase() {
		return cmp.Or(u.Poll, u.worker.lead.cycle)
	}
	return max(u.Poll, u.worker.floor)
}

// isInPhase reports whether the device's polls can be timed by the scan. The time between two then varies
// by up to a cycle, for which a tight stale_after has no room.
func (u *unit) isInPhase() bool {
	cycle := u.worker.lead.cycle
	return u.Poll%cycle == 0 && (u.StaleAfter == 0 || u.StaleAfter >= 3*max(u.Poll, cycle))
}
