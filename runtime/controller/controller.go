// Package controller runs a project: it is the shell of clock, buses and operators around the engine.
package controller

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"takt/runtime/field"
	"takt/runtime/history"
	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/runtime/realtime"
	"takt/runtime/record"
	"takt/runtime/retain"
	"takt/runtime/sim"
	"takt/scan"
)

// Options say how to run a project.
type Options struct {
	Dir      string
	Sim      bool
	Cycles   uint64 // stop after so many; 0 is never
	Realtime realtime.Options
	Fallback bool // run the last accepted version if the files fail the check
	Journal  *journal.Journal
	History  *history.History // nil keeps it in memory
	Clock    scan.Clock       // nil is the kernel's
}

// A Controller is one running project. Its methods are safe for all goroutines.
type Controller struct {
	opts     Options
	build    atomic.Pointer[project.Build] // the one that runs
	engine   *scan.Engine
	mirror   *scan.Mirror
	field    *field.Field
	bench    *sim.Bench // nil unless simulating
	outcomes outcomes

	requests chan *request
	batches  chan *batch
	probes   chan *probe
	ended    chan struct{}
	changing sync.Mutex // held through a reload
	checking sync.Mutex // held through a preview, so that editors together take one core at most
	trends   trends
	chosen   modeFile

	retained   *retain.Store // these three are nil where nothing is stored
	writer     *record.Writer
	recorder   *record.Recorder // the scan's own
	flightDir  string
	replaying  sync.Mutex    // held through a replay, for the same reason as checking
	reloadedAt atomic.Uint64 // the cycle

	missing            atomic.Pointer[[]string] // what the scan's thread was refused
	lateness, scanTime scan.Histogram
	missed             atomic.Uint64
	beats              beats
}

// New loads a project. Nothing is opened before Run.
func New(opts Options) (*Controller, error) {
	opts.History = cmp.Or(opts.History, new(history.History))
	c := &Controller{opts: opts, requests: make(chan *request, 256), probes: make(chan *probe, 64), ended: make(chan struct{})}
	c.batches = make(chan *batch, 64)
	build, err := project.Load(os.DirFS(opts.Dir), nil)
	if err != nil && opts.Fallback {
		build, err = c.fallBack(err)
	}
	if err == nil && opts.Sim {
		c.bench, err = sim.New(build.Project, os.DirFS(opts.Dir), opts.Journal.Event)
	}
	if err != nil {
		return nil, err
	}
	build.Set.Measure()
	c.build.Store(build)
	c.beats.origin = time.Now()
	c.mirror = scan.NewMirror(build.Layout)
	c.field = field.New(build.Project, build.Layout, opts.Dir, c.bench, observer{opts.Journal, &c.outcomes})
	c.field.Prefer(build.Set.Reads())
	return c, nil
}

// Journal returns the alarms and the events.
func (c *Controller) Journal() *journal.Journal { return c.opts.Journal }

// Simulated reports whether the devices are.
func (c *Controller) Simulated() bool { return c.bench != nil }

// Build returns the version that runs. Its programs belong to the scan.
func (c *Controller) Build() *project.Build { return c.build.Load() }

// Run scans until the context ends. However it ends, the safe values go out before it returns;
// the error says if they did not arrive.
func (c *Controller) Run(ctx context.Context) (err error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if c.bench != nil {
		benchCtx, stop := context.WithCancel(context.WithoutCancel(ctx)) // it must outlast the safe values
		defer stop()
		c.bench.Step(0, 0) // or a driver could read a signal that the plant has not set yet
		go c.opts.Journal.Contain("plant", func() { c.bench.Run(benchCtx) })
	}
	c.noteHistory(c.History().Accept(c.Build().Sources, "start"))
	c.logWarnings(c.Build().Warnings)
	loop := &loop{Controller: c, relay: journal.NewRelay(c.opts.Journal)}
	endStoring := loop.beginStoring()
	c.field.Start()
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the scan failed; please report this: %v\n%s", r, debug.Stack())
		}
		close(c.ended)
		out := c.engine.Halt()
		err = errors.Join(err, c.field.Close(out.Writes))
		loop.relay.Send(out.Events)
		loop.relay.Close()
		for !c.mirror.Publish(c.engine) {
			runtime.Gosched()
		}
		err = errors.Join(err, endStoring())
	}()
	loop.run(ctx)
	return nil
}

// A loop is the scan goroutine's own state.
type loop struct {
	*Controller
	relay    *journal.Relay
	in       scan.Input
	answered []*request // their callers wait until the mirror shows the result
}

func (l *loop) run(ctx context.Context) {
	clock := l.opts.Clock
	if clock == nil {
		clock = new(realtime.Clock)
	}
	missing, leave := realtime.Enter(l.opts.Realtime)
	defer leave()
	l.missing.Store(&missing)
	for _, what := range missing {
		l.opts.Journal.Event(scan.Event{Kind: scan.Info, Source: "controller", Message: what})
	}
	pacer := scan.NewPacer(clock, l.Build().Cycle)
	for n := uint64(0); ctx.Err() == nil && (l.opts.Cycles == 0 || n < l.opts.Cycles); n++ {
		tick := pacer.Wait()
		began := clock.Now()
		l.cycle(tick.Time)
		l.scanTime.Record(clock.Now() - began)
		l.lateness.Record(tick.Late)
		l.missed.Add(uint64(tick.Missed))
		l.beats.beat()
		l.serveProbes()
	}
}

func (l *loop) cycle(at time.Duration) {
	now := time.Now()
	l.in = scan.Input{Time: at, Clock: now, Updates: l.field.Collect(now, l.in.Updates[:0]), Requests: l.in.Requests[:0]}
	l.takeBatches()
	earlier, unanswered := len(l.answered), len(l.in.Requests)
	var reload record.Reload
	for range len(l.requests) {
		r := <-l.requests
		if r.build != nil {
			reload = r.recorded
		}
		l.in.Requests, l.answered = append(l.in.Requests, r.Request), append(l.answered, r)
	}
	out := l.engine.Step(&l.in)
	l.field.EndCycle(out.Writes)
	if slices.ContainsFunc(l.in.Requests, func(r scan.Request) bool { return r.Action == scan.Stop }) {
		l.field.Recall()
	}
	l.relay.Send(out.Events)
	for i, reply := range out.Replies[unanswered:] {
		r := l.answered[earlier+i]
		if r.reply = reply; r.build != nil && reply.Err == nil {
			l.build.Store(r.build)
			l.reloadedAt.Store(l.engine.Cycles())
		}
	}
	if l.recorder != nil {
		l.recorder.Cycle(&l.in, reload, out, l.engine, l.Build())
	}
	for _, t := range l.trends.list() {
		t.sample(at, l.Build(), l.engine)
	}
	if l.mirror.Publish(l.engine) {
		for _, r := range l.answered {
			close(r.done)
		}
		clear(l.answered)
		l.answered = l.answered[:0]
	}
}
