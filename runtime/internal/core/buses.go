package core

import (
	"context"
	"errors"

	"takt/runtime/internal/link"
)

func (c *core) listen(ctx context.Context, bus string, call *link.Call) error {
	monitor, closed, err := c.field.Monitor(bus)
	if err != nil {
		return err
	}
	frames, stop := monitor.Trace.Listen()
	defer stop()
	for err := call.Send(Ready{}); err == nil; {
		select {
		case frame := <-frames:
			err = call.Send(frame)
		case <-closed: // the shell asks again
			return nil
		case <-ctx.Done():
			return nil
		}
	}
	return nil
}

var errLent = errors.New("an instrument tool has borrowed its bus")

// lend waits for the shell even when the core is ending, since the tool has the port until it stops.
func (c *core) lend(ctx context.Context, bus string, call *link.Call) error {
	return c.field.LendBus(ctx, bus, errLent, func() error {
		if err := call.Send(Ready{}); err != nil {
			return err
		}
		_, _ = call.Receive(ctx) // any word, or none, ends the loan
		return nil
	})
}
