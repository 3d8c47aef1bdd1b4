package controller

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"

	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/runtime/record"
	"takt/runtime/sim"
	"takt/scan"
)

// A session is the life of one core.
type session struct {
	*link.Peer
	c    *Controller
	kill func()        // does nothing for a core in this process
	gone chan struct{} // closed when the core is
	fate error         // how its process ended

	scanning atomic.Bool

	mu     sync.Mutex
	alarms scan.RaisedAlarms // by this core
}

func (c *Controller) startCore() (*session, error) {
	s := &session{c: c, kill: func() {}, gone: make(chan struct{}), alarms: scan.RaisedAlarms{}}
	var conn io.ReadWriteCloser
	var wait func() error
	if c.opts.Separate {
		cmd, ours, err := core.Spawn(c.locks)
		if err != nil {
			return nil, fmt.Errorf("the core cannot be started: %w", err)
		}
		conn, wait, s.kill = ours, cmd.Wait, func() { _ = cmd.Process.Kill() } // it may have ended
	} else {
		ours, theirs := net.Pipe()
		conn, wait = ours, func() error {
			return core.Serve(context.Background(), theirs, core.Options{Clock: c.opts.Clock, Bench: c.bench})
		}
	}
	c.pulse.follow(s)
	s.Peer = link.NewPeer(conn, s.answer)
	go func() {
		defer close(s.gone)
		s.fate = wait()
	}()
	return s, nil
}

func (s *session) answer(ctx context.Context, request any, call *link.Call) (any, error) {
	defer s.c.Journal().Recover("controller")
	switch r := request.(type) {
	case core.Beat:
		for v, err := call.Receive(ctx); err == nil; v, err = call.Receive(ctx) {
			s.notePulse(v.(core.Pulse))
		}
	case core.Events:
		s.noteEvents(r.All)
	case record.Piece:
		return s.c.writer.Take(r), nil
	case core.Dial:
		return nil, s.c.serveSimulated(ctx, r, call)
	case core.Locate:
		return s.c.bench.Offer(&project.Bus{Name: r.Bus})
	case core.Unwired:
		s.c.coming.Load().onBench((*sim.Change).Commit)
	}
	return nil, nil
}

func (s *session) notePulse(p core.Pulse) {
	s.scanning.Store(p.Scanning)
	s.c.pulse.note(s, p)
}

func (s *session) noteEvents(events []core.Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.alarms == nil {
		return // its alarms have been cleared
	}
	for _, e := range events {
		s.c.Journal().EventAt(s.c.withSignal(e.Event), e.Time)
		s.alarms.Follow(&e.Event)
		s.c.leftovers.follow(e.Event)
	}
}

// clearAlarms is for a core that has failed. The next one raises those whose cause is still there.
func (s *session) clearAlarms() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for alarm := range s.alarms {
		s.c.Journal().Event(scan.Event{Kind: scan.AlarmCleared, Source: alarm.Source, Key: alarm.Key})
	}
	s.alarms = nil
}

// ErrEnded is the answer to a request that came too late.
var ErrEnded = link.ErrEnded

var errNoCore = errors.New("the core has failed, and is being started again; try again in a moment")

// session returns the core that runs. It waits for the first one only: a wish from before a failure
// must not be carried out after it.
func (c *Controller) session(ctx context.Context) (*session, error) {
	select {
	case <-c.started:
	case <-c.ended:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if s := c.core.Load(); s != nil {
		return s, nil
	}
	return nil, c.explain(link.ErrClosed)
}

func (c *Controller) explain(err error) error {
	switch {
	case !errors.Is(err, link.ErrClosed):
		return err
	case c.crashes.ending.Load():
		return ErrEnded
	}
	return errNoCore
}

// ask makes a call to the core.
func ask[T any](ctx context.Context, c *Controller, request any) (result T, err error) {
	s, err := c.session(ctx)
	if err == nil {
		result, err = link.Ask[T](ctx, s.Peer, request)
	}
	return result, c.explain(err)
}

// askInTurn is ask for what any number of clients may want at once.
func askInTurn[T any](ctx context.Context, c *Controller, request any) (result T, err error) {
	select {
	case c.queued <- struct{}{}:
		defer func() { <-c.queued }()
		return ask[T](ctx, c, request)
	case <-ctx.Done():
		return result, context.Cause(ctx)
	}
}

// open makes a call that lasts, and waits until the core says that it is Ready.
func (c *Controller) open(ctx context.Context, request any) (*link.Call, error) {
	s, err := c.session(ctx)
	if err != nil {
		return nil, err
	}
	call := s.Open(request)
	if _, err := call.Receive(ctx); err != nil {
		call.Close()
		return nil, c.explain(err)
	}
	return call, nil
}
