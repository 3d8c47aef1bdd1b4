// Package groups reads and writes the values of a record or an array as YAML: for initial and safe
// values in the project file, and for the files that takt get saves and takt set loads.
package groups

import (
	"strings"

	"takt/internal/conf"
	"takt/scan"
)

// A Group is a tag, a record or an array.
type Group struct {
	name    string
	part    string    // the last of its name: a field, or an index in brackets
	tag     *scan.Tag // nil unless it is one
	members []*Group
	byPart  map[string]*Group
}

// New arranges the tags that a name covers. It keeps pointers to them.
func New(name string, tags []scan.Tag) *Group {
	top := &Group{name: name}
	for i := range tags {
		g := top
		for _, part := range scan.SplitName(tags[i].Name[len(name):])[1:] {
			g = g.member(part)
		}
		g.tag = &tags[i]
	}
	return top
}

func (g *Group) member(part string) *Group {
	if g.byPart == nil {
		g.byPart = map[string]*Group{}
	}
	if g.byPart[part] == nil {
		g.byPart[part] = &Group{name: scan.JoinName(g.name, part), part: part}
		g.members = append(g.members, g.byPart[part])
	}
	return g.byPart[part]
}

func (g *Group) isArray() bool { return g.tag == nil && strings.HasPrefix(g.members[0].part, "[") }

// Spread hands each tag its part of a value. A record takes keys. An array takes a list, or one value for all its elements.
func (g *Group) Spread(n conf.Node, take func(conf.Node, *scan.Tag)) {
	g.spread(n, spreading{take: take})
}

type spreading struct {
	take      func(conf.Node, *scan.Tag)
	onlyLists bool // one value does not fill an array
}

func (g *Group) spread(n conf.Node, s spreading) {
	switch {
	case g.tag != nil:
		s.take(n, g.tag)
	case g.isArray() && n.IsList():
		items := n.Items()
		if len(items) > len(g.members) {
			hint := map[bool]string{true: "; note that decimals take a point, not a comma"}[items[0].Line == items[len(items)-1].Line]
			items[len(g.members)].Errorf("%s has %d elements, and this list has %d values%s", g.name, len(g.members), len(items), hint)
			return
		}
		for i, item := range items {
			g.members[i].spread(item, s)
		}
	case g.isArray() && s.onlyLists:
		n.Errorf("%s is an array, so it takes a list of %d values", g.name, len(g.members))
	case g.isArray():
		for i, problems := 0, n.Problems(); i < len(g.members) && n.Problems() == problems; i++ {
			g.members[i].spread(n, s)
		}
	case n.IsMap():
		g.spreadFields(n, s)
	default:
		n.Errorf("%s has fields, so it takes them by name, as in {%s: ...}", g.name, g.members[0].part)
	}
}

func (g *Group) spreadFields(n conf.Node, s spreading) {
	fields := make([]string, len(g.members))
	for i, m := range g.members {
		fields[i] = m.part
	}
	keys := n.Fields()
	keys.Key = g.name
	keys.Allow(fields...)
	for _, m := range g.members {
		if value := keys.Get(m.part); value.Exists() {
			m.spread(value, s)
		}
	}
}

// Value reads a value for a tag. It returns none if that is absent or wrong.
func Value(n conf.Node, t *scan.Tag) scan.Value {
	text, ok := n.Text()
	if !ok {
		return scan.Value{}
	}
	v, err := t.Parse(text)
	if err == nil {
		err = t.CheckRange(v)
	}
	if err != nil {
		n.Errorf("%v", err)
		return scan.Value{}
	}
	return v
}
