package driver

import (
	"cmp"
	"slices"
	"time"

	"takt/io/wire"
)

const (
	// sweepShare is the part of a bus's time that reading settings may take.
	sweepShare = 10
	// unusedStride is how many rounds pass between two reads of inputs that no program reads.
	unusedStride = 4
	// joinStride is how many steps of connecting a device may pass between two polls of the others.
	joinStride = 3
	// leftoverStride is how many turns in the background pass between two that no leftover may take.
	leftoverStride = 16
	// shortestSweep keeps a fast bus from reading settings without pause.
	shortestSweep = 20 * time.Millisecond
)

// schedule is the state by which a worker chooses its next exchange.
type schedule struct {
	lead    lead
	floor   time.Duration // polling faster than this would only burn the processor
	turn    int64         // of the last poll
	polls   int           // in a round
	rushed  int           // urgent polls in a row
	credit  int           // writes that may run before the next poll
	joins   int           // and steps of connecting, or one errand
	writer  int           // unit whose turn it is to write
	sweepAt time.Time
	watched bool      // the last background read was a Watched one
	pursued int       // turns in the background so far
	deadAt  time.Time // no silent device is tried before this, while another is online
}

// next does the most pressing thing, or returns when there will be something to do.
//
// Writes go first, but a poll follows each round of them, and one that nears its time limit
// cuts in. So neither an output that changes every cycle nor a long recipe makes inputs stale.
// At most a round of polls cuts in, or a tight stale_after would keep every write off the bus.
func (w *worker) next(now time.Time) time.Time {
	poll, urgent, idleUntil := w.nextPoll(now)
	if urgent && w.rushed < w.polls {
		w.rushed++
		w.poll(poll)
		return time.Time{}
	}
	w.rushed = 0
	writer, goal, writeAt := w.nextWriter(now)
	joiner, joinAt := w.nextJoiner(now)
	switch {
	case writer != nil && (w.credit > 0 || poll == nil):
		w.write(writer, goal)
	case len(w.errands) > 0 && (w.joins > 0 || poll == nil):
		w.joins = 0
		(<-w.errands)()
	case joiner != nil && (w.joins > 0 || poll == nil || joiner.isStarting()):
		w.joins--
		joiner.connectStep()
	case !now.Before(w.sweepAt):
		w.sweep()
	case poll != nil:
		w.poll(poll)
	default:
		return earliest(earliest(idleUntil, joinAt), earliest(writeAt, w.sweepAt))
	}
	return time.Time{}
}

// write lets a poll follow at once if the device has not answered, which may be only for this write,
// or if it is being set up, when it may stop sending by itself.
func (w *worker) write(u *unit, g *goal) {
	done, _ := u.work(g) // the goal and the unit have taken note
	if w.credit -= done; u.failures > 0 || u.pushes && g != nil && !g.isOutput() {
		w.credit = 0
	}
}

// earliest ignores a zero time.
func earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// nextPoll returns the poll whose turn it is, or else when the next is due.
func (w *worker) nextPoll(now time.Time) (best *read, urgent bool, due time.Time) {
	for _, u := range w.units {
		if u.phase != online {
			continue
		}
		for _, r := range u.reads {
			if r.Pace != Polled {
				continue
			}
			switch isUrgent, at := !u.unheard && r.busy == 0 && r.isOld(now), r.dueAt(); {
			case now.Before(at):
				due = earliest(due, at)
			case best == nil, isUrgent && !urgent, isUrgent == urgent && r.turn < best.turn:
				best, urgent = r, isUrgent
			}
		}
	}
	return best, urgent, due
}

func (w *worker) poll(r *read) {
	started := time.Now()
	w.turn = max(w.turn, r.turn)
	r.turn = w.turn + unusedStride
	err := r.run()
	if err != nil || r.isUsed() {
		r.turn = w.turn + 1
	}
	if wire.IsBusy(err) {
		r.scanAt, r.due = time.Time{}, time.Now().Add(doubled(firstPause/4, r.busy, max(min(r.unit.slack, showWithin), firstPause)))
	} else if r.unit.failures == 0 {
		r.planNext(started)
	}
	w.credit, w.joins = 0, joinStride
	for _, u := range w.units {
		w.credit += u.backlog()
	}
	w.credit = max(w.credit, 1)
}

