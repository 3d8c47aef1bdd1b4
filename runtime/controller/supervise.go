package controller

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
	"takt/scan"
)

// A crash is a core that ended, or had to be ended, when nobody had asked for that.
type crash struct{ error }

// supervise runs one core after another, until the context ends or they keep failing.
func (c *Controller) supervise(ctx context.Context) error {
	defer c.crashes.ending.Store(true)
	defer context.AfterFunc(ctx, func() { c.crashes.ending.Store(true) })()
	for first := c.first; ; {
		err := c.runCore(ctx, first)
		failure, crashed := errors.AsType[crash](err)
		if !crashed {
			return err
		}
		c.opts.Journal.Event(scan.Event{Kind: scan.Error, Source: "controller", Message: "the core has failed: " + failure.Error()})
		unsafe := c.rescue()
		pause, goOn := c.crashes.note(time.Now())
		if !goOn {
			return errors.Join(fmt.Errorf("the core keeps failing, so Takt ends; the last time, %w", failure.error), unsafe)
		}
		select {
		case <-time.After(pause):
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			return errors.Join(fmt.Errorf("the core has failed: %w", failure.error), unsafe)
		}
		first = c.recover(failure, unsafe)
	}
}

// runCore returns when its core has gone.
func (c *Controller) runCore(ctx context.Context, first []core.Request) error {
	s, err := c.startCore()
	if err != nil {
		return err
	}
	watching, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	if c.opts.Separate {
		go func() { stop(s.watch(watching)) }()
	}
	err = c.converse(ctx, watching, s, first)
	c.core.Store(nil)
	if watching.Err() != nil {
		s.kill()
	}
	s.Close()
	hung := context.Cause(watching)
	stop(nil)
	switch exited := s.awaitExit(); {
	case !exited && err != nil:
		err = crash{fmt.Errorf("%w, and its process does not end", err)}
	case hung != nil && err != nil:
		err = crash{hung}
	case errors.Is(err, link.ErrClosed):
		err = crash{fmt.Errorf("its process has ended (%w)", cmp.Or(s.fate, err))}
	case c.opts.Separate && !c.wasToEnd(ctx):
		err = crash{errors.Join(errors.New("it has ended by itself, or was sent a signal"), err)}
	default:
		return err
	}
	s.clearAlarms()
	c.image.lose(c.Build())
	return err
}

// awaitExit is bounded, since a process can hang in the kernel, as on a USB adapter that was pulled.
func (s *session) awaitExit() bool {
	for range 2 {
		select {
		case <-s.gone:
			return true
		case <-time.After(2 * time.Second):
			s.kill()
		}
	}
	return false
}

// wasToEnd allows for a signal that was sent to both processes, and has reached the core first.
func (c *Controller) wasToEnd(ctx context.Context) bool {
	if c.opts.Cycles != 0 && c.pulse.read().Cycles >= c.opts.Cycles {
		return true
	}
	select {
	case <-ctx.Done():
		return true
	case <-time.After(250 * time.Millisecond):
		return false
	}
}

// converse is the call Run, from its beginning to the last look at the image.
func (c *Controller) converse(ctx, watching context.Context, s *session, first []core.Request) error {
	run := s.Open(c.orders(first))
	if _, err := run.Receive(watching); err != nil {
		return err
	}
	c.image.follow(s, c.Build().Layout)
	c.image.outdate()
	c.core.Store(s)
	go s.tellAlarmCounts(watching)
	c.crashes.began.Do(func() { close(c.started) })
	defer context.AfterFunc(ctx, func() { _ = s.Tell(watching, core.End{}) })() // Receive tells how it went
	_, err := run.Receive(watching)
	c.image.fetchLast(watching)
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (c *Controller) orders(first []core.Request) core.Run {
	select {
	case <-c.started: // a reload that the last core took must be finished
		c.changing.Lock()
		defer c.changing.Unlock()
	default: // one that waits for the first core has the lock
	}
	build := c.Build()
	run := core.Run{Dir: c.opts.Dir, Sources: build.Logic(), Holds: build.Panel().Holds(), First: first, Realtime: c.opts.Realtime, Simulated: c.opts.Sim}
	if c.opts.Cycles != 0 {
		run.Cycles = max(c.opts.Cycles-min(c.opts.Cycles, c.pulse.read().Cycles), 1)
	}
	if c.retained != nil {
		run.Retained = build.Layout.Name(c.retained.Restore(nil, build.Layout))
	}
	if c.writer != nil {
		run.Segment = c.writer.SegmentSize()
	}
	run.Alarms, _ = c.Journal().AlarmCounts()
	c.reloadedAt.Store(0)
	return run
}

// How many of its own ticks the shell waits for a sign of life. It counts ticks and not time,
// so that a stall of the shell, or of the whole machine, is not held against the core.
const (
	silentTicks   = 7
	startingTicks = 100
)

// watch returns why the core must be ended, or nil when the context ends.
func (s *session) watch(ctx context.Context) error {
	var silent, stuck int
	var heard, cycles uint64
	for ticks := time.Tick(core.BeatTime); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-ticks:
		}
		bytes, listening := s.Heard()
		if silent++; bytes != heard || !listening {
			silent, heard = 0, bytes
		}
		pulse := s.c.Pulse()
		if stuck++; pulse.Cycles != cycles || !s.scanning.Load() || !listening {
			stuck, cycles = 0, pulse.Cycles
		}
		switch {
		case silent >= silentTicks && heard > 0 || silent >= startingTicks:
			return fmt.Errorf("it gave no sign of life for %v", time.Duration(silent)*core.BeatTime)
		case time.Duration(stuck)*core.BeatTime > pulse.Patience:
			return fmt.Errorf("its scan stood still for %v", time.Duration(stuck)*core.BeatTime)
		}
		s.c.reviewCrashAlarm()
	}
}
