// Package controller is the shell's side of a running project: operators, files, and all that is stored.
// The scan and the drivers run in the core, which it starts and watches; see runtime/internal/core.
package controller

import (
	"cmp"
	"context"
	"errors"
	"os"
	"sync"
	"sync/atomic"

	"takt/runtime/field"
	"takt/runtime/history"
	"takt/runtime/internal/core"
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
	Clock    scan.Clock       // nil is the kernel's; not for a separate core

	// Separate gives the core a process of its own. The binary's main must then begin with RunCore.
	Separate bool
	// Resume is the mode of a core that replaces one which has failed. It is stop if it is empty.
	Resume StartMode
}

// A Controller is one running project. Its methods are safe for all goroutines.
type Controller struct {
	opts    Options
	build   atomic.Pointer[project.Build] // the one that runs; the core has its own copy
	coming  atomic.Pointer[transition]    // nil except during a reload
	reloads reloads
	bench   *sim.Bench // nil unless simulating

	core      atomic.Pointer[session] // nil until the first one is ready, and after one has failed
	started   chan struct{}           // closed when the first one is ready
	ended     chan struct{}
	first     []core.Request // for the first cycle
	locks     []*os.File
	image     image
	pulse     pulse
	driven    driven
	leftovers leftovers
	crashes   crashes

	changing sync.Mutex    // held through a reload
	checking sync.Mutex    // held through a preview, so that editors together take one core at most
	queued   chan struct{} // a place for each call that waits in the core on behalf of a client
	chosen   modeFile

	retained   *retain.Store // these three are nil where nothing is stored
	writer     *record.Writer
	keeper     *keeper
	flightDir  string        // where the flight recorder writes while it is on
	storing    project.Store // as the writer is set
	replaying  sync.Mutex    // held through a replay, for the same reason as checking
	reloadedAt atomic.Uint64 // the cycle
}

// New loads a project. Nothing is opened before Run.
func New(opts Options) (*Controller, error) {
	opts.History = cmp.Or(opts.History, new(history.History))
	c := &Controller{opts: opts, started: make(chan struct{}), ended: make(chan struct{}), queued: make(chan struct{}, 128)}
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
	c.build.Store(build)
	c.image.begin(build)
	c.pulse.begin()
	c.driven.addPrograms(build)
	return c, nil
}

// RunCore does all the work of a process that is the core of a Separate controller. In any other, it does nothing.
func RunCore(ctx context.Context) (isCore bool, err error) {
	if os.Args[0] != core.Name {
		return false, nil
	}
	return true, core.Main(ctx)
}

// Share has a separate core keep some files open, and so their locks. It comes before Run.
func (c *Controller) Share(locks []*os.File) { c.locks = locks }

// Journal returns the alarms and the events.
func (c *Controller) Journal() *journal.Journal { return c.opts.Journal }

// Simulated reports whether the devices are.
func (c *Controller) Simulated() bool { return c.bench != nil }

// Build returns the version that runs.
func (c *Controller) Build() *project.Build { return c.build.Load() }

func (c *Controller) site() field.Site { return field.Site{Dir: c.opts.Dir, Bench: c.bench} }

// Run scans until the context ends. However it ends, the safe values go out before it returns;
// the error says if they did not arrive.
func (c *Controller) Run(ctx context.Context) error {
	if c.bench != nil {
		benchCtx, stop := context.WithCancel(context.WithoutCancel(ctx)) // it must outlast the safe values
		defer stop()
		c.bench.Step(0, 0) // or a driver could read a signal that the plant has not set yet
		go c.opts.Journal.Contain("plant", func() { c.bench.Run(benchCtx) })
	}
	c.noteHistory(c.History().Accept(c.Build().Sources, "start"))
	c.logWarnings(c.Build().Warnings)
	endStoring := c.beginStoring()
	err := c.supervise(ctx)
	close(c.ended)
	return errors.Join(err, endStoring())
}
