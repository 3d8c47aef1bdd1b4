package controller

import (
	"context"
	"fmt"
	"time"

	"takt/io/wire"
	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
)

// MaxSeries is how many values one trend samples.
const MaxSeries = core.MaxSeries

// A Row is one cycle of a trend. What is not good, or not a number, is NaN.
type Row = core.Row

// A Trend samples values in every cycle. The scan never waits for its reader.
type Trend struct{ Rows chan Row }

// Trend samples tags and variables until stop.
func (c *Controller) Trend(names []string) (t *Trend, stop func(), err error) {
	if len(names) == 0 || len(names) > MaxSeries {
		return nil, nil, fmt.Errorf("a trend takes 1 to %d values, not %d", MaxSeries, len(names))
	}
	t, skipped := &Trend{make(chan Row, 4096)}, 0
	return t, c.follow(core.Sample{Names: names}, func(rows any) {
		for _, row := range rows.([]Row) {
			row.Skipped += skipped
			select {
			case t.Rows <- row:
				skipped = 0
			default:
				skipped = row.Skipped + 1
			}
		}
	}), nil
}

// traceOf returns a trace whose frames come from the core, while somebody listens.
func (c *Controller) traceOf(bus string) *wire.Trace {
	return &wire.Trace{Source: func(pass func(wire.Frame)) (stop func()) {
		return c.follow(core.Listen{Bus: bus}, func(frame any) { pass(frame.(wire.Frame)) })
	}}
}

// follow hands on what the core sends for a call, until stop. After a failure it goes on with the next core.
// Take must not wait.
func (c *Controller) follow(request any, take func(any)) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	call, _ := c.open(ctx, request) // before it returns, so that nothing is missed from now on
	go func() {
		for {
			drain(ctx, call, take)
			select {
			case <-time.After(core.BeatTime):
				call, _ = c.open(ctx, request)
			case <-c.ended:
				return
			case <-ctx.Done():
				return
			}
		}
	}()
	return stop
}

func drain(ctx context.Context, call *link.Call, take func(any)) {
	if call == nil {
		return
	}
	defer call.Close()
	for v, err := call.Receive(ctx); err == nil; v, err = call.Receive(ctx) {
		take(v)
	}
}
