package controller

import (
	"context"
	"time"

	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
	"takt/scan"
)

// ErrLate means that a change was not made, because its deadline had passed.
var ErrLate = link.ErrLate

// Timely makes changes that the scan refuses after a deadline, wherever they were held up.
// It has no Stop, since a late stop is better than none.
type Timely struct {
	c        *Controller
	deadline time.Time
}

// Before gives changes a deadline. The zero time is none.
func (c *Controller) Before(deadline time.Time) Timely { return Timely{c, deadline} }

// Start is Controller.Start.
func (t Timely) Start(who string) error {
	c := t.c
	if err := c.choose(core.Request{Action: scan.Start, Who: who, Deadline: t.deadline}); err != nil {
		return err
	}
	if c.retained != nil {
		c.retained.Accept()
	}
	c.crashes.stopped.Store(false)
	c.forgiveCrashes()
	return nil
}

// Reset is Controller.Reset.
func (t Timely) Reset(program, who string) error {
	return t.c.do(core.Request{Action: scan.Reset, Program: program, Who: who, Deadline: t.deadline})
}

// Set is Controller.Set.
func (t Timely) Set(ctx context.Context, name string, v scan.Value, who string) error {
	return t.c.write(ctx, core.Request{Action: scan.Set, Tag: name, Value: v, Who: who, Deadline: t.deadline})
}

// Call is Controller.Call.
func (t Timely) Call(ctx context.Context, name string, arg scan.Value, who string) error {
	return t.c.write(ctx, core.Request{Action: scan.Call, Tag: name, Value: arg, Who: who, Deadline: t.deadline})
}
