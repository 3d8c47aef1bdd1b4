package driver

import (
	"cmp"
	"errors"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// write sends a value, with the outputs that the device can take along, and returns their number.
func (u *unit) write(g *goal) (int, error) {
	now := time.Now()
	g.since = cmp.Or(g.since, now)
	expected, err := u.Device.Fit(g.index, g.wanted.Value)
	if err != nil && !u.leaving { // on the way out, what it needs may never have been read
		u.failed(g, wire.Refusef("%v; it was not sent", err), now)
		return 1, nil
	}
	if held, err := u.holdsAlready(g, expected, now); held || err != nil {
		return 1, err
	}
	u.noteLapse(g, now)
	o := u.newOrder(g, now)
	if err = u.transmit(o); o.postponed {
		return 0, nil
	}
	o.carried = append(o.carried, g)
	goals, ended := o.carried, time.Now()
	for _, sent := range goals {
		sent.since, sent.sentAt, sent.joint = cmp.Or(sent.since, now), now, len(goals) > 1 && !o.Alone
		sent.unanswered = u.pushes && !o.LastResort
		sent.noteSent(err)
		switch {
		case sent.stage == agreed: // the device was lost, and an operator's write given up with it
		case err == nil:
			u.succeeded(sent, ended)
		default:
			u.sendFailed(sent, err, ended)
		}
	}
	if err == nil && !g.isOutput() && g.stage == awaited {
		err = u.look(g)
	}
	return len(goals), err
}

// holdsAlready spares a device's memory the kept settings that it has, as at each start.
// It looks again before it believes that.
func (u *unit) holdsAlready(g *goal, expected scan.Value, now time.Time) (bool, error) {
	if g.isOutput() || !g.wanted.Keep || now.Before(g.quietAt) || u.inbox.get(g.index).Value != expected {
		return false, nil
	}
	if g.expected = expected; u.phase != online { // it has just been read
		u.agree(g)
		return true, nil
	}
	g.writeAt = now
	u.plan(g, awaited, now)
	return true, u.look(g)
}

func (u *unit) newOrder(g *goal, now time.Time) *Order {
	u.order = Order{
		Point: g.index, Value: g.wanted.Value, unit: u, now: now, carried: u.order.carried[:0],
		Alone:      g.goesAlone(now),
		Again:      g.accepted > 0 || g.failures > 0 || g.lapsed,
		LastResort: u.needsLastResort(g, now),
	}
	return &u.order
}

func (u *unit) needsLastResort(g *goal, now time.Time) bool {
	if u.leaving {
		return g.WriteOnly || g.followingUp || g.accepted >= jointTries
	}
	return g.parting && g.WriteOnly || g.isOutput() && g.isOverdue(now) && (g.isSafe() || g.contradicted)
}

// transmit is the one way from here to a device's Write.
func (u *unit) transmit(o *Order) (err error) {
	if !u.worker.isOpen {
		return errOffline
	}
	if packer, ok := u.Device.(Packer); ok {
		err = packer.WriteOrder(o)
	} else {
		err = u.Device.Write(o.Point, o.Value)
	}
	if o.postponed {
		return nil
	}
	if u.Counters.Add(wire.Writes, 1); !errors.As(err, new(wire.Refusal)) {
		u.noteWear(&u.goals[o.Point])
	}
	u.account(err)
	return err
}

func (u *unit) succeeded(g *goal, now time.Time) {
	g.expected, _ = u.Device.Fit(g.index, g.wanted.Value) // if that fails, no read will match
	g.failures, g.accepted, g.lapsed = 0, g.accepted+1, false
	firstAlone := !g.joint && g.singleAt.Before(g.since) // the joint writes before it may have been ignored
	if g.writeAt = now.Add(g.pauseAfterSuccess()); u.leaving && (g.accepted == 1 || firstAlone) {
		g.since = now // the time for showing it begins only now
	}
	g.writeAccepted(now)
	if g.WriteOnly {
		u.agree(g) // the device's word is all that there will be
		return
	}
	u.plan(g, awaited, now)
	if g.isOutput() && !u.leaving && (u.command == nil || !g.isDoubtful() || u.pushes) {
		u.conclude(g, nil)
	}
}

// sendFailed knows that a write with no answer may have been carried out.
func (u *unit) sendFailed(g *goal, err error, now time.Time) {
	if !wire.IsBusy(err) {
		g.writeFailed(!errors.As(err, new(wire.Refusal)))
	}
	if u.failed(g, err, now); g.stage == agreed {
		return
	}
	switch {
	case g.joint && !wire.IsBusy(err):
		g.due = now // until a single write has failed too, the request itself may be at fault
	case !g.isOutput() && !errors.As(err, new(wire.Refusal)):
		g.writeAt = g.due
		u.plan(g, awaited, now)
	}
}

// failed plans the next try.
func (u *unit) failed(g *goal, err error, now time.Time) {
	g.failures++
	u.plan(g, owed, now.Add(g.pauseAfterFailure()))
	switch {
	case u.phase == offline && !u.leaving: // it is shelved
	case g.isOverdue(now), g.failures >= quickTries && !wire.IsBusy(err) && !u.leaving:
		u.report(g, err, now)
	}
}
