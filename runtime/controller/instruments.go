package controller

import (
	"context"
	"errors"
	"slices"
	"time"

	"takt/runtime/commission"
	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/scan"
)

// Tools returns the instrument tools, which act on behalf of an operator.
func (c *Controller) Tools(who string) *commission.Tools {
	build := c.Build()
	return &commission.Tools{Project: build.Project, Site: c.site(), Host: host{c, build, who}}
}

// A host is the controller as a commission.Host.
type host struct {
	*Controller
	build *project.Build
	who   string
}

func (h host) Instrument(d *project.Device) commission.Instrument { return instrument{h, d} }

func (h host) Writer(tag string) string {
	id, _ := h.build.Layout.Find(tag)
	for _, task := range h.build.Set.Version().Tasks {
		if slices.Contains(task.Writes, id) {
			return task.Name
		}
	}
	return ""
}

var (
	errRunning = errors.New("this takes the bus away from the programs, so the controller must be in stop; run takt stop first")
	errStarted = errors.New("the controller was started, and needs its bus back")
)

func (h host) Borrow(ctx context.Context, bus string, use func(context.Context) error) error {
	if !h.isStopped() {
		return errRunning
	}
	// After two cycles, the safe values of a stop that has just come are with the workers.
	if err := h.awaitTwoCycles(ctx); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	lender := h.core.Load()
	go func() { cancel(h.whileStopped(ctx, lender)) }()
	loan, err := h.open(ctx, core.Borrow{Bus: bus})
	if err != nil {
		return err
	}
	defer func() { // the next tool must find the bus given back
		if loan.Send(core.Ready{}) == nil {
			_, _ = loan.Receive(context.Background())
		}
		loan.Close()
	}()
	h.Journal().Event(scan.Event{Kind: scan.Info, Source: bus, Message: "lent to an instrument tool", Who: h.who})
	return use(ctx)
}

func (c *Controller) isStopped() (stopped bool) {
	c.Look(func(v *scan.View) { stopped = v.Mode == "stop" })
	return stopped
}

// whileStopped waits, and returns why a loan must end.
func (c *Controller) whileStopped(ctx context.Context, lender *session) error {
	for ticks := time.Tick(10 * time.Millisecond); c.isStopped(); {
		select {
		case <-ticks:
		case <-ctx.Done():
			return nil
		}
		if c.crashes.ending.Load() || c.core.Load() != lender || !lender.scanning.Load() {
			return c.explain(link.ErrClosed)
		}
	}
	return errStarted
}

// An instrument is a device that its worker goes on serving.
type instrument struct {
	host
	device *project.Device
}

func (i instrument) Settings(ctx context.Context) ([]scan.Sample, error) {
	return ask[[]scan.Sample](ctx, i.Controller, core.ReadSettings{Device: i.device.Name})
}

func (i instrument) Write(ctx context.Context, point int, v scan.Value) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	tag := &i.device.Tags[point]
	if tag.Kind == scan.CommandTag {
		return i.Call(ctx, tag.Name, v, i.who)
	}
	return i.Set(ctx, tag.Name, v, i.who)
}
