// Package service is all that "takt run" starts: the controller, and what serves it to the world.
package service

import (
	"context"
	"fmt"
	"net"
	"sync"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/history"
	"takt/runtime/journal"
	"takt/runtime/systemd"
	"takt/runtime/watch"
	"takt/runtime/web"
	"takt/scan"
)

// Options say how to run a project.
type Options struct {
	controller.Options
	Listener
	DataDir datadir.Dir
	Start   controller.StartMode // run, if it is empty
	Watch   bool
	Record  string // a file for the whole run
	// Serving is told the link that logs the engineer in, unless systemd would keep it in its journal.
	Serving func(link string)
	// ServingPanel is told the panel's link after that, unless it is nil. That link logs in as an operator, since it ends up on the shop floor.
	ServingPanel func(link string)
}

// Run returns when the context ends and the outputs are safe. No bus is opened before
// everything that could fail has succeeded.
func Run(ctx context.Context, opts Options) error {
	if opts.Sim {
		opts.Journal.MarkSimulated()
	}
	var unreadable error
	opts.History, unreadable = history.Open(opts.DataDir.Path("history"))
	c, err := controller.New(opts.Options)
	if err != nil {
		return err
	}
	hold, err := opts.DataDir.Hold(opts.Dir)
	if err != nil {
		return err
	}
	defer hold.Release()
	c.Share(hold.Files)
	defer opts.Journal.Keep(opts.DataDir.Path(journal.EventFile))()
	if unreadable != nil {
		opts.Journal.Event(scan.Event{Kind: scan.Warning, Source: "history", Message: unreadable.Error()})
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	listener, at, err := opts.open()
	if err != nil {
		return err
	}
	defer listener.Close()
	if err := c.OpenStore(opts.DataDir, opts.Record); err != nil {
		return err
	}
	c.ComeUpIn(opts.Start)
	if opts.Watch {
		w, err := watch.New(opts.Dir)
		if err != nil {
			return fmt.Errorf("cannot watch the project's files: %w", err)
		}
		go w.Run(ctx, func() {
			defer opts.Journal.Recover("reload")
			_, _ = c.Reload("--watch") // it logs its own result
		})
	}
	stopServing, err := servePlant(c, opts.Dir)
	if err != nil {
		return err
	}
	defer stopServing()
	defer serve(c, opts, listener, at)()
	defer report(ctx, c)()
	go logWaiting(ctx, c)
	return c.Run(ctx)
}

// report keeps systemd informed. The end waits for the last message, which a quick exit would lose.
func report(ctx context.Context, c *controller.Controller) (end func()) {
	ctx, cancel := context.WithCancel(ctx)
	var reporting sync.WaitGroup
	reporting.Go(func() {
		defer c.Journal().Recover("systemd")
		systemd.Report(ctx, c)
	})
	return func() { cancel(); reporting.Wait() }
}

func serve(c *controller.Controller, opts Options, listener net.Listener, at datadir.Address) (stop func()) {
	tokens, stopAnnouncing := announce(opts, at)
	people := opts.DataDir.FollowPeople(func(err error) { opts.Journal.Trouble("controller", "the personal tokens cannot be read", err) })
	server := api.NewServer(c, api.Config{URL: at.URL, Tokens: opts.DataDir.Follow(tokens), People: people, Hosts: opts.hosts(), Page: web.Handler()})
	go func() { _ = server.Serve(listener) }() // it ends with Close
	opts.Journal.Event(scan.Event{Kind: scan.ModeChanged, Source: "controller", Message: fmt.Sprintf("running with a cycle of %v, at %s", c.Build().Cycle, at.URL)})
	if systemd.Supervised() {
		opts.Journal.Event(scan.Event{Kind: scan.Info, Source: "controller", Message: "takt token prints the link to the page"})
	} else {
		go func() { // their reader may be stuck
			if opts.Serving(api.Link(at.URL, tokens.Engineer)); opts.ServingPanel != nil {
				opts.ServingPanel(api.PanelLink(at.URL, tokens.Operator))
			}
		}()
	}
	return func() { stopAnnouncing(); _ = server.Close() }
}
