package driver

import (
	"cmp"
	"errors"
	"time"

	"takt/scan"
)

const (
	// tendEvery is how often a unit sees to the alarms that only time raises or clears.
	tendEvery = 100 * time.Millisecond
	// lingerFor is how long the alarm for something that is over stays, once the device answers.
	lingerFor = 3 * time.Second
)

// An alarm is what people have been told about one cause.
type alarm struct {
	message  string // empty while it is not raised
	raisedAt time.Time
	clearAt  time.Time // zero unless its cause is over
}

// severities has the causes that are not of medium severity. An output that a lost device lacks may be a safe value.
var severities = map[string]scan.Severity{"outputs": scan.High, LeftoverKey: scan.High, "panic": scan.High, "wear": scan.Low}

// set reports a change.
func (a *alarm) set(observer Observer, source, key, message string) {
	if message == a.message {
		return
	}
	e := scan.Event{Kind: scan.AlarmRaised, Source: source, Key: key, Message: message, Severity: severities[key]}
	if a.message = message; message == "" {
		e.Kind = scan.AlarmCleared
	}
	observer.Event(e)
}

// raise changes the message only now and then, since it may name a value that changes in every cycle.
func (u *unit) raise(g *goal, why error, now time.Time) {
	if g.message == "" || !g.clearAt.IsZero() || now.Sub(g.raisedAt) >= confirmWithin {
		g.raisedAt, g.clearAt = now, time.Time{}
		g.set(&u.voice, u.tagName(g.index), "write", why.Error())
	}
}

// raiseForAWhile is for a command or a write that has failed and is not tried again.
func (u *unit) raiseForAWhile(g *goal, why error, now time.Time) {
	g.clearAt = now.Add(lingerFor)
	g.set(&u.voice, u.tagName(g.index), "write", why.Error())
}

func (u *unit) clearAlarm(g *goal) {
	if g.message != "" {
		g.set(&u.voice, u.tagName(g.index), "write", "")
	}
}

func (u *unit) tend(now time.Time) {
	if now.Before(u.tendAt) {
		return
	}
	u.tendAt = now.Add(tendEvery)
	for i := range u.goals {
		u.tendGoal(&u.goals[i], now)
	}
	u.tendOutputs(now)
	u.tendBacklog(now)
	for _, r := range u.reads {
		if r.refused && u.pushes && u.inbox.pushedAt(r.index).After(r.started) {
			r.reportRefusal(nil) // the values come unasked, so no poll would show that all is well
		}
	}
	if u.mailbox.overflowed() {
		u.dropping.set(&u.voice, u.Name, "commands", "commands come faster than the bus can send them, and some were dropped")
	} else if u.dropping.message != "" && u.mailbox.waiting() == 0 {
		u.dropping.set(&u.voice, u.Name, "commands", "")
	}
}

var errUnconfirmed = errors.New("the device has not confirmed it")

func (u *unit) tendGoal(g *goal, now time.Time) {
	u.checkWear(g)
	if g.doubted && g.stage == agreed && u.phase == online && now.After(g.calmAt) {
		u.progress(g, time.Time{})
	}
	switch {
	case u.phase != online:
		if !g.clearAt.IsZero() {
			g.clearAt = now.Add(lingerFor)
		}
	case g.message != "":
		if !g.clearAt.IsZero() && now.After(g.clearAt) {
			u.clearAlarm(g)
		}
	case g.stage == awaited && g.isOverdue(now.Add(-u.staleAfter)): // no read has come to say either way
		u.report(g, errUnconfirmed, now)
	}
}

func (u *unit) tendBacklog(now time.Time) {
	message := ""
	u.mailbox.late(now.Add(-confirmWithin), func(point int) {
		u.goals[point].unconfirmed.Store(true)
		message = "outputs are late, since they wait behind commands and settings; send fewer of those"
	})
	u.lagging.set(&u.voice, u.Name, "backlog", message)
}

// tendOutputs raises one alarm for all the outputs that wait for a device which is lost.
func (u *unit) tendOutputs(now time.Time) {
	var names []string
	for _, g := range u.todo {
		if u.reported != "" && g.isOutput() && g.stage != agreed {
			names = append(names, u.tagName(g.index))
		}
	}
	if len(names) == 0 {
		u.stranded.raisedAt = time.Time{}
		u.stranded.set(&u.voice, u.Name, "outputs", "")
		return
	}
	if u.stranded.raisedAt = cmp.Or(u.stranded.raisedAt, now); now.Sub(u.stranded.raisedAt) >= confirmWithin {
		u.stranded.set(&u.voice, u.Name, "outputs", "the device is offline, and has not confirmed "+abridge(names))
	}
}
