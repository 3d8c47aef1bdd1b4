package driver

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/scan"
)

var errOffline = errors.New("the device is offline")

// collect takes what the scan has sent. Nothing waits for a device that is not online,
// but what is to be kept goes out when it is back.
func (u *unit) collect(now time.Time) {
	for more := true; more; {
		var safeSeq uint64
		u.mail, safeSeq = u.mailbox.take(u.mail[:0], u.command != nil, now)
		u.recall.note(max(safeSeq, u.recallSeq.Load()), now)
		for _, j := range u.mail {
			u.accept(j, now)
		}
		why := u.whyNoCommand(now)
		if more = why != nil; more {
			u.endCommand(fmt.Errorf("not sent: %w", why), now)
		}
	}
}

func (u *unit) accept(j job, now time.Time) {
	g := &u.goals[j.point]
	switch {
	case j.kind == scan.CommandTag:
		u.command = &command{job: j}
	case u.mailbox.barred[j.point]:
		u.withhold(g, j.Write)
	case j.Seq >= g.wanted.Seq: // or else a safe value has overtaken it
		if u.want(g, j.Write, now); u.phase != online {
			u.shelve(g, now)
		}
	}
}

// shelve deals with a value that cannot be sent now.
func (u *unit) shelve(g *goal, now time.Time) {
	switch {
	case !g.wanted.Value.IsSet():
	case !g.wanted.Keep && !g.since.IsZero():
		u.report(g, fmt.Errorf("may or may not have been written: %w", errOffline), now)
	case !g.wanted.Keep:
		u.report(g, fmt.Errorf("not written: %w", errOffline), now)
	default:
		g.unconfirmed.Store(g.isOutput() || g.unconfirmed.Load())
		if g.settled != g.wanted.Seq {
			u.worker.observer.Done(g.wanted.Seq, fmt.Errorf("%w; it will be written when the device is back", errOffline))
		}
	}
}

// refresh owes the outputs that a device wants to hear regularly. It does so only while the scan
// runs, or the device's watchdog could not notice one that hangs.
func (u *unit) refresh(now time.Time) (next time.Time) {
	cycle := u.worker.cycles.Load()
	alive := cycle != u.refreshedIn
	for _, g := range u.refreshed {
		switch at := g.sentAt.Add(g.Refresh); {
		case g.stage == owed || !g.wanted.Value.IsSet():
		case now.Before(at):
			next = earliest(next, at)
		case alive:
			u.refreshedIn = cycle
			u.owe(g, now)
		default:
			next = earliest(next, now.Add(u.worker.floor))
		}
	}
	return next
}

// nextGoal returns the goal to work on now, or else when there will be one.
func (u *unit) nextGoal(now time.Time) (best *goal, at time.Time) {
	u.todo = slices.DeleteFunc(u.todo, func(g *goal) bool {
		g.listed = g.stage != agreed
		return !g.listed
	})
	unsent, scaler := u.barriers()
	for _, g := range u.todo {
		switch {
		case !u.needsWork(g):
		case g.stage == owed && u.mustWait(g, unsent, scaler):
		case now.Before(g.due):
			at = earliest(at, g.due)
		case best == nil || u.outranks(g, best, now):
			best = g
		}
	}
	return best, at
}

// mustWait keeps a new value behind the settings before it. An output waits only for the first tries,
// since it may feed a watchdog.
func (u *unit) mustWait(g, unsent, scaler *goal) bool {
	switch {
	case !g.open || g.isSafe():
		return false
	case g.isOutput() && u.phase == online:
		return unsent.precedes(g) && unsent.failures < quickTries
	}
	return unsent.precedes(g) || scaler.precedes(g) && scaler.Rank < g.Rank
}

// needsWork leaves it to the polls to show an output, unless something waits for that.
func (u *unit) needsWork(g *goal) bool {
	if u.leaving {
		return g.isOutput() && g.open
	}
	return g.stage == owed || !g.isOutput() || u.command != nil && g.open
}

// barriers returns the settings that later writes wait for: the first that the device has not
// accepted yet, and the one that may scale the most others, which must also have shown.
func (u *unit) barriers() (unsent, scaler *goal) {
	for _, g := range u.todo {
		if g.isOutput() || !g.open || u.leaving {
			continue
		}
		if g.accepted == 0 && (unsent == nil || g.precedes(unsent)) {
			unsent = g
		}
		if scaler == nil || g.Rank < scaler.Rank || g.Rank == scaler.Rank && g.precedes(scaler) {
			scaler = g
		}
	}
	return unsent, scaler
}

func (g *goal) precedes(other *goal) bool { return g != nil && g.ticket < other.ticket }

func (u *unit) outranks(g, other *goal, now time.Time) bool {
	return cmp.Or(cmp.Compare(u.urgency(g, now), u.urgency(other, now)), cmp.Compare(other.ticket, g.ticket)) > 0
}

// urgency puts the safe state first. Where neighbours have to go one by one, it also switches off before
// on, but not for longer than a round, or outputs that keep changing would starve the others.
func (u *unit) urgency(g *goal, now time.Time) int {
	switch {
	case g.stage != owed:
		return 0
	case g.open && (u.leaving || g.wanted.Safe):
		return 2
	case g.isSafe() && g.failsJointly(now) && u.offsInARow <= len(u.goals):
		return 1
	}
	return 0
}

// isOpen reports whether a value has neither arrived nor been reported.
func (u *unit) isOpen() bool {
	return slices.ContainsFunc(u.todo, func(g *goal) bool { return g.open })
}

// holdsCommand reports whether the device has yet to take a value. It need not show a setting yet.
func (g *goal) holdsCommand() bool { return g.open && (g.isOutput() || g.accepted == 0) }

// nextWork reports whether a goal or the command needs an exchange now, or else when one will.
func (u *unit) nextWork(now time.Time) (g *goal, ready bool, at time.Time) {
	if u.leaving { // a farewell sees to it
		return nil, false, at
	}
	refreshAt := u.refresh(now)
	g, at = u.nextGoal(now)
	if c := u.command; c != nil && !slices.ContainsFunc(u.todo, (*goal).holdsCommand) {
		if !now.Before(c.due) {
			return nil, true, now
		}
		at = earliest(at, c.due)
	}
	return g, g != nil, earliest(at, refreshAt)
}

// work takes one step toward a goal, or sends the command for nil. It returns how many writes that has dealt with.
func (u *unit) work(g *goal) (int, error) {
	switch {
	case g == nil:
		return 1, u.sendCommand()
	case g.stage == awaited:
		return 1, u.look(g)
	case u.urgency(g, time.Now()) == 1:
		u.offsInARow++
	default:
		u.offsInARow = 0
	}
	return u.write(g)
}

// backlog counts the writes that wait.
func (u *unit) backlog() int {
	n := u.mailbox.waiting()
	for _, g := range u.todo {
		if g.stage == owed && g.open {
			n++
		}
	}
	return n
}
