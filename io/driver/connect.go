package driver

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"takt/io/wire"
	"takt/scan"
)

const (
	firstBackoff = 100 * time.Millisecond
	maxBackoff   = 2 * time.Second
	// deadShare is the part of a bus's time that devices which do not answer may take from the others.
	deadShare = 16
	// connectAttempts is how often one step of connecting may fail before it all starts again.
	connectAttempts = 3
)

// errNotYet is a step's word that it must run again, at nextTry.
var errNotYet = errors.New("not done yet")

// beginConnecting plans the way online: read everything, put back what is wanted, and only then
// read the inputs that count, since the settings may have changed their meaning.
func (u *unit) beginConnecting() {
	u.steps = nil
	if u.needsRescue() {
		u.steps = append(u.steps, u.rescue)
	}
	u.phase, u.failures, u.answered, u.steps = connecting, 0, false, append(u.steps, u.Device.Connect)
	if len(u.leftovers) > 0 && (u.pushes || u.setbacks%2 == 1) { // a pusher would keep the bits as it first reads them
		u.steps = append(u.steps, u.pursueFirst)
	}
	for _, r := range u.reads {
		r.busy, u.steps = 0, append(u.steps, r.runPatiently)
	}
	u.steps = append(u.steps, u.planRestoring)
}

func (r *read) runPatiently() error {
	err := r.run()
	if wire.IsBusy(err) {
		r.unit.nextTry = time.Now().Add(doubled(firstPause/4, r.busy, showWithin))
		return errNotYet
	}
	return err
}

// isStarting reports whether the device has been answering since the controller started, and is not
// online yet. Programs wait for that, so the others are polled only as often as keeps them good.
func (u *unit) isStarting() bool { return !u.wasOnline && u.reported == "" }

// needsRescue gives every second attempt to the safe values, once connecting keeps failing. A device
// may well take them although one of its reads never succeeds, or it refuses to start.
func (u *unit) needsRescue() bool {
	return u.setbacks >= connectAttempts && u.setbacks%2 == 1 && (u.answered || !u.pushes) &&
		slices.ContainsFunc(u.todo, (*goal).needsRescue)
}

func (g *goal) needsRescue() bool { return g.stage != agreed && g.isSafe() }

func (u *unit) rescue() error {
	for _, g := range u.todo {
		if g.needsRescue() {
			o := u.newOrder(g, time.Now())
			o.Alone, o.LastResort, g.sentAt = true, true, o.now
			if err := u.transmit(o); err != nil && !errors.As(err, new(wire.Refusal)) {
				return err
			}
		}
	}
	return nil
}

// planRestoring owes the device all that is wanted: the settings by rank, and then the outputs.
func (u *unit) planRestoring() error {
	var kept []*goal
	for i := range u.goals {
		if g := &u.goals[i]; g.wanted.Value.IsSet() && (!g.Unkept || g.stage != agreed) {
			kept = append(kept, g)
		}
	}
	slices.SortStableFunc(kept, func(a, b *goal) int { return cmp.Or(cmp.Compare(b.Kind, a.Kind), cmp.Compare(a.Rank, b.Rank)) })
	for _, g := range kept {
		g.lapsed = g.stage == agreed && !g.isOutput()
		g.beginAnew()
		u.sendToBack(g)
		u.plan(g, owed, time.Time{})
	}
	u.steps = append(u.steps, u.restore)
	if pusher, ok := u.Device.(Pusher); ok {
		u.steps = append(u.steps, pusher.Start)
	}
	for _, r := range u.reads {
		if r.Pace == Polled && (len(kept) > 0 || u.pushes) {
			u.steps = append(u.steps, r.runPatiently)
		}
	}
	for _, r := range u.reads {
		if r.Pace == Polled {
			u.steps = append(u.steps, r.runIfOld)
		}
	}
	return nil
}

// runIfOld is for a connection that was held up, or its first values would soon be stale.
func (r *read) runIfOld() error {
	if !r.isOld(time.Now()) {
		return nil
	}
	return r.runPatiently()
}

