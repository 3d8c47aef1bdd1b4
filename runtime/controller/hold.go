package controller

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"

	"takt/runtime/internal/core"
)

// RenewHold is the time from one renewal of a hold to the next.
const RenewHold = core.Lease / 4

// ErrNoHold means that a tag is not one that can be held.
var ErrNoHold = errors.New("the panel has no hold button for it")

// Press begins a press of a hold button, and returns its id. The tag turns true with the first renewal.
// So a press that was delayed on its way, and that nobody is waiting for any more, moves nothing.
func (c *Controller) Press(ctx context.Context, name, who string) (id string, err error) {
	id = rand.Text()
	return id, c.hold(ctx, name, core.Hold{Step: core.Press, ID: id, Who: who})
}

// Renew keeps the tag true for another lease, unless the press has ended or is another's.
func (c *Controller) Renew(ctx context.Context, name, id, who string) error {
	return c.hold(ctx, name, core.Hold{Step: core.Renew, ID: id, Who: who})
}

// Release ends a press, if it has not ended yet. It goes through whatever becomes of its client.
func (c *Controller) Release(id string) error {
	defer c.image.outdate()
	_, err := ask[any](context.Background(), c, core.Hold{Step: core.Release, ID: id})
	if errors.Is(err, errNoCore) { // the press has ended with its core
		return nil
	}
	return err
}

func (c *Controller) hold(ctx context.Context, name string, h core.Hold) error {
	build := c.Build()
	id, isTag := build.Layout.Lookup(name)
	if !isTag || !build.Panel().IsHold(build.Layout.Tag(id).Name) {
		return fmt.Errorf("%.200s: %w", name, ErrNoHold)
	}
	h.Tag = build.Layout.Tag(id).Name
	defer c.image.outdate()
	_, err := ask[any](ctx, c, h)
	return err
}
