package project

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// A place is what a name stands for: a tag, a group, an array, or a link to another place.
type place struct {
	name    string
	tag     *scan.Tag
	members map[string]*place // by the parts that scan.SplitName gives
	order   []string

	at     conf.Node // of a signal
	link   string    // the name that a signal was given for
	target *place    // where that ends, once it is known
	open   bool      // it is being followed or listed, so to meet it again is to go in a circle
	broken bool      // and that has been reported
}

func (p *place) member(part string) *place {
	m := p.members[part]
	if m == nil {
		if p.members == nil {
			p.members = map[string]*place{}
		}
		m = &place{name: strings.TrimPrefix(scan.JoinName(p.name, part), ".")}
		p.members[part], p.order = m, append(p.order, part)
	}
	return m
}

// A directory finds the tags behind signals, and behind the names that an instance has for them.
type directory struct {
	project *Project
	root    place
	visits  int
	names   int
	isFull  bool
	unsound bool // some name leads to no tag
}

// Bounds on the names that links lead to, since a few lines can double them again and again.
const (
	maxVisits     = 4 * maxTags
	maxNameLength = 256
)

func newDirectory(p *Project, tags []scan.Tag) *directory {
	d := &directory{project: p}
	for _, t := range scan.NewLayout(tags).All() {
		at := &d.root
		for _, part := range scan.SplitName(t.Name) {
			at = at.member(part)
		}
		at.tag = t
	}
	return d
}

func (p *place) refuse(format string, args ...any) {
	if !p.broken {
		p.at.Errorf(format, args...)
	}
	p.broken = true
}

// follow returns the place at which a link ends, or nil after an error. The trail is the links that led here.
func (d *directory) follow(p *place, trail []string) *place {
	switch {
	case p.broken:
		return nil
	case p.link == "":
		return p
	case p.target != nil:
		return p.target
	case p.open:
		circle := slices.Concat(trail[slices.Index(trail, p.name):], []string{p.name})
		p.refuse("the signal %s goes in a circle, %s; let it name a tag", p.name, strings.Join(circle, " -> "))
		return nil
	}
	trail = append(trail, p.name)
	p.open = true
	at := &d.root
	for _, part := range scan.SplitName(p.link) {
		if at.members[part] == nil {
			p.refuse("%s names %s, %s", p.name, p.link, d.whyNot(p, at))
			return nil
		}
		if at = d.follow(at.members[part], trail); at == nil {
			p.broken = true
			return nil
		}
	}
	p.open, p.target = false, at
	return at
}

// whyNot explains a link that gets no further than some place.
func (d *directory) whyNot(p, reached *place) string {
	owner, rest, _ := strings.Cut(p.link, ".")
	switch device := d.project.Device(owner); {
	case device != nil && device.Absent[rest] != "":
		return "which is not available: " + device.Absent[rest]
	case reached.tag != nil:
		return fmt.Sprintf("but %s is a single tag, and has no parts", reached.name)
	case reached.members["[1]"] != nil:
		return fmt.Sprintf("but the index of %s goes from 1 to %d", reached.name, len(reached.order))
	}
	names := slices.DeleteFunc(reached.names(nil), func(name string) bool { return name == p.name })
	if advice := diag.Suggest(p.link, names); advice != "" {
		return "which does not exist" + advice
	}
	return "which does not exist; takt tags lists the tags"
}

func (p *place) names(list []string) []string {
	for _, part := range p.order {
		list = p.members[part].names(append(list, p.members[part].name))
	}
	return list
}

// expand returns a signal for each tag at or below a declared place.
func (d *directory) expand(p *place) (signals []scan.Signal) {
	var visit func(name string, at, link *place, byGroup bool)
	visit = func(name string, at, link *place, byGroup bool) {
		if at.link != "" {
			link = at
		}
		d.visits++
		defer func() { d.unsound = d.unsound || link.broken || at.broken }()
		switch end := d.follow(at, nil); {
		case end == nil || d.isFull:
		case d.visits > maxVisits || d.names == maxTags && end.tag != nil:
			d.isFull = true
			link.refuse("signals and the programs' tags give more than %d names; name smaller groups", maxTags)
		case len(name) > maxNameLength:
			link.refuse("%s leads to names of more than %d characters; use fewer levels", link.name, maxNameLength)
		case end.tag != nil:
			d.names++
			signals = append(signals, scan.Signal{Name: name, Tag: end.tag.Name, ByGroup: byGroup})
		case end.open:
			link.refuse("the signal %s goes in a circle, since it names %s, which contains it; let it name a tag", link.name, end.name)
		default:
			end.open = true
			for _, part := range end.order {
				visit(scan.JoinName(name, part), end.members[part], link, byGroup || at != end)
			}
			end.open = false
		}
	}
	visit(p.name, p, p, false)
	return signals
}

// declare reads a name for a tag, or a group or a list of such names.
func (p *place) declare(n conf.Node) {
	problems := n.Problems()
	switch p.at = n; {
	case n.IsMap():
		for _, e := range n.Entries() {
			if m := p.add(e); m != nil {
				m.declare(e)
			}
		}
	case n.IsList():
		for i, item := range n.Items() {
			p.member(scan.Element("", i+1)).declare(item)
		}
	default:
		p.link = strings.TrimSpace(n.String())
	}
	if p.link == "" && p.order == nil {
		p.broken = n.Problems() > problems
		p.refuse("%s names nothing; give it a tag, as in meter.a.value", p.name)
	}
}

// add returns the place for a key, in which dots make groups. It is nil after an error.
func (p *place) add(n conf.Node) *place {
	parts := strings.Split(n.Key, ".")
	for i, part := range parts {
		word, known := n, p.members[part]
		if word.Key = part; !word.CheckName() {
			return nil
		}
		if known != nil && (known.link != "" || known.members["[1]"] != nil || i == len(parts)-1 && !n.IsMap()) {
			n.Errorf("%s is declared on line %d already; keep one", known.name, known.at.Line)
			return nil
		}
		if p = p.member(part); known == nil {
			p.at = n
		}
	}
	return p
}

// checkLists refuses a list whose items differ, since a loop could not treat them alike. All links must be sound.
func (d *directory) checkLists(p *place) {
	var first string
	for i, part := range p.order {
		m := p.members[part]
		if d.checkLists(m); p.order[0] != "[1]" {
			continue
		}
		if shape := d.shape(m); i == 0 {
			first = shape
		} else if shape != first {
			m.refuse("the items of a list must be alike, but %s[1] is %s, and %s is %s", p.name, first, m.name, shape)
		}
	}
}

func (d *directory) shape(p *place) string {
	switch p = d.follow(p, nil); {
	case p.tag == nil && p.order[0] == "[1]":
		return fmt.Sprintf("[%d times %s]", len(p.order), d.shape(p.members["[1]"]))
	case p.tag == nil:
		var members []string
		for _, part := range slices.Sorted(slices.Values(p.order)) {
			members = append(members, part+": "+d.shape(p.members[part]))
		}
		return "{" + strings.Join(members, ", ") + "}"
	case p.tag.Kind == scan.CommandTag:
		return "a command"
	}
	return map[scan.Type]string{scan.Bool: "a bool", scan.Real: "a number", scan.Text: "a text"}[p.tag.Zero().Form()]
}

// signals returns the names that were declared in a group, from some place in its order on.
func (d *directory) signals(group *place, first int) (all []scan.Signal) {
	for _, name := range group.order[first:] {
		all = append(all, d.expand(group.members[name])...)
	}
	for _, name := range group.order[first:] {
		if !d.unsound {
			d.checkLists(group.members[name])
		}
	}
	return all
}
