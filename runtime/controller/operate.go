package controller

import (
	"context"
	"errors"
	"fmt"
	"time"

	"takt/runtime/internal/core"
	"takt/scan"
)

// submit passes a request to the next cycle. Once queued it will be carried out,
// so its caller waits for the result, whatever becomes of the caller's own client.
func (c *Controller) submit(r core.Request) (core.Reply, error) {
	defer c.image.outdate()
	if r.Action == scan.Set || r.Action == scan.Force {
		c.driven.add(r.Tag)
	}
	return ask[core.Reply](context.Background(), c, r)
}

func (c *Controller) do(r core.Request) error {
	_, err := c.submit(r)
	return err
}

// Start puts the controller in run.
func (c *Controller) Start(who string) error { return Timely{c: c}.Start(who) }

// Stop stops the programs, and makes the outputs safe.
func (c *Controller) Stop(who string) error {
	c.crashes.stopped.Store(true) // even if the core fails before it hears of this
	return c.choose(core.Request{Action: scan.Stop, Who: who})
}

// Reset lets a faulted program run again, with its variables as they are. No name means all.
func (c *Controller) Reset(program, who string) error {
	return Timely{c: c}.Reset(program, who)
}

// Set writes memory, an output or a setting, and returns once a device has taken it.
func (c *Controller) Set(ctx context.Context, name string, v scan.Value, who string) error {
	return Timely{c: c}.Set(ctx, name, v, who)
}

// Call sends a command, and returns once the device has taken it.
func (c *Controller) Call(ctx context.Context, name string, arg scan.Value, who string) error {
	return Timely{c: c}.Call(ctx, name, arg, who)
}

// confirmTime is how long an operator waits for a device.
const confirmTime = 15 * time.Second

func (c *Controller) write(ctx context.Context, r core.Request) error {
	tag, err := c.findReachable(r.Tag)
	if err != nil {
		return err
	}
	r.Tag = tag.Name
	reply, err := c.submit(r)
	if err != nil || reply.Seq == 0 {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, confirmTime, errors.New("the device has not confirmed it yet"))
	defer cancel()
	if _, err := ask[any](ctx, c, core.Await{Seq: reply.Seq}); err != nil {
		return fmt.Errorf("%s: %w", tag.Label(), err)
	}
	// The second cycle from now begins after the read-back, so the caller will see what the device holds.
	return c.awaitTwoCycles(ctx)
}

func (c *Controller) awaitTwoCycles(ctx context.Context) error {
	defer c.image.outdate()
	_, err := askInTurn[core.Values](ctx, c, core.Read{})
	if err == nil {
		_, err = askInTurn[core.Values](ctx, c, core.Read{})
	}
	return err
}

// A Change is a tag's new value, or a command with its argument.
type Change struct {
	Tag   string
	Value scan.Value
}

// Write makes all the changes at the start of one cycle, or none. It is for other systems, which
// do not wait for a device, and often write the same values over and over: those are passed over.
func (c *Controller) Write(changes []Change, who string) error {
	var batch core.Batch
	for _, change := range changes {
		tag, err := c.findReachable(change.Tag)
		if err != nil {
			return err
		}
		part := core.Request{Action: scan.Set, Tag: tag.Name, Value: change.Value, Who: who}
		if c.driven.add(tag.Name); tag.Kind == scan.CommandTag {
			part.Action = scan.Call
		}
		batch.Parts = append(batch.Parts, part)
	}
	defer c.image.outdate()
	_, err := askInTurn[any](context.Background(), c, batch)
	return err
}

// findReachable is Find for a tag that is to be written.
func (c *Controller) findReachable(name string) (*scan.Tag, error) {
	_, tag, err := c.Find(name)
	if err != nil || tag.Kind == scan.InputTag || tag.Kind == scan.MemoryTag {
		return tag, err
	}
	var problem string
	if c.Look(func(*scan.View) { problem = c.image.marks.Load().problems[tag.Owner()] }); problem != "" {
		return nil, fmt.Errorf("%s is offline, so nothing was sent: %s", tag.Owner(), problem)
	}
	return tag, nil
}
