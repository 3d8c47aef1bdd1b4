package controller

import (
	"context"
	"fmt"

	"takt/runtime/internal/groups"
	"takt/scan"
)

// A GroupFile has the values of a group of memory, such as a recipe.
type GroupFile struct {
	Name    string `json:"name,omitempty"` // for messages
	Text    string `json:"text"`
	Partial bool   `json:"partial,omitempty"` // the values that it lacks stay as they are
}

// maxGroup bounds the changes that one cycle has to take.
const maxGroup = 10_000

func (c *Controller) group(name string) (*groups.Group, []string, error) {
	names, err := c.Expand([]string{name})
	if err != nil {
		return nil, nil, err
	} else if len(names) > maxGroup {
		return nil, nil, fmt.Errorf("%s has %d tags, and a file holds at most %d; take a part of it", name, len(names), maxGroup)
	}
	tags := make([]scan.Tag, len(names))
	for i, member := range names {
		_, tag, err := c.Find(member)
		switch {
		case member != name && !scan.Within(member, name):
			return nil, nil, fmt.Errorf("%s is a pattern; name one group, as in mem.recipes[1]", name)
		case err != nil:
			return nil, nil, err
		case tag.Kind != scan.MemoryTag:
			return nil, nil, fmt.Errorf("%s is not memory, and only memory is saved and loaded as a group; takt backup saves a device's settings", member)
		}
		tags[i] = *tag
		tags[i].Name, tags[i].Signal = member, ""
	}
	return groups.New(name, tags), names, nil
}

// SaveGroup returns a group's values, all from one cycle.
func (c *Controller) SaveGroup(ctx context.Context, name string) (GroupFile, error) {
	g, names, err := c.group(name)
	if err != nil {
		return GroupFile{}, err
	}
	readings, err := c.Values(ctx, names)
	for _, member := range names {
		if err == nil && !readings[member].Value.IsSet() {
			err = fmt.Errorf("%s has no value yet; try again when the controller runs", member)
		}
	}
	return GroupFile{Text: g.Format(func(t *scan.Tag) scan.Value { return readings[t.Name].Value })}, err
}

// LoadGroup sets a group's values at the start of one cycle. If one is refused, none is set.
func (c *Controller) LoadGroup(ctx context.Context, name string, file GroupFile, who string) (map[string]Reading, error) {
	return c.LoadGroupIf(ctx, name, file, who, func(*Change) error { return nil })
}

// LoadGroupIf is LoadGroup, if permit accepts each change. That may give the tag another of its names.
func (c *Controller) LoadGroupIf(ctx context.Context, name string, file GroupFile, who string, permit func(*Change) error) (map[string]Reading, error) {
	g, names, err := c.group(name)
	if err != nil {
		return nil, err
	}
	values, err := g.Parse(file.Name, file.Text, file.Partial)
	if err != nil {
		return nil, err
	}
	var changes []Change
	for _, member := range names {
		if v, given := values[member]; given {
			changes = append(changes, Change{member, v})
			if err := permit(&changes[len(changes)-1]); err != nil {
				return nil, err
			}
		}
	}
	if err := c.Write(changes, who); err != nil {
		return nil, err
	}
	return c.Values(ctx, names)
}
