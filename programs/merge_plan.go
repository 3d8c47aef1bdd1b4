package programs

import (
	"math"
	"slices"

	"takt/programs/internal/lua"
)

// A merge carries a running program's state into its next version. Planning compares the two
// snapshots, away from the scan; apply then has only the live values left to copy.
type merge struct {
	*match
	byHome     map[home]*pair // by the field that names the old object
	resets     resets
	parameters parameters
	dropped    []*node               // the old version's objects whose state is not carried
	deleted    map[*node]bool        // see findDeleted
	movedItems map[*tagNode]*tagNode // see planMovedItems
	newcomers  []*node               // the blocks that only the new version has

	place
	applied    bool
	startsOver bool        // a sequence does
	copies     map[any]any // objects made at run time, and their copies
	machines   []machine
	entries    int
	lost       []string
	notes      []string
	refusals   []refusal
}

type home struct {
	holder *node
	key    any
}

// An edit is a field whose initial value the new source changes. The new value wins.
type edit struct{ before, after any }

func planMerge(from, to *Program, reset []string) *merge {
	m := &merge{match: matchVersions(from, to), byHome: map[home]*pair{}, deleted: map[*node]bool{}, copies: map[any]any{}}
	for _, p := range m.pairs {
		m.byHome[home{p.old.holder, p.old.label}] = p
		m.findEdits(p)
	}
	if to.edition == FirstEdition && (m.doubts != nil || slices.ContainsFunc(from.origin.nodes[1:], m.hasOtherAddress)) {
		to.correct(byPosition)
	}
	m.planDoubts()
	m.planMovedItems()
	m.planResets(reset)
	m.parameters = compareAssignments(from, to)
	for _, n := range from.origin.nodes {
		if p := m.byOld[n.object]; p == nil || p.reset {
			m.dropped = append(m.dropped, n)
		}
	}
	for _, n := range to.origin.nodes {
		if _, isBlock := n.object.(*lua.Userdata); isBlock && !m.taken[n] {
			m.newcomers = append(m.newcomers, n)
		}
	}
	return m
}

const byPosition = "a reload matched objects and functions by their position"

func (m *merge) hasOtherAddress(n *node) bool {
	if p := m.byOld[n.object]; p != nil {
		return p.moved != nil || n.address() != p.new.address()
	}
	return n.referrers > 1 || n.listed
}

func (m *merge) findEdits(p *pair) {
	next := byKey(p.new.fields)
	for _, f := range p.old.fields {
		key := m.newKey(p, f.key)
		after := next[key]
		delete(next, key)
		if before := m.counterpart(f.value); before != after && (!isNaN(before) || !isNaN(after)) {
			p.edit(f.key, edit{f.value, after})
		}
	}
	for _, f := range p.new.fields {
		if _, isNew := next[f.key]; isNew {
			p.added = append(p.added, f)
		}
	}
}

func (p *pair) edit(key any, e edit) {
	if p.edits == nil {
		p.edits = map[any]edit{}
	}
	p.edits[key] = e
}

func (p *pair) isEdited(key any) bool {
	_, edited := p.edits[key]
	return edited
}

func isNaN(v any) bool {
	n, ok := v.(float64)
	return ok && math.IsNaN(n)
}
