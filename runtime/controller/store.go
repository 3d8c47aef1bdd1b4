package controller

import (
	"cmp"
	"context"
	"errors"
	"time"

	"takt/runtime/datadir"
	"takt/runtime/internal/core"
	"takt/runtime/project"
	"takt/runtime/record"
	"takt/runtime/retain"
	"takt/runtime/sources"
	"takt/scan"
)

// Names in the data folder.
const (
	RetainedFile = "retained.db"
	RecorderDir  = "recorder"
)

// OpenStore loads retained memory, and readies the recorder. Without it, nothing is stored.
// It comes before Run, once the data folder is this process's own.
func (c *Controller) OpenStore(dir datadir.Dir, recordFile string) (err error) {
	c.flightDir, c.storing = dir.Path(RecorderDir), c.Build().Store
	if c.writer, err = record.NewWriter(record.Options{Dir: c.flightDir, Limit: c.storing.Recorder, File: recordFile}, c.opts.Journal); err != nil {
		return err
	}
	if c.opts.Sim {
		c.retained = retain.OpenCopy(dir.For(true).Path(RetainedFile), dir.Path(RetainedFile), c.opts.Journal)
	} else {
		c.retained = retain.Open(dir.Path(RetainedFile), c.opts.Journal)
	}
	if c.retained.Lost() {
		c.stopFirst("lost retained memory")
	}
	c.chosen.open(dir, c.opts.Sim)
	c.openProduction(dir)
	return nil
}

// beginStoring returns the function that takes the last cycle's values.
func (c *Controller) beginStoring() (end func() error) {
	if c.retained == nil {
		return func() error { return nil }
	}
	stopRetaining := Following(c, func(b *project.Build) time.Duration { return b.Store.RetainWithin }, func(within time.Duration) func() error {
		return c.retained.Follow(&c.image, within)
	})
	stopKeeping := c.keeper.run()
	return func() error {
		defer c.writer.Close()
		return errors.Join(stopRetaining(), stopKeeping())
	}
}

// followStore turns the flight recorder on or off, or gives it another size.
func (c *Controller) followStore(store project.Store) {
	if c.writer == nil || store.Recorder == c.storing.Recorder {
		return
	}
	c.storing = store
	c.writer.SetFlight(c.flightDir, store.Recorder)
	_, _ = ask[any](context.Background(), c, core.Record{Segment: c.writer.SegmentSize()}) // a new core is told at its start
}

// restoreFor returns the stored values of the memory that a reload brings.
func (c *Controller) restoreFor(old, next *scan.Layout) []scan.Assignment {
	if c.retained == nil {
		return nil
	}
	c.Look(c.retained.Take)
	return c.retained.Restore(old, next)
}

// Retained lists the stored values. With purge, those that no retained tag has are forgotten first.
func (c *Controller) Retained(purge bool, who string) (_ []retain.Entry, err error) {
	if c.retained == nil {
		return nil, errors.New("this controller stores nothing")
	}
	c.changing.Lock()
	defer c.changing.Unlock()
	if c.Look(c.retained.Take); purge {
		err = c.retained.Purge(c.Build().Layout)
		c.opts.Journal.Event(scan.Event{Kind: scan.Written, Source: "retain", Message: "unused values purged", Who: who})
	}
	return c.retained.List(c.Build().Layout), err
}

// recording returns this run so far.
func (c *Controller) recording(ctx context.Context) (*record.Recording, error) {
	if c.flightDir == "" || c.Build().Store.Recorder == 0 {
		return nil, errors.New("this needs the flight recorder, which takt.yaml turns off under store")
	}
	last, err := askInTurn[core.Recorded](ctx, c, core.Flush{})
	if err != nil {
		return nil, err
	}
	r, err := record.Open(c.flightDir)
	if err != nil || !r.Has(last.Run, last.Cycles) {
		return nil, errors.New("the flight recorder is behind, or cannot write; see the alarms")
	}
	return r.LastRun(), nil
}

// Why explains a tag's value after a cycle, or now for 0.
func (c *Controller) Why(ctx context.Context, tag string, cycle uint64) (record.Reason, error) {
	if _, _, err := c.Find(tag); err != nil && cycle == 0 {
		return record.Reason{}, err
	}
	c.replaying.Lock()
	defer c.replaying.Unlock()
	r, err := c.recording(ctx)
	if err != nil {
		return record.Reason{}, err
	}
	return r.Why(tag, cycle)
}

// rehearsal is how far back Rehearse goes.
const rehearsal = 5 * time.Minute

// Rehearse runs edits against the recorded inputs of the last minutes, or since the last reload.
// How the machine would have answered to other outputs is not modelled.
func (c *Controller) Rehearse(ctx context.Context, edits []sources.File) (record.Result, error) {
	files, err := c.Files().With(edits)
	if err != nil {
		return record.Result{}, err
	}
	c.replaying.Lock()
	defer c.replaying.Unlock()
	reloaded := c.reloadedAt.Load()
	r, err := c.recording(ctx)
	if err != nil {
		return record.Result{}, err
	}
	from := max(reloaded, r.Last()-min(r.Last(), uint64(rehearsal/c.Build().Cycle))) + 1
	return r.Replay(ctx, record.Replay{From: cmp.Or(r.Nearest(from), r.Last()), With: files})
}
