package programs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/lua"
)

// A refusal is live state that a reload would lose, or might give to the wrong thing.
type refusal struct {
	name, why string // the name is what a reset takes
	isStep    bool   // it counts only while the program runs, since its outputs are safe otherwise
}

// planDoubts adds the tables that a scan fills by the places of a list that has changed, as in "count[i] = 0".
func (m *merge) planDoubts() {
	if len(m.shifted) == 0 {
		return
	}
	for _, p := range m.pairs {
		if _, isTable := p.old.object.(*lua.Table); isTable && p.old.length == 0 && m.indexing.has(p.old) {
			m.doubts = append(m.doubts, doubted{in: p.old, key: anyPlace{}})
		}
	}
}

// planMovedItems finds the items of lists of signals that have changed their place. If a scan has stored one,
// it may mean the place or the part of the machine. One that the file level has stored means what the source says.
func (m *merge) planMovedItems() {
	m.movedItems = map[*tagNode]*tagNode{}
	if maps.Equal(m.from.usage.wiring, m.to.usage.wiring) {
		return
	}
	note := func(n *tagNode) {
		if n.tag == nil {
			m.movedItems[n] = movedTo(n, m.to.tags.root)
		}
	}
	for group := range m.from.usage.groups {
		note(group)
		group.walk(note)
	}
	for _, n := range m.from.origin.nodes {
		for _, f := range n.fields {
			if u, ok := f.value.(*lua.Userdata); ok {
				delete(m.movedItems, nodeOf(u.Value()))
			}
		}
	}
}

// anyPlace is the key of a doubt about the entries that scans have put in a table.
type anyPlace struct{}

// checkDoubts refuses where a match is in doubt and live state is at stake.
func (m *merge) checkDoubts() {
	for _, d := range m.doubts {
		if m.resets.nodes[d.in] {
			continue
		}
		t, _ := d.in.object.(*lua.Table)
		switch {
		case d.key == anyPlace{}:
			if beside := m.parallelList(d.in, highestPlace(t)); beside != nil {
				m.refuse(d.in.path(), parallelTo(beside))
			}
		case d.node != nil && d.hasState(), t != nil && d.key != nil && !t.Get(valueOf(d.key)).Is(d.initial):
			m.refuse(d.in.path(), d.why)
		}
	}
}

func highestPlace(t *lua.Table) (highest int) {
	for key := range t.Pairs() {
		if n, ok := key.Number(); ok && n < 1e9 {
			highest = max(highest, int(n))
		}
	}
	return highest
}

// checkUnmatched is for a live reference to an object that has no counterpart. It returns why that cannot be carried, or "".
func (m *merge) checkUnmatched(object any) string {
	if len(m.doubts) == 0 && len(m.resets.names) == 0 {
		return ""
	}
	n := m.from.origin.byObject[object]
	if m.resets.nodes[n] {
		return "it refers to " + n.path() + ", which was reset"
	}
	if d := m.doubtOf(n); d != nil {
		m.refuse(d.in.path(), d.why)
	}
	return ""
}

// doubtOf returns the doubt about an old object, or about what it is part of.
func (m *merge) doubtOf(n *node) *doubted {
	for ; n != nil; n = n.holder {
		if i := slices.IndexFunc(m.doubts, func(d doubted) bool { return d.node == n }); i >= 0 {
			return &m.doubts[i]
		}
	}
	return nil
}

// hasState reports whether an object, or a part of it, is no longer as the source made it.
func (n *node) hasState() bool {
	return !n.walk(func(n *node) bool {
		if _, isFunction := n.object.(*lua.Function); isFunction {
			return true
		}
		return slices.EqualFunc(n.fields, fieldsOf(n.object), func(initial, live field) bool {
			if i, isPin := live.key.(pinIndex); isPin && !blockOf(n.object).Pins[i].IsState() {
				return true
			}
			return initial == live || isNaN(initial.value) && isNaN(live.value)
		})
	})
}

// checkList refuses if both the edit and the program have changed which entries a list has.
func (m *merge) checkList(p *pair, live *lua.Table) {
	if p.moved == nil && p.old.length == p.new.length {
		return
	}
	reshaped := !live.At(p.old.length + 1).IsNil()
	for _, f := range p.old.fields {
		if p.moved != nil && p.old.isEntry(f.key) {
			v := live.Get(valueOf(f.key))
			reshaped = reshaped || v.IsNil() || !v.Is(f.value) && m.from.origin.byObject[v.Plain()] != nil
		}
	}
	if reshaped && (p.moved != nil || p.new.length > p.old.length) {
		m.refuse(p.old.path(), "the edit changes its entries, and so has the program while it ran")
	}
}

func (m *merge) refuse(name, why string) {
	m.refusals = append(m.refusals, refusal{name: name, why: why})
}

// verdict implements scan.Task.Verdict.
func (m *merge) verdict(running bool) (startsOver bool, _ error) {
	if m.to.edition == FirstEdition { // a recording of the first release, which refused nothing
		return false, nil
	}
	var problems diag.List
	for _, r := range m.refusals {
		name := m.to.Name + "." + r.name
		if r.isStep && !running || slices.ContainsFunc(problems, func(p diag.Problem) bool { return p.Reset == name }) {
			continue
		}
		advice := "To start it from its initial value, use: takt reload --reset " + quoteForShell(name)
		if r.isStep {
			advice = "Reload while the controller is stopped, or make the program's outputs safe and start over with: takt reload --reset " + quoteForShell(name)
		}
		file, line := m.to.declaration(r.name)
		problems.Add(diag.Problem{File: file, Line: line, Reset: name, Message: fmt.Sprintf("the state of %s cannot be carried: %s. %s", name, r.why, advice)})
	}
	return m.startsOver, problems.Err()
}

func quoteForShell(name string) string {
	if strings.ContainsAny(name, `[]()#"' `) {
		return "'" + strings.ReplaceAll(name, "'", `'\''`) + "'"
	}
	return name
}

// declaration finds the variable with which a path begins. The line is 0 if it is not there.
func (p *Program) declaration(path string) (file string, line int) {
	name, _, _ := strings.Cut(strings.ReplaceAll(path, "[", "."), ".")
	chunk := p.main
	if module, local, inModule := strings.Cut(name, ":"); inModule && p.modules.chunks[module] != nil {
		chunk, name = p.modules.chunks[module], local
	}
	if i := slices.IndexFunc(chunk.Locals, func(l lua.Local) bool { return l.Name == name }); i >= 0 {
		return chunk.File, chunk.Locals[i].Line
	}
	return chunk.File, p.usage.declared[name]
}
