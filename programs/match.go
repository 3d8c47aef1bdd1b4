package programs

import (
	"reflect"
	"slices"

	"takt/programs/internal/lua"
	"takt/scan"
)

// A match says which objects of two versions of a program are the same thing. Names count most, then what
// the source says about the entries of a list, and last the variables and fields that only refer to an object.
type match struct {
	from, to *Program
	code     codeMatch
	indexing indexing // of the old version
	rescoped []rescoped
	pairs    []*pair
	byOld    map[any]*pair // by object
	taken    map[*node]bool
	mayBeOld map[*node]bool // new objects about which there is a doubt
	doubts   []doubted
	shifted  []*node // the lists whose entries have changed places
}

// A pair is an object of the old source and the same object in the new one.
type pair struct {
	old, new *node
	moved    map[any]any  // the new keys of entries that have changed places; gone for those that have none
	edits    map[any]edit // by the old version's key
	added    []field      // in the new version's terms
	reset    bool
}

type gone struct{}

// A doubted thing may or may not be one of the new version's. That matters only if it has state.
type doubted struct {
	in      *node // its list, or whatever else a reset would name
	key     any   // its place there
	initial any   // under that key
	*node
	why string
}

// A matcher does the work for a match.
type matcher struct {
	*match
	opened     int // pairs whose fields have been looked at
	lists      []*list
	awaiting   []*list // whose entries belong elsewhere, and may yet be matched there
	unsure     []*list // which another list may yet explain
	done       []*list
	references [3][][2]link       // by rank
	keyed      []*pair            // tables that have objects as keys
	judged     map[*node]bool     // a list has found no match for it, or for what it is part of
	resized    map[[2]int][]*list // by their lengths, the lists that have changed those, and leave no doubt how
}

func matchVersions(from, to *Program) *match {
	m := &matcher{
		match: &match{
			from: from, to: to, code: matchCode(from, to), indexing: from.indexing(), byOld: map[any]*pair{},
			taken: map[*node]bool{}, mayBeOld: map[*node]bool{},
		},
		judged: map[*node]bool{}, resized: map[[2]int][]*list{},
	}
	m.pair(from.origin.root, to.origin.root)
	m.pair(from.origin.globals, to.origin.globals)
	m.pair(from.origin.byObject[from.modules.loaded], to.origin.byObject[to.modules.loaded])
	if to.edition != FirstEdition { // whose recordings have such a variable start anew
		m.rescoped = findRescoped(from, to)
	}
	m.pairRescoped()
	for more := true; more; { // each step takes the surest way that is left
		more = m.openPair() || m.alignList() || m.followKeys() || m.alignPutOff() || m.followReference()
	}
	for _, l := range m.done {
		m.conclude(l)
	}
	return m.match
}

func (m *match) isFree(old, next *node) bool {
	return old != nil && next != nil && m.byOld[old.object] == nil && !m.taken[next] && sameKind(old.object, next.object)
}

func (m *match) pair(old, next *node) bool {
	if !m.isFree(old, next) {
		return false
	}
	p := &pair{old: old, new: next}
	m.pairs, m.byOld[old.object], m.taken[next] = append(m.pairs, p), p, true
	return true
}

func sameKind(a, b any) bool {
	if u, ok := a.(*lua.Userdata); ok {
		other, ok := b.(*lua.Userdata)
		return ok && blockOf(u).Kind == blockOf(other).Kind
	}
	return reflect.TypeOf(a) == reflect.TypeOf(b)
}

// openPair matches what the next pair has under the same names, and puts off the rest.
func (m *matcher) openPair() bool {
	if m.opened == len(m.pairs) {
		return false
	}
	p := m.pairs[m.opened]
	m.opened++
	lists := m.listsOf(p)
	m.lists = append(m.lists, lists...)
	var next map[any]any
	for l := range m.from.origin.links(p.old) {
		if l.isPositional() || p.old.holder == nil && slices.ContainsFunc(lists, l.isIn) {
			continue
		}
		if next == nil {
			next = byKey(p.new.fields)
		}
		key := m.counterpart(l.key)
		if other := next[key]; isObject(other) && !p.new.isEntry(key) {
			m.consider(l, link{p.new, m.to.origin.byObject[other], key})
		}
	}
	return true
}

func (m *matcher) consider(old, next link) {
	rank := 1
	switch {
	case m.from.origin.isNaming(old) && m.to.origin.isNaming(next):
		m.pair(old.to, next.to)
		return
	case old.to.listed || next.to.listed || m.isReassigned(old):
		rank = 2
	case old.to.holder == old.from && next.to.holder == next.from:
		rank = 0
	}
	m.references[rank] = append(m.references[rank], [2]link{old, next})
}

func (m *matcher) isReassigned(l link) bool {
	return m.from.origin.reassigned[l.name()] || m.to.origin.reassigned[l.name()]
}

// followReference matches two objects for which nothing speaks but that the same variable or field refers to them.
func (m *matcher) followReference() bool {
	for rank, waiting := range m.references {
		if len(waiting) == 0 {
			continue
		}
		old, next := waiting[0][0], waiting[0][1]
		switch m.references[rank] = waiting[1:]; {
		case !m.isFree(old.to, next.to), m.judged[old.to] && m.judged[next.to]:
		case old.key == metatable{}, !old.to.titled || !next.to.titled:
			m.pair(old.to, next.to)
		case m.isReassigned(old):
		case m.from.origin.isNaming(old) || m.to.origin.isNaming(next): // it has only gained a name, or lost one
			m.pair(old.to, next.to)
		default:
			mark(m.mayBeOld, next.to)
			m.doubts = append(m.doubts, doubted{in: old.to, node: old.to, why: "the new version may call it " + next.to.path()})
		}
		return true
	}
	return false
}

// followKeys matches the values under keys that are objects, as soon as those are matched.
func (m *matcher) followKeys() (found bool) {
	for _, p := range m.keyed {
		next := byKey(p.new.fields)
		for _, f := range p.old.fields {
			if other := next[m.counterpart(f.key)]; isObject(f.key) && isObject(f.value) && isObject(other) {
				old, other := m.from.origin.byObject[f.value], m.to.origin.byObject[other]
				found = (!old.titled || !other.titled) && m.pair(old, other) || found
			}
		}
	}
	return found
}

// mark puts a node and all its parts in a set.
func mark(set map[*node]bool, n *node) {
	n.walk(func(part *node) bool {
		set[part] = true
		return true
	})
}

func byKey(fields []field) map[any]any {
	values := make(map[any]any, len(fields))
	for _, f := range fields {
		values[f.key] = f.value
	}
	return values
}

// counterpart returns the new version's equal of one of the old version's initial values.
// An object that has none is returned as it is, and so equals nothing there.
func (m *match) counterpart(v any) any {
	if isObject(v) {
		if p := m.byOld[v]; p != nil {
			return p.new.object
		}
	} else if u, ok := v.(*lua.Userdata); ok {
		if n, err := m.to.tags.root.find(scan.SplitName(nodeOf(u.Value()).name)...); err == nil {
			return m.to.tags.handle(n).Plain()
		}
	}
	return v
}

// newKey returns where the new version has a field of the old one.
func (m *match) newKey(p *pair, key any) any {
	if moved, ok := p.moved[key]; ok {
		return moved
	}
	return m.counterpart(key)
}
