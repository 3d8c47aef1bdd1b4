package controller

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"takt/internal/diag"
	"takt/runtime/internal/core"
	"takt/scan"
)

// A Reading is a tag or a program's variable, as people see it.
type Reading struct {
	Value   scan.Value `json:"value"`
	Quality string     `json:"quality"`
	Unit    string     `json:"unit"`
	Forced  bool       `json:"forced"`

	Unconfirmed bool `json:"unconfirmed,omitempty"` // the device is overdue in taking the value

	Tag string `json:"tag,omitempty"` // for a signal, the tag behind it
}

// An UnknownError says that a name stands for nothing.
type UnknownError struct{ error }

// Find looks up a tag, by its name or by a signal.
func (c *Controller) Find(name string) (scan.ID, *scan.Tag, error) {
	build := c.Build()
	if id, ok := build.Layout.Lookup(name); ok {
		return id, build.Layout.Tag(id).Called(name), nil
	}
	if _, err := build.Set.Watch(name); err == nil {
		return 0, nil, fmt.Errorf("%s is a program's variable, which only the program changes; use a tag under memory", name)
	}
	return 0, nil, c.unknown(name)
}

func (c *Controller) unknown(name string) error {
	build := c.Build()
	owner, rest, _ := strings.Cut(name, ".")
	if d := build.Device(owner); d != nil && d.Absent[rest] != "" {
		return UnknownError{fmt.Errorf("%s is not available: %s", name, d.Absent[rest])}
	}
	switch err := build.Set.Namespace().Check(name); {
	case err == nil:
		return UnknownError{fmt.Errorf("%s is a group of tags; name one of them", name)}
	case strings.Contains(name, "[") && !strings.Contains(name, "*") && !build.Set.Has(owner):
		return UnknownError{err}
	}
	return UnknownError{fmt.Errorf("unknown tag %s%s", name, diag.Suggest(name, c.names()))}
}

// names lists all that can be read.
func (c *Controller) names() []string {
	build := c.Build()
	var names []string
	for name, id := range build.Layout.Named() {
		if build.Layout.Tag(id).Kind != scan.CommandTag {
			names = append(names, name)
		}
	}
	return append(names, build.Set.Variables()...)
}

// Expand replaces each pattern with *, and each group such as meter.a, by the names that it covers.
func (c *Controller) Expand(patterns []string) ([]string, error) {
	build, all := c.Build(), sync.OnceValue(c.names)
	var names []string
	for _, pattern := range patterns {
		id, isTag := build.Layout.Lookup(pattern)
		_, err := build.Set.Watch(pattern)
		switch owner, _, _ := strings.Cut(pattern, "."); {
		case isTag && build.Layout.Tag(id).Kind == scan.CommandTag:
			return nil, fmt.Errorf("%s is a command, and has no value", pattern)
		case isTag, err == nil && !strings.Contains(pattern, "*"):
			names = append(names, pattern)
			continue
		case !slices.ContainsFunc(all(), scan.Matcher(pattern)):
			if build.Set.Has(owner) && build.Device(owner) == nil && err != nil {
				return nil, UnknownError{err}
			}
			return nil, c.unknown(pattern)
		}
		covers := scan.Matcher(pattern)
		names = append(names, slices.DeleteFunc(slices.Clone(all()), func(name string) bool { return !covers(name) })...)
	}
	return names, nil
}

// Values reads tags, all from one cycle, and variables. A name that a reload has removed has no value.
func (c *Controller) Values(ctx context.Context, names []string) (map[string]Reading, error) {
	readings := make(map[string]Reading, len(names))
	build := c.Build()
	ids, samples := make([]scan.ID, 0, len(names)), make([]scan.Sample, len(names))
	var tags, variables []string
	for _, name := range names {
		if id, ok := build.Layout.Lookup(name); ok {
			ids, tags = append(ids, id), append(tags, name)
		} else {
			variables = append(variables, name)
		}
	}
	forced := map[scan.ID]bool{}
	c.Look(func(v *scan.View) {
		for _, f := range v.Forces {
			forced[f.Tag] = true
		}
		for i, id := range ids {
			samples[i] = v.Sample(id)
		}
	})
	for i, id := range ids {
		t := build.Layout.Tag(id)
		r := Reading{Value: samples[i].Value, Quality: samples[i].Quality.String(), Unit: t.Unit, Forced: forced[id], Unconfirmed: c.Unconfirmed(id)}
		if tags[i] != t.Name {
			r.Tag = t.Name
		}
		readings[tags[i]] = r
	}
	for batch := range slices.Chunk(variables, variablesPerCycle) {
		if err := c.readVariables(ctx, batch, readings); err != nil {
			return nil, err
		}
	}
	return readings, nil
}

// Unconfirmed reports whether a device is overdue in taking an output or a kept setting.
// That is the driver's knowledge, as of the last Look.
func (c *Controller) Unconfirmed(id scan.ID) bool {
	_, found := slices.BinarySearch(c.image.marks.Load().unconfirmed, id)
	return found
}

// variablesPerCycle bounds the work that one client can put on the scan.
const variablesPerCycle = 200

func (c *Controller) readVariables(ctx context.Context, names []string, readings map[string]Reading) error {
	values, err := askInTurn[core.Values](ctx, c, core.Read{Variables: names})
	if errors.Is(err, errNoCore) { // they have no value until there is a new one
		values.All, err = make([]core.Value, len(names)), nil
	}
	for i, v := range values.All {
		switch {
		case !v.Exists:
			readings[names[i]] = Reading{Quality: scan.None.String()}
		case v.Err != nil:
			return UnknownError{v.Err}
		default:
			readings[names[i]] = Reading{Value: v.Value, Quality: scan.Good.String()}
		}
	}
	return err
}

// Look calls fn with the image of the latest cycle. It must be brief, and keep none of the view's slices.
func (c *Controller) Look(fn func(v *scan.View)) { c.image.Read(fn) }

// withSignal adds the signal to an event of a tag. It goes in the message, since others rely on the source.
func (c *Controller) withSignal(e scan.Event) scan.Event {
	layout := c.Build().Layout
	if id, isTag := layout.Find(e.Source); isTag && e.Message != "" {
		if t := layout.Tag(id); t.Signal != "" && !strings.Contains(e.Message, t.Label()) {
			e.Message += " (" + t.Signal + ")"
		}
	}
	return e
}
