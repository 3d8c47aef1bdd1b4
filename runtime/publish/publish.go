// Package publish puts a project's tags, alarms and events on an MQTT broker, and takes writes from it.
//
//	mirror -> sampler -> outbox -> sender -> broker
//	                    journal ----^          |
//	next cycle <- writer <---------------------+
package publish

import (
	"cmp"
	"context"
	"sync"
	"time"

	"takt/runtime/controller"
	"takt/runtime/journal"
	"takt/runtime/project"
)

const source = "mqtt"

// The topics after the prefix, besides those that package peer names.
const (
	tagsTopic   = "/tags/"
	setTopic    = "/set/"
	eventsTopic = "/events"
	alarmsTopic = "/alarms"
)

// Start publishes until stop, which gives the last cycle a moment to get out.
// The paths of credentials may be relative to dir. It follows reloads, and waits while the project has no broker.
func Start(c *controller.Controller, dir string) (stop func()) {
	end := controller.Following(c, func(b *project.Build) project.Endpoint { return publishing(b).Endpoint }, func(at project.Endpoint) func() error {
		stop := func() {}
		if at != (project.Endpoint{}) {
			stop = startAt(c, at, dir)
		}
		return func() error { stop(); return nil }
	})
	return func() { _ = end() } // it has no error
}

// publishing returns empty lists for a project that has no broker.
func publishing(b *project.Build) *project.Publishing {
	return cmp.Or(b.Serve.MQTT, new(project.Publishing))
}

// isAt reports whether a version publishes under the same topics as an endpoint.
func isAt(p *project.Publishing, at project.Endpoint) bool {
	return p.Broker.Address == at.Broker.Address && p.Prefix == at.Prefix
}

func startAt(c *controller.Controller, at project.Endpoint, dir string) (stop func()) {
	at.Broker = at.Broker.In(dir)
	out := newOutbox(at.Buffer)
	tags := &sampler{Controller: c, Endpoint: at, out: out}
	writes := newWriter(c, at.Prefix)
	link := newSender(c, at, out, writes.receive)

	ctx, cancel := context.WithCancel(context.Background())
	sending, stopSending := context.WithCancel(context.Background())
	var sampling, rest sync.WaitGroup
	sampling.Go(func() { repeat(ctx, c.Journal(), tags.run) })
	rest.Go(func() { repeat(ctx, c.Journal(), writes.run) })
	rest.Go(func() { repeat(sending, c.Journal(), link.run) })
	return func() {
		cancel()
		sampling.Wait()
		stopSending()
		rest.Wait()
		if publishing(c.Build()).Broker.Address != at.Broker.Address {
			link.trouble(nil) // that broker no longer matters
		}
	}
}

// retryPause is the time between two attempts to connect.
const retryPause = time.Second

// repeat runs a job again whenever it ends or panics, until the context ends.
func repeat(ctx context.Context, j *journal.Journal, job func(context.Context)) {
	for ctx.Err() == nil {
		j.Contain(source, func() { job(ctx) })
		select {
		case <-ctx.Done():
		case <-time.After(retryPause):
		}
	}
}
