package driver

import (
	"errors"
	"fmt"
	"time"

	"takt/io/wire"
)

// A command is the one that a device is to get next, once the values before it have arrived.
type command struct {
	job
	due   time.Time
	tries int
}

// A recall is the last time that the outputs went safe, or the programs were stopped.
type recall struct {
	seq uint64 // of the last write before it
	at  time.Time
}

func (r *recall) note(seq uint64, now time.Time) {
	if seq > r.seq {
		r.seq, r.at = seq, now
	}
}

var errRecalled = errors.New("its turn came only after a stop or a fault")

// whyNoCommand says why the command that waits is to be dropped, if it is. One from before a recall
// may still go out in the ordinary course, but not so late that it would start a machine which is safe.
func (u *unit) whyNoCommand(now time.Time) error {
	switch c := u.command; {
	case c == nil:
	case u.phase != online || u.leaving:
		return errOffline
	case c.Seq <= u.recall.seq && (c.tries > 0 || now.Sub(u.recall.at) > showWithin):
		return errRecalled
	}
	return nil
}

// sendCommand repeats a command only if the device has said that it was too busy to carry it out.
func (u *unit) sendCommand() error {
	c, now := u.command, time.Now()
	c.tries++
	u.command = nil // so that not even a panic sends it twice
	u.order = Order{Point: c.point, Value: c.Value, Alone: true, unit: u, now: now, carried: u.order.carried[:0]}
	err := u.transmit(&u.order)
	u.command, now = c, time.Now()
	switch {
	case wire.IsBusy(err) && (now.Sub(c.at) < confirmWithin || c.tries < quickTries):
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