// restore runs until each value has arrived or has been reported.
func (u *unit) restore() error {
	if u.failures > 0 { // a device may leave a write unanswered, so only a read tells whether it is gone
		return cmp.Or(u.reads[len(u.reads)-1].runPatiently(), errNotYet)
	}
	g, at := u.nextGoal(time.Now())
	if !u.isOpen() {
		return nil
	}
	if u.nextTry = at; g != nil {
		u.nextTry = time.Time{}
		if _, err := u.work(g); err != nil && !errors.As(err, new(wire.Refusal)) {
			return err
		}
	}
	return errNotYet
}

// connectStep takes one step of the plan.
func (u *unit) connectStep() {
	if u.phase == offline {
		u.beginConnecting()
	}
	started, failures := time.Now(), u.failures
	switch err := u.steps[0](); {
	case u.phase != connecting: // the link has failed
	case errors.Is(err, errNotYet):
	case err == nil:
		if u.failures, u.steps = 0, u.steps[1:]; len(u.steps) == 0 {
			u.goOnline()
		}
	default:
		u.failures = max(u.failures, failures+1)
		u.stumble(err, time.Since(started))
	}
}

// stumble begins anew, after a pause, unless the step that has failed is worth another try.
func (u *unit) stumble(err error, cost time.Duration) {
	u.worker.checkLink(err)
	if u.phase != connecting || u.answered && u.failures < connectAttempts && !errors.As(err, new(wire.Unavailable)) {
		return
	}
	u.goOffline(err)
	u.setbacks++
	u.nextTry = time.Now().Add(doubled(firstBackoff, u.setbacks, maxBackoff))
	u.worker.restAfterDead(cost + u.Device.Timeout()) // and the quiet time that follows
}

func (u *unit) goOnline() {
	u.phase, u.setbacks, u.wasOnline = online, 0, true
	u.worker.measure()
	for _, r := range u.reads {
		r.turn = u.worker.turn
	}
	for _, g := range u.todo {
		if g.isOutput() && g.stage == awaited {
			g.since = time.Now() // only from here on do the polls count
		}
	}
	if !u.inbox.goLive() {
		return // it was lost again in the last step, which the worker will see next
	}
	u.setProblem("")
	u.event(scan.Event{Kind: scan.DeviceBack, Source: u.Name, Message: "online"})
	u.reported = ""
}

// goOffline reports each new reason once.
func (u *unit) goOffline(why error) {
	u.inbox.goDead()
	wasOnline := u.phase == online
	u.phase, u.steps = offline, nil
	for i := range u.goals {
		g := &u.goals[i]
		if wasOnline {
			u.shelve(g, time.Now())
		}
		g.open = g.open && u.leaving
	}
	text := why.Error()
	if errors.Is(why, wire.ErrTimeout) {
		text += "; check its power, wiring, address, baud rate and protocol"
	}
	u.setProblem(text)
	if text != u.reported {
		u.reported = text
		u.event(scan.Event{Kind: scan.DeviceLost, Source: u.Name, Message: text})
	}
}

// account notes how an exchange ended. It reports whether the device answered, if only to refuse.
func (u *unit) account(err error) bool {
	if err == nil || errors.As(err, new(wire.Refusal)) {
		u.failures, u.answered = 0, true
		u.inbox.keepAlive()
		return true
	}
	u.lastErr = err
	u.failures++
	if errors.As(err, new(wire.Unavailable)) && u.phase == online {
		u.goOffline(err)
	}
	u.worker.checkLink(err)
	return false
}

// checkAlive notices a loss that the inbox has already shown to the scan.
func (u *unit) checkAlive(now time.Time) {
	live, why := u.inbox.state(now)
	if why != nil {
		u.goOffline(why)
		u.nextTry = time.Time{} // it has just shown that it is there
		u.worker.checkLink(why)
	}
	if u.phase != online || live {
		return
	}
	if u.failures == 0 {
		u.lastErr = errors.New("it was not read within stale_after; allow more time, or put less on the bus")
	}
	u.goOffline(u.lastErr)
}
