package controller

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"takt/internal/production"
	"takt/runtime/datadir"
	"takt/runtime/project"
	"takt/scan"
)

// A keeper stores the rows of the logs and the samples of the archive.
type keeper struct {
	*production.Store
	c      *Controller
	began  time.Time
	series []production.Series // of the core's last frame

	declaring   sync.Mutex
	declared    []scan.Log
	hasDeclared bool
}

func (c *Controller) openProduction(dir datadir.Dir) {
	c.keeper = &keeper{c: c, began: time.Now()}
	c.keeper.Store = production.Open(string(dir.For(c.opts.Sim)), c.keeper.tell)
	c.image.produced = c.keeper.take
	c.retained.Await(c.keeper.secureRows)
}

// Data reads the logs and the archive.
func (c *Controller) Data() production.Reader {
	if c.keeper == nil {
		return production.Reader{Dir: string(datadir.Of(c.opts.Dir, "").For(c.opts.Sim))}
	}
	if c.keeper.declare(); c.keeper.Logs.IsRedeclared() {
		_ = c.keeper.flushRows() // it raises its own alarm
	}
	c.Look(func(*scan.View) {})
	return c.keeper.Reader()
}

// FlushData puts all rows and samples so far on disk, for those who read the files.
func (c *Controller) FlushData() error {
	if c.keeper == nil {
		return nil
	}
	c.Look(func(*scan.View) {})
	return errors.Join(c.keeper.flushRows(), c.keeper.flushSamples())
}

// ArchiveNames lets a tag be found in the archive by any of its names.
func ArchiveNames(layout *scan.Layout, listed []project.Archived) production.Names {
	isListed := func(covers func(string) bool) bool {
		return slices.ContainsFunc(listed, func(t project.Archived) bool { return covers(t.Name) || covers(t.Tag) })
	}
	return production.Names{IsListed: isListed, Matcher: scan.Matcher, Others: func(name string) []string {
		id, ok := layout.Lookup(name)
		if !ok {
			return nil
		}
		return append([]string{layout.Tag(id).Name}, layout.SignalsOf(id)...)
	}}
}

func (k *keeper) tell(n production.Notice) {
	if !n.IsLoss {
		k.c.Journal().Event(scan.Event{Kind: scan.Warning, Source: n.Source, Message: n.Message})
		return
	}
	k.c.Journal().Trouble(n.Source, "data is missing", errors.New(n.Message))
	k.c.Journal().Trouble(n.Source, "data is missing", nil) // it waits to be acknowledged
}

// declare passes on the project's logs, if they have changed.
func (k *keeper) declare() {
	k.declaring.Lock()
	defer k.declaring.Unlock()
	logs := k.c.Build().Logs
	if k.hasDeclared && slices.EqualFunc(logs, k.declared, scan.Log.Equal) {
		return
	}
	k.declared, k.hasDeclared = logs, true
	k.Logs.Declare(logsToStore(logs))
}

func (k *keeper) flushRows() error {
	k.declare()
	err := k.Logs.Flush()
	k.c.Journal().Trouble("logs", "rows are not being stored", err)
	return err
}

// secureRows comes before each write of retained memory. A disk that refuses the rows does not hold that up,
// as long as the next start will know that they are missing.
func (k *keeper) secureRows() error {
	if err := k.flushRows(); errors.Is(err, production.ErrUnnoted) {
		return production.ErrUnnoted
	}
	return nil
}

func (k *keeper) flushSamples() error {
	err := k.Archive.Flush(production.Limits(k.c.Build().Archive.Bounds))
	k.c.Journal().Trouble("archive", "samples are not being stored", err)
	return err
}

// lookEvery is how often the shell fetches from the core, or 0 if there is nothing to fetch.
func lookEvery(b *project.Build) time.Duration {
	switch {
	case len(b.Logs) > 0:
		return min(b.Store.RetainWithin, time.Second) / 2
	case len(b.Archive.Tags) > 0:
		return time.Second / 2
	}
	return 0
}

// run returns the function that stores the rest. Retained memory must have ended by then.
func (k *keeper) run() (end func() error) {
	stop := Following(k.c, lookEvery, k.follow)
	return func() error {
		return errors.Join(stop(), k.Logs.Close(), k.Archive.Close(production.Limits(k.c.Build().Archive.Bounds)))
	}
}

// follow gives each file a goroutine of its own, so that a slow disk holds up neither the other file nor the fetching.
func (k *keeper) follow(every time.Duration) (stop func() error) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	start := func(work func()) { running.Go(func() { k.c.Journal().Contain("logs", work) }) }
	rows := &chore{
		source: "logs", file: k.Logs, flush: k.flushRows, wake: make(chan struct{}, 1),
		settings: func(b *project.Build) (time.Duration, project.Bounds) { return b.Store.RetainWithin / 2, b.Store.Logs },
	}
	samples := &chore{
		source: "archive", file: k.Archive, flush: k.flushSamples, wake: make(chan struct{}, 1),
		settings: func(b *project.Build) (time.Duration, project.Bounds) { return b.Archive.Flush, b.Archive.Bounds },
	}
	start(func() { rows.run(ctx, k, every) })
	start(func() { samples.run(ctx, k, every) })
	start(func() {
		for ticks := time.Tick(every); ctx.Err() == nil; {
			k.c.Look(func(*scan.View) {})
			rows.nudge()
			samples.nudge()
			select {
			case <-ticks:
			case <-ctx.Done():
			}
		}
	})
	return func() error {
		cancel()
		running.Wait()
		return nil
	}
}

// A chore writes one file, and keeps it within its bounds.
type chore struct {
	source string
	file   interface {
		IsCrowded() bool
		Tidy(limits production.Limits, wall time.Time, running time.Duration) (more bool, err error)
	}
	flush    func() error
	settings func(*project.Build) (flushEvery time.Duration, bounds project.Bounds)
	wake     chan struct{}
}

func (c *chore) nudge() {
	select {
	case c.wake <- struct{}{}:
	default:
	}
}

const (
	tidyEvery = 10 * time.Second
	retryIn   = 2 * time.Second
)

func (c *chore) run(ctx context.Context, k *keeper, period time.Duration) {
	var flushed, tidied time.Time
	var failed, untidy bool
	for {
		select {
		case <-c.wake:
		case <-ctx.Done():
			return
		}
		every, bounds := c.settings(k.c.Build())
		if failed {
			every = retryIn
		}
		crowded := !failed && c.file.IsCrowded()
		if crowded || period == 0 || time.Since(flushed) >= every-period/2 {
			flushed, failed = time.Now(), c.flush() != nil
		}
		if period != 0 && (crowded || untidy || time.Since(tidied) >= tidyEvery) {
			more, err := c.file.Tidy(production.Limits(bounds), time.Now(), time.Since(k.began))
			if tidied, untidy = time.Now(), more; more {
				c.nudge()
			}
			if !failed || err == nil { // one alarm is enough
				k.c.Journal().Trouble(c.source, "old data is not being removed", err)
			}
		}
	}
}
