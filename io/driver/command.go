package driver

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"takt/io/wire"
)

// A command is the one that a device is to get next, once the values before it have arrived.
type command struct {
	job
	since, due time.Time
	tries      int
}

// sendCommand repeats a command only if the device has said that it was too busy to carry it out.
func (u *unit) sendCommand() error {
	c, now := u.command, time.Now()
	c.since, c.tries = cmp.Or(c.since, now), c.tries+1
	u.command = nil // so that not even a panic sends it twice
	u.order = Order{Point: c.point, Value: c.Value, Alone: true, unit: u, now: now, carried: u.order.carried[:0]}
	err := u.transmit(&u.order)
	u.command, now = c, time.Now()
	switch {
	case wire.IsBusy(err) && now.Sub(c.since) < confirmWithin:
		c.due = now.Add(doubled(firstPause, c.tries, showWithin))
	case err == nil, errors.As(err, new(wire.Refusal)):
		u.endCommand(err, now)
	default:
		u.endCommand(fmt.Errorf("may or may not have been carried out, and is not sent again: %w", err), now)
	}
	return err
}

func (u *unit) endCommand(err error, now time.Time) {
	if g := &u.goals[u.command.point]; err == nil {
		u.clearAlarm(g)
	} else {
		u.raiseForAWhile(g, err, now)
	}
	u.worker.observer.Done(u.command.Seq, err)
	u.command = nil
}
