package driver

import (
	"fmt"
	"slices"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// A read is a Read with its schedule.
type read struct {
	Read
	unit    *unit
	index   int
	cost    time.Duration // of the last success
	started time.Time     // of the last success
	due     time.Time
	scanAt  time.Time // that the next poll is for, or zero if it is not timed by the scan
	refused bool
	busy    int       // answers in a row
	busyAt  time.Time // of the first of them
	turn    int64     // among the polls that are due, the lowest goes first
}

// run does the read. A refusal makes its points bad, and is no error here,
// but "busy" counts as a lost frame unless it lasts.
func (r *read) run() error {
	u, started := r.unit, time.Now()
	u.batch.Reset()
	err := r.Do(&u.batch)
	if u.unheard = !u.account(err); u.unheard || r.isBusy(err, started) {
		return err
	}
	if err != nil {
		u.batch.Reset()
		for _, point := range r.Points {
			u.batch.Bad(point)
		}
	}
	r.reportRefusal(err)
	r.started, r.cost = started, time.Since(started)
	if r.Pace == Polled {
		u.inbox.refresh(r.index, &u.batch, started)
	} else {
		u.inbox.put(&u.batch, started)
	}
	now := time.Now()
	for _, e := range u.batch.entries {
		u.compare(r, e, now)
	}
	return nil
}

func (r *read) isBusy(err error, now time.Time) bool {
	if !wire.IsBusy(err) {
		r.busy = 0
		return false
	}
	if r.busy++; r.busy == 1 {
		r.busyAt = now
	}
	return r.busy <= quickTries || now.Sub(r.busyAt) < max(confirmWithin, r.unit.staleAfter)
}

// isOld reports whether a poll nears its time limit.
func (r *read) isOld(now time.Time) bool { return now.Sub(r.started) > r.unit.Poll+r.unit.slack }

// dueAt puts a poll off for as long as the device keeps sending the values by itself.
func (r *read) dueAt() time.Time {
	if r.unit.pushes {
		if promised := r.unit.inbox.promised(r.index); promised.After(r.due) {
			return promised
		}
	}
	return r.due
}

func (r *read) reportRefusal(err error) {
	if (err != nil) == r.refused || len(r.Points) == 0 {
		return
	}
	r.refused = err != nil
	e := scan.Event{Kind: scan.AlarmCleared, Source: r.unit.tagName(r.Points[0]), Key: "read"}
	if others := len(r.Points) - 1; r.refused && others > 0 {
		e.Kind, e.Message = scan.AlarmRaised, fmt.Sprintf("cannot be read, with %d more in the same request: %v", others, err)
	} else if r.refused {
		e.Kind, e.Message = scan.AlarmRaised, fmt.Sprintf("cannot be read: %v", err)
	}
	r.unit.event(e)
}

// isUsed reports whether a program reads one of the read's inputs.
func (r *read) isUsed() bool {
	used := *r.unit.used.Load()
	return slices.ContainsFunc(r.Points, func(point int) bool { return used[point] })
}
