// Package core is the real-time process of "takt run": the scan, the programs and the drivers.
//
// It does only bounded work, touches no disk, and never waits for the shell, which is package
// controller with all that serves it. The two meet only in the calls of messages.go.
package core

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"takt/runtime/field"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/runtime/realtime"
	"takt/runtime/record"
	"takt/runtime/sim"
	"takt/scan"
)

// Options are for a core that shares its process with the shell, as in a test.
type Options struct {
	Clock scan.Clock // nil is the kernel's
	Bench *sim.Bench // the simulators, which it then reaches without the link

	ownsProcess bool
}

type core struct {
	Options
	shell  *link.Peer
	events *events
	beats  beats
	end    context.CancelFunc
	ending context.Context
	ran    chan error

	// These are set before the shell hears Ready.
	build    atomic.Pointer[project.Build] // the one that runs
	engine   *scan.Engine
	mirror   *scan.Mirror
	field    *field.Field
	recorder *record.Recorder // the scan's own; nil if nothing is recorded

	beginLongWork func() (end func()) // nil unless it owns its process

	requests chan *request
	batches  chan *batch
	probes   chan *probe
	ended    chan struct{}
	outcomes outcomes
	rows     rows
	archiver archiver
	trends   trends
	shown    shown

	holdCalls chan *holdCall

	alarmCounts        atomic.Pointer[scan.AlarmCounts]
	missing            atomic.Pointer[[]string]
	lateness, scanTime scan.Histogram
	missed             atomic.Uint64
}

// Serve runs what the shell asks for. When the context ends, or the shell goes, the outputs go safe.
// It returns after that, once the link is closed. The error is one that the shell has not been told.
func Serve(ctx context.Context, conn io.ReadWriteCloser, opts Options) error {
	c := &core{
		Options: opts, events: newEvents(), ran: make(chan error, 1),
		requests: make(chan *request, 256), batches: make(chan *batch, 64), probes: make(chan *probe, 64), ended: make(chan struct{}),
		holdCalls: make(chan *holdCall, 64),
	}
	c.beats.origin = time.Now()
	c.rows.items, c.archiver.items = make(chan *sized[cycleRows], 16384), make(chan *sized[Frame], 4096)
	c.ending, c.end = context.WithCancel(ctx)
	defer c.end()
	var linked, running sync.WaitGroup
	linked.Add(1)
	c.shell = link.NewPeer(conn, func(ctx context.Context, request any, call *link.Call) (any, error) {
		linked.Wait()
		if run, ok := request.(Run); ok {
			running.Add(1)
			defer running.Done()
			return nil, c.run(ctx, run, call)
		}
		return c.answer(ctx, request, call)
	})
	linked.Done()
	go c.beat()
	c.awaitEnd(ctx)
	running.Wait()
	select {
	case err := <-c.ran:
		return err
	default:
		return nil
	}
}

// awaitEnd gives a shell a moment to take the last values after a signal, but a stalled one no more than that.
func (c *core) awaitEnd(signalled context.Context) {
	const patience = 5 * time.Second
	defer c.shell.Close()
	select {
	case <-c.shell.Closed():
		return
	case <-signalled.Done():
	}
	select {
	case <-c.shell.Closed():
	case <-c.ended:
		select {
		case <-c.shell.Closed():
		case <-time.After(patience):
		}
	}
}

func (c *core) answer(ctx context.Context, request any, call *link.Call) (any, error) {
	switch r := request.(type) {
	case End:
		c.end()
		return nil, nil
	case Request:
		defer c.events.send(ctx, c.shell) // the log is to show a request by the time it is answered
		return c.request(r)
	case Batch:
		return nil, c.batch(r)
	case Hold:
		return nil, c.hold(r)
	case Await:
		return nil, c.outcomes.await(ctx, r.Seq)
	case Reload:
		defer c.events.send(ctx, c.shell)
		return c.reload(r)
	case Alarms:
		c.alarmCounts.Store(&r.Counts)
		return nil, nil
	case Look:
		return c.changes(), nil
	case Measure:
		return c.figures(), nil
	case Read:
		return c.read(ctx, r.Variables)
	case Record:
		return nil, c.record(ctx, r.Segment)
	case Flush:
		return c.flush(ctx)
	case Sample:
		return nil, c.sample(ctx, r.Names, call)
	case Listen:
		return nil, c.listen(ctx, r.Bus, call)
	case Borrow:
		return nil, c.lend(ctx, r.Bus, call)
	case ReadSettings:
		return c.field.Settings(ctx, r.Device)
	}
	return nil, fmt.Errorf("the core does not know the call %T", request)
}

// run ends with the shell's call, and so with the shell.
func (c *core) run(ctx context.Context, r Run, call *link.Call) error {
	defer context.AfterFunc(ctx, c.end)()
	build, err := project.Load(r.Sources, nil)
	if err != nil {
		close(c.ended)
		return err
	}
	if c.ownsProcess {
		c.beginLongWork = realtime.TuneRuntime(r.Realtime, build.Cycle)
	}
	c.prepare(build, r)
	c.beginRecording(build, r)
	go c.events.deliver(c.shell)
	go func() { _ = call.Send(Ready{}) }() // a shell that has gone ends the scan
	err = c.scan(r)
	c.endRecording()
	if c.events.flush(c.shell); ctx.Err() != nil && r.Simulated {
		c.ran <- errOrphaned // the simulators have gone with it
	} else if ctx.Err() != nil {
		c.ran <- errors.Join(errOrphaned, err)
	}
	return err
}

var errOrphaned = errors.New("the shell has gone, so the core has ended")

func (c *core) prepare(build *project.Build, r Run) {
	build.Set.Measure()
	c.build.Store(build)
	c.alarmCounts.Store(&r.Alarms)
	version := build.Set.Version()
	version.Retained = build.Layout.Resolve(r.Retained)
	c.engine, c.mirror = scan.NewEngine(version), scan.NewMirror(build.Layout)
	site := field.Site{Dir: r.Dir, Bench: c.Bench}
	if r.Simulated && c.Bench == nil {
		site.Remote = remoteBench{c.shell}
	}
	c.field = field.NewAt(site, build.Project, build.Layout, observer{c.events, &c.outcomes})
	c.field.Prefer(build.Set.Reads())
	c.requests = make(chan *request, cap(c.requests)+len(r.First))
	for _, first := range r.First {
		if resolved, err := c.resolve(first); err == nil {
			c.requests <- &request{Request: resolved, done: make(chan struct{})}
		}
	}
}

type observer struct {
	*events
	*outcomes
}
