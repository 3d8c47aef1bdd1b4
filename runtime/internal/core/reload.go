package core

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs"
	"takt/runtime/field"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/runtime/record"
	"takt/scan"
)

// reload works beside the scan. The shell sends one at a time, and only what it has loaded within the limits.
func (c *core) reload(r Reload) (Reloaded, error) {
	swap, change, err := c.compile(r)
	if err != nil {
		return Reloaded{}, err
	}
	if swap.rewiring, err = c.field.Rewire(swap.build.Project, swap.build.Layout); err != nil {
		return Reloaded{}, diag.List{{File: project.File, Message: err.Error()}}
	}
	reply := c.submit(swap)
	if errors.Is(reply.Err, link.ErrEnded) {
		return Reloaded{}, reply.Err
	} else if reply.Err != nil {
		swap.rewiring.Abort()
		return Reloaded{}, withOffline(programs.Refusal(reply.Err), swap.rewiring, swap.build)
	}
	c.field.Prefer(swap.build.Set.Reads())
	wiring := slices.Concat(reply.Effects.Wiring, c.finishRewiring(swap.rewiring))
	return Reloaded{change.Reports(reply), reply.Effects.Memory, wiring, swap.cycle}, nil
}

func (c *core) compile(r Reload) (*request, *programs.Change, error) {
	if c.beginLongWork != nil {
		defer c.beginLongWork()()
	}
	running := c.build.Load()
	next, err := project.Load(r.Sources, running)
	if err != nil {
		return nil, nil, err
	}
	change, err := next.Set.ReplaceAndReset(running.Set, func(name string) bool { return slices.Contains(r.Cold, name) }, r.Reset)
	if err != nil {
		return nil, nil, diag.Problems(err)
	}
	change.Version.Retained = next.Layout.Resolve(r.Retained)
	return &request{
		Request: scan.Request{Action: scan.Reload, Version: &change.Version, Who: r.Who},
		build:   next, recorded: record.PrepareReload(next, r.Cold, change.Version.Retained, r.Reset...),
	}, change, nil
}

// finishRewiring follows a reload that the engine has accepted. It returns lines for the report.
func (c *core) finishRewiring(r *field.Rewiring) []string {
	unconfirmed := r.Finish(func() {
		if site := c.field.Site; site.Bench != nil || site.Remote != nil {
			_ = c.shell.Tell(context.Background(), Unwired{}) // with no shell, the core is ending
		}
	})
	notes := offline(r)
	if unconfirmed != nil {
		warning := "these outputs may still be on, since no device has confirmed their safe values: " + strings.Join(unconfirmed, " ")
		c.events.Event(scan.Event{Kind: scan.AlarmRaised, Source: "reload", Key: "unconfirmed", Message: warning})
		c.events.Event(scan.Event{Kind: scan.AlarmCleared, Source: "reload", Key: "unconfirmed"}) // it waits to be acknowledged
		notes = append(notes, warning)
	}
	return notes
}

func offline(r *field.Rewiring) (notes []string) {
	for _, name := range slices.Sorted(maps.Keys(r.Offline)) {
		notes = append(notes, fmt.Sprintf("%s is not online: %s", name, r.Offline[name]))
	}
	return notes
}

// withOffline adds to a refusal what is its likely cause.
func withOffline(refusal diag.List, r *field.Rewiring, next *project.Build) diag.List {
	for _, name := range slices.Sorted(maps.Keys(r.Offline)) {
		refusal.Addf(project.File, next.Device(name).Line, "%s was not online for the trial: %s", name, r.Offline[name])
	}
	return refusal
}
