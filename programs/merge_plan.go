package programs

import (
	"fmt"
	"math"
	"reflect"
	"strings"

	"takt/programs/internal/lua"
)

// A merge carries a running program's state into its next version. Planning compares the two
// snapshots, away from the scan; apply then has only the live values left to copy.
type merge struct {
	from, to *Program
	pairs    []*pair
	byOld    map[any]*pair  // by object
	byHome   map[home]*pair // by the old object's home
	taken    map[*node]bool

	place
	copies   map[any]any // objects made at run time, and their copies
	machines []machine
	entries  int
	lost     []string
}

type home struct {
	parent *node
	key    any
}

// A pair is an object of the old source and the same object in the new one.
type pair struct {
	old, new *node
	edits    map[any]edit // by the old version's key
	added    []field      // in the new version's terms
}

// An edit is a field whose initial value the new source changes. The new value wins.
type edit struct{ before, after any }

func planMerge(from, to *Program) *merge {
	m := &merge{from: from, to: to, byOld: map[any]*pair{}, byHome: map[home]*pair{}, taken: map[*node]bool{}, copies: map[any]any{}}
	m.pairByHome()
	m.pairByReference()
	for _, p := range m.pairs {
		m.findEdits(p)
	}
	return m
}

func (m *merge) pair(old, next *node) {
	if old == nil || next == nil || m.byOld[old.object] != nil || m.taken[next] || !sameKind(old.object, next.object) {
		return
	}
	p := &pair{old: old, new: next}
	m.pairs, m.byOld[old.object], m.taken[next] = append(m.pairs, p), p, true
	m.byHome[home{old.parent, old.key}] = p
}

func sameKind(a, b any) bool {
	if u, ok := a.(*lua.Userdata); ok {
		other, ok := b.(*lua.Userdata)
		return ok && blockOf(u).Kind == blockOf(other).Kind
	}
	return reflect.TypeOf(a) == reflect.TypeOf(b)
}

// pairByHome matches the objects that both sources make under the same name.
func (m *merge) pairByHome() {
	homes := map[home]*node{}
	for _, n := range m.to.origin.nodes {
		homes[home{n.parent, n.key}] = n
	}
	m.pair(m.from.origin.root, m.to.origin.root)
	for _, n := range m.from.origin.nodes[1:] {
		if parent := m.byOld[n.parent.object]; parent != nil {
			m.pair(n, homes[home{parent.new, n.key}])
		}
	}
}

// pairByReference matches those left over that stand under the same key of a pair.
func (m *merge) pairByReference() {
	for i := 0; i < len(m.pairs); i++ {
		next := byKey(m.pairs[i].new.fields)
		for _, f := range m.pairs[i].old.fields {
			if other := next[m.counterpart(f.key)]; isObject(f.value) && isObject(other) {
				m.pair(m.from.origin.byObject[f.value], m.to.origin.byObject[other])
			}
		}
	}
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
func (m *merge) counterpart(v any) any {
	if isObject(v) {
		if p := m.byOld[v]; p != nil {
			return p.new.object
		}
	} else if u, ok := v.(*lua.Userdata); ok {
		if n, err := m.to.tags.root.find(strings.Split(nodeOf(u.Value()).name, ".")...); err == nil {
			return m.to.tags.handle(n).Plain()
		}
	}
	return v
}

func (m *merge) findEdits(p *pair) {
	next := byKey(p.new.fields)
	for _, f := range p.old.fields {
		key := m.counterpart(f.key)
		after := next[key]
		delete(next, key)
		if before := m.counterpart(f.value); before != after && (!isNaN(before) || !isNaN(after)) {
			if p.edits == nil {
				p.edits = map[any]edit{}
			}
			p.edits[f.key] = edit{f.value, after}
		}
	}
	for _, f := range p.new.fields {
		if _, isNew := next[f.key]; isNew {
			p.added = append(p.added, f)
		}
	}
}

func isNaN(v any) bool {
	n, ok := v.(float64)
	return ok && math.IsNaN(n)
}

// describe fills in a report. It leaves out functions, which always come from the new source.
func (m *merge) describe(r *Report) {
	r.Lost = m.lost
	for _, p := range m.pairs {
		if _, isFunction := p.old.object.(*lua.Function); isFunction {
			continue
		}
		for _, f := range p.old.fields {
			switch e, edited := p.edits[f.key]; {
			case isCode(m.from, f.value):
			case edited && e.after == nil:
				r.Dropped = append(r.Dropped, p.old.pathTo(f.key))
			case edited:
				r.Changed = append(r.Changed, fmt.Sprintf("%s: %s -> %s", p.old.pathTo(f.key), describe(valueOf(e.before)), describe(valueOf(e.after))))
			case m.isKeptVariable(p, f):
				r.Kept = append(r.Kept, p.old.pathTo(f.key))
			}
		}
		for _, f := range p.added {
			if !isCode(m.to, f.value) {
				r.Added = append(r.Added, p.new.pathTo(f.key))
			}
		}
	}
}

// isCode reports whether an initial value is a function, or a variable that holds one.
func isCode(p *Program, v any) bool {
	if cell, ok := v.(*lua.Cell); ok {
		v = p.origin.byObject[cell].fields[0].value
	}
	_, isFunction := v.(*lua.Function)
	return isFunction
}

func (m *merge) isKeptVariable(p *pair, f field) bool {
	if p.old == m.from.origin.globals {
		name, isName := f.key.(string)
		return isName && (!m.from.usage.builtin[name] || m.from.usage.declared[name] > 0)
	}
	return p.old == m.from.origin.root && len(m.byOld[f.value].edits) == 0
}