// nextWriter returns a device that has a write to do, with its goal, or else when one will have.
func (w *worker) nextWriter(now time.Time) (u *unit, g *goal, at time.Time) {
	for range w.units {
		w.writer = (w.writer + 1) % len(w.units)
		if u = w.units[w.writer]; u.phase != online {
			continue
		}
		g, ready, due := u.nextWork(now)
		if ready {
			return u, g, now
		}
		at = earliest(at, due)
	}
	return nil, nil, at
}

// nextJoiner returns a device that is not online and may be tried now, or else when one may be.
// One that has begun to answer goes first, and then the one that has waited longest.
func (w *worker) nextJoiner(now time.Time) (best *unit, at time.Time) {
	anyOnline := slices.ContainsFunc(w.units, func(u *unit) bool { return u.phase == online })
	for _, u := range w.units {
		due := u.nextTry
		if u.phase == offline && anyOnline && !due.IsZero() && due.Before(w.deadAt) {
			due = w.deadAt
		}
		switch {
		case u.phase == online || u.leaving || u.dormant && u.held.Load():
		case now.Before(due):
			at = earliest(at, due)
		case u.phase == connecting:
			return u, now
		case best == nil || u.nextTry.Before(best.nextTry):
			best = u
		}
	}
	return best, at
}

func (w *worker) restAfterDead(cost time.Duration) { w.deadAt = time.Now().Add(cost * (deadShare - 1)) }

// sweep does one piece of the work in the background. Leftovers go first, and may take half
// of the bus's time while their device answers.
func (w *worker) sweep() {
	started := time.Now()
	u, l := w.nextLeftover(started)
	if w.pursued++; l != nil && w.pursued%leftoverStride != 0 {
		if u.pursue(l, confirmWithin) {
			w.sweepAt = time.Now().Add(time.Since(started))
			return
		}
	} else if r := w.nextSwept(); r != nil {
		r.due = started
		_ = r.run() // accounted for, and its turn will come again
	}
	cost := time.Since(started)
	w.sweepAt = w.lead.lull(time.Now().Add(max(cost*(sweepShare-1), shortestSweep)), cost)
	w.measure()
}

// nextSwept returns the settings that were read longest ago. Every second time, those that scale values.
// What is read once joins them for as long as the device refuses it. A device that has just failed
// to answer is left to its polls, unless it sends by itself, for then there may be none.
func (w *worker) nextSwept() *read {
	w.watched = !w.watched
	var oldest [Polled]*read
	for _, u := range w.units {
		for _, r := range u.reads {
			pace := r.Pace
			if pace == Once && (r.refused || r.Needed != nil && r.Needed()) {
				pace = Swept
			}
			if u.phase == online && (u.failures == 0 || u.pushes) && pace < Polled && (oldest[pace] == nil || r.due.Before(oldest[pace].due)) {
				oldest[pace] = r
			}
		}
	}
	if w.watched {
		return cmp.Or(oldest[Watched], oldest[Swept])
	}
	return cmp.Or(oldest[Swept], oldest[Watched])
}

// measure works out how long each device's values stay good, unless the project says.
// That is time for the rounds between two reads, twice over, and for one lost frame.
func (w *worker) measure() {
	var round, timeout time.Duration
	w.polls = 0
	for _, u := range w.units {
		timeout = max(timeout, u.Device.Timeout())
		for _, r := range u.reads {
			if r.Pace == Polled && u.phase == online && !r.Listens {
				round += min(r.cost, u.Device.Timeout())
				w.polls++
			}
		}
	}
	for _, u := range w.units {
		u.staleAfter = cmp.Or(u.StaleAfter, 2*max(u.interval(), unusedStride*round)+time.Duration(cmp.Or(u.Timeouts, 8))*timeout)
		u.slack = (u.staleAfter - u.Poll) / 3
		u.inbox.setLifetime(u.staleAfter)
	}
}
