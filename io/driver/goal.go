package driver

import (
	"cmp"
	"errors"
	"sync/atomic"
	"time"

	"takt/io/wire"
	"takt/scan"
)

const (
	// confirmWithin is how long a device may take to show a value, or stay busy, before people are told.
	confirmWithin = 2 * time.Second
	// quickTries is how often a write may fail before people are told. The tries go on.
	quickTries = 3
	// showWithin is how long a device may take to show an output before that is sent again.
	showWithin = 250 * time.Millisecond

	firstPause   = 20 * time.Millisecond
	longestPause = time.Second
	longestLook  = 5 * time.Second // between two reads of a setting that has not shown
	// longestSparing is the longest pause between writes of a setting that the device accepts and does not keep.
	longestSparing = time.Hour
)

// A stage says what stands between a wanted value and the device.
type stage uint8

const (
	agreed  stage = iota // nothing, or no value is wanted
	owed                 // a write
	awaited              // a read that shows it
)

// A goal is what is wanted of one point, and how far the device has come. Only a read that shows
// the value ends the work on it, and only the scan changes what is wanted.
type goal struct {
	*Point
	index  int
	read   *read
	listed bool // it is in the unit's todo

	pursuit
	unconfirmed atomic.Bool
}

// A pursuit is the part of a goal that outlives a change of the device's other points.
type pursuit struct {
	wanted   scan.Write // has no value if none is wanted
	deferred scan.Write // what the scan wants while a leftover bars the point, or zero

	stage   stage
	ticket  uint64 // the lowest goes first
	open    bool   // it has neither arrived nor been reported, so what comes after it waits
	settled uint64 // the last write of which the scan has been told

	expected     scan.Value // what the device should show since the last write that it accepted
	shown        scan.Value // by the last good read
	contradicted bool       // the last read was good, and showed something else
	unanswered   bool       // the last write may have gone out with no answer to it
	overtaken    bool       // the value has changed again before the device showed it
	doubted      bool       // an output has not shown a value that was sent, and has not moved since
	lapsed       bool       // the device had the value, and has lost it
	parting      bool       // a reload has removed its tag, so this value is its last
	tried        bool       // a value that is not safe may have been sent
	reached      bool       // and the device has not refused all of those

	since    time.Time // of the first try that has brought no progress, or zero
	calmAt   time.Time // when an agreement counts although it is doubted, or zero
	due      time.Time // of the next write or look
	sentAt   time.Time
	writeAt  time.Time // no read causes another write before this
	quietAt  time.Time // until then an earlier value may still come to show
	failures int       // writes in a row that were not accepted
	accepted int       // writes of this value

	joining
	alarm
	wear wear
}

func (g *goal) isOutput() bool { return g.Kind == scan.OutputTag }

// isSafe reports whether it is an output that is to go to its safe value, for whatever reason.
func (g *goal) isSafe() bool {
	return g.isOutput() && (g.wanted.Safe || g.isSafeValue(g.wanted.Value))
}

// isOverdue reports whether the device has had its time.
func (g *goal) isOverdue(now time.Time) bool {
	return !g.since.IsZero() && now.Sub(g.since) >= confirmWithin
}

// doubled returns the first pause, doubled for each try after the first.
func doubled(first time.Duration, tries int, longest time.Duration) time.Duration {
	return min(first<<min(tries-1, 16), longest)
}

// pauseAfterFailure is none after the first, which is most likely a lost frame.
func (g *goal) pauseAfterFailure() time.Duration {
	if g.failures < 2 {
		return 0
	}
	return doubled(firstPause, g.failures-1, longestPause)
}

// pauseAfterSuccess is how long reads may show another value. Each write of a setting wears the device.
func (g *goal) pauseAfterSuccess() time.Duration {
	if g.isOutput() || g.Volatile {
		return doubled(showWithin, g.accepted, longestPause)
	}
	return doubled(confirmWithin, g.accepted, longestSparing)
}

// want takes a new value from the scan. The time for confirming does not begin anew with it,
// or an output that changes in every cycle would never be overdue.
func (u *unit) want(g *goal, w scan.Write, now time.Time) {
	if w.Value != g.wanted.Value {
		g.quietAt = g.sentAt.Add(confirmWithin)
	}
	if g.overtaken = g.stage != agreed; !g.isOutput() && g.failures == 0 {
		g.since = time.Time{}
	}
	g.calmAt = time.Time{}
	g.wanted, g.accepted, g.lapsed, g.followingUp, g.contradicted = w, 0, false, false, false
	if !w.Value.IsSet() {
		u.agree(g) // it is only let go of
		return
	}
	g.open = g.open || u.phase == online
	if u.pushes && u.phase != offline { // it sends its outputs by itself
		g.noteSent(nil)
	}
	u.owe(g, now)
}

// noteSent takes the result of a write.
func (g *goal) noteSent(err error) {
	if !g.isSafe() {
		g.tried, g.reached = true, g.reached || !errors.As(err, new(wire.Refusal))
	}
}

// beginAnew gives the device all its time again.
func (g *goal) beginAnew() {
	g.open, g.since, g.failures, g.accepted, g.followingUp, g.doubted = true, time.Time{}, 0, 0, false, false
}

// owe plans a write. One that is planned already keeps its place.
func (u *unit) owe(g *goal, at time.Time) {
	if g.stage != owed {
		u.sendToBack(g)
	}
	u.plan(g, owed, at)
}

func (u *unit) plan(g *goal, s stage, at time.Time) {
	if g.stage, g.due = s, at; !g.listed {
		g.listed, u.todo = true, append(u.todo, g)
	}
}

func (u *unit) sendToBack(g *goal) {
	u.tickets++
	g.ticket = u.tickets
}

// agree ends the work, since the device has the value.
// An output that is stuck has it too, whenever the program happens to want what it is stuck at. So while it
// is doubted, its time and its alarm go on, until it moves or has agreed for long.
func (u *unit) agree(g *goal) {
	if g.doubted {
		g.calmAt = cmp.Or(g.calmAt, time.Now().Add(confirmWithin))
	} else {
		u.progress(g, time.Time{})
	}
	u.conclude(g, nil)
	since := g.since
	g.rest()
	g.since = since
}

// progress notes that the device follows.
func (u *unit) progress(g *goal, now time.Time) {
	g.since, g.overtaken, g.doubted = now, false, false
	g.unconfirmed.Store(false)
	u.clearAlarm(g)
}

// rest forgets a value that is not to be kept, such as an operator's for a setting.
func (g *goal) rest() {
	g.stage, g.since, g.failures, g.accepted, g.lapsed = agreed, time.Time{}, 0, 0, false
	if !g.wanted.Keep {
		g.wanted.Value = scan.Value{}
	}
}

// conclude tells the scan and the operator how a write has ended, and lets the next ones go.
func (u *unit) conclude(g *goal, err error) {
	if g.open = false; g.settled != g.wanted.Seq {
		g.settled = g.wanted.Seq
		u.inbox.settle(g.index, g.settled)
		u.worker.observer.Done(g.settled, err)
	}
}

// report tells people that the device lacks a value. The work goes on, if the value is to be kept.
func (u *unit) report(g *goal, why error, now time.Time) {
	u.conclude(g, why)
	u.sendToBack(g)
	if !g.wanted.Keep {
		g.rest()
		u.raiseForAWhile(g, why, now)
		return
	}
	g.unconfirmed.Store(true)
	u.raise(g, why, now)
}
