package project

import (
	"slices"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// Serve says what other systems may see and write. A part that the project lacks is nil.
type Serve struct {
	Modbus *ModbusServer
	MQTT   *Publishing
}

func (p *Project) readServe(section conf.Node, tags []scan.Tag) {
	if !section.Exists() || p.incomplete {
		return
	}
	keys, known := section.Fields().Allow("modbus", "mqtt"), catalogue{p, scan.NewLayout(tags).WithSignals(p.Signals)}
	if n := keys.Get("modbus"); n.Exists() {
		p.Serve.Modbus = readModbusServer(n, known)
	}
	if n := keys.Get("mqtt"); n.Exists() {
		p.Serve.MQTT = readPublishing(n, known)
	}
}

// A catalogue finds the tags that serve names.
type catalogue struct {
	project *Project
	layout  *scan.Layout
}

// find returns nil for a name that it has reported.
func (c catalogue) find(n conf.Node, name string) *scan.Tag {
	if id, ok := c.layout.Lookup(name); ok {
		return c.layout.Tag(id).Called(name)
	}
	owner, rest, _ := strings.Cut(name, ".")
	d, names := c.project.Device(owner), c.layout.AllNames()
	if d != nil && d.Absent[rest] != "" {
		n.Errorf("%s is not available: %s", name, d.Absent[rest])
		return nil
	} else if d != nil {
		names = slices.DeleteFunc(slices.Clone(names), func(other string) bool { return !strings.HasPrefix(other, owner+".") })
	}
	n.Errorf("unknown tag %s%s", name, diag.Suggest(name, names))
	return nil
}

// findAlike returns the tag of that name, or else those that it covers if they differ in their indices alone.
func (c catalogue) findAlike(n conf.Node, name string) (tags []*scan.Tag) {
	if id, ok := c.layout.Lookup(name); ok {
		return []*scan.Tag{c.layout.Tag(id).Called(name)}
	}
	covers, shapes := scan.Matcher(name), map[string]bool{}
	for member, id := range c.layout.Named() {
		if covers(member) || covers(member[:max(strings.LastIndexByte(member, '['), 0)]) {
			tags, shapes[withoutIndices(member)] = append(tags, c.layout.Tag(id).Called(member)), true
		}
	}
	if tags == nil {
		c.find(n, name)
	} else if len(shapes) > 1 {
		n.Errorf("%s has several fields; give each a line of its own, as in mem.recipes[*].name", name)
		return nil
	}
	return tags
}

// An offered tag goes by the name that the project gives it there, which may be a signal.
type offered struct {
	*scan.Tag
	as string
}

// match returns the tag of that name, or else those that a pattern covers and that suit.
func (c catalogue) match(n conf.Node, suits func(*scan.Tag) bool) (tags []offered, exact bool) {
	pattern, ok := n.Text()
	if !ok {
		return nil, false
	} else if id, isTag := c.layout.Lookup(pattern); isTag {
		return []offered{{c.layout.Tag(id).Called(pattern), pattern}}, true
	}
	covers, covered := scan.Matcher(pattern), false
	for name, id := range c.layout.Named() {
		if t := c.layout.Tag(id); covers(name) {
			if covered = true; suits(t) {
				tags = append(tags, offered{t.Called(name), name})
			}
		}
	}
	if !covered {
		c.find(n, pattern)
	} else if tags == nil {
		n.Errorf("%s covers no tag that can stand under %s", pattern, n.Key)
	}
	return tags, false
}

// checkOperable explains why others can neither assign a tag nor call it, or returns nil.
func checkOperable(t *scan.Tag) error {
	if t.Kind == scan.CommandTag {
		return t.CheckCallable()
	}
	return t.CheckWritable()
}
