package core

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/io/driver"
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
		if problems, isPlaced := errors.AsType[diag.List](err); isPlaced {
			return Reloaded{}, problems
		}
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
	outcome := swap.rewiring.Finish(c.tellUnwired)
	return Reloaded{
		Programs: change.Reports(reply), Memory: reply.Effects.Memory, Cycle: swap.cycle,
		Wiring:  slices.Concat(wentSafe(reply.Effects.Parted, outcome), reply.Effects.Wiring, offline(swap.rewiring.Offline), offline(outcome.Offline)),
		Pending: labels(outcome.Pending), Abandoned: labels(outcome.Abandoned),
	}, nil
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
		build:   next, holds: r.Holds, recorded: record.PrepareReload(next, r.Cold, change.Version.Retained, r.Reset...),
	}, change, nil
}

func (c *core) tellUnwired() {
	if site := c.field.Site; site.Bench != nil || site.Remote != nil {
		_ = c.shell.Tell(context.Background(), Unwired{}) // with no shell, the core is ending
	}
}

// wentSafe names only the outputs that their devices have confirmed.
func wentSafe(parted []string, outcome field.Outcome) []string {
	for _, l := range slices.Concat(outcome.Pending, outcome.Abandoned, outcome.Untouched) {
		parted = slices.DeleteFunc(parted, func(name string) bool { return name == l.Name })
	}
	if len(parted) == 0 {
		return nil
	}
	return []string{"these outputs went safe at their old places: " + strings.Join(parted, " ")}
}

func labels(leftovers []driver.Leftover) (all []string) {
	for _, l := range leftovers {
		all = append(all, l.Label())
	}
	return all
}

func offline(problems map[string]string) (notes []string) {
	for _, name := range slices.Sorted(maps.Keys(problems)) {
		notes = append(notes, fmt.Sprintf("%s is not online: %s", name, problems[name]))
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
