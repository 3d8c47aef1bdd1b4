package programs

import (
	"fmt"
	"slices"

	"takt/programs/internal/lua"
)

// describe fills in a report. It leaves out functions, which always come from the new source,
// and what a library keeps to itself, unless that was edited or has state.
func (m *merge) describe(r *Report) {
	r.Lost, r.Notes, r.Reset = m.lost, m.notes, m.resets.names
	for _, p := range m.pairs {
		if _, isFunction := p.old.object.(*lua.Function); isFunction || p.reset || p.old.object == m.from.modules.loaded {
			continue
		}
		for _, f := range p.old.fields {
			m.describeField(r, p, f)
		}
		for _, f := range p.added {
			if !isCode(m.to, f.value) && !isGroupOfTags(f) && !m.from.lacksModuleOf(f.key) {
				r.Added = append(r.Added, p.new.pathTo(f.key))
			}
		}
	}
	m.describeRescoped(r)
	r.Changed = append(r.Changed, rewirings(m.from, m.to)...)
}

func (m *merge) describeField(r *Report, p *pair, f field) {
	switch e, edited := p.edits[f.key]; {
	case isCode(m.from, f.value), isGroupOfTags(f), m.to.lacksModuleOf(f.key), m.resets.covers(p.old, f.key):
	case edited && e.after == nil:
		r.Dropped = append(r.Dropped, p.old.pathTo(f.key))
	case edited:
		r.Changed = append(r.Changed, fmt.Sprintf("%s: %s -> %s", p.old.pathTo(f.key), describe(valueOf(e.before)), describe(valueOf(e.after))))
	case p.old.isEntry(f.key) && m.newKey(p, f.key) != f.key:
		r.Moved = append(r.Moved, p.old.pathTo(f.key)+" -> "+p.new.pathTo(m.newKey(p, f.key)))
	case m.isKeptVariable(p, f):
		r.Kept = append(r.Kept, p.old.pathTo(f.key))
	}
}

// lacksModuleOf reports whether a key is a local of a module that the program does not load.
func (p *Program) lacksModuleOf(key any) bool {
	v, ok := key.(variable)
	return ok && v.module() != "" && !slices.Contains(p.modules.order, v.module())
}

// isGroupOfTags reports whether a field is a device or a group under its own name, which is no variable of the program.
func isGroupOfTags(f field) bool {
	u, ok := f.value.(*lua.Userdata)
	if !ok {
		return false
	}
	node := nodeOf(u.Value())
	return node != nil && f.key == node.name
}

// isCode reports whether an initial value is a function or the logs, or a variable that holds one.
func isCode(p *Program, v any) bool {
	if cell, ok := v.(*lua.Cell); ok {
		v = p.origin.byObject[cell].fields[0].value
	}
	_, isFunction := v.(*lua.Function)
	return isFunction || p.logs != nil && v == p.logTable
}

func (m *merge) isKeptVariable(p *pair, f field) bool {
	if p.old == m.from.origin.globals {
		name, isName := f.key.(string)
		return isName && (!m.from.usage.builtin[name] || m.from.usage.declared[name] > 0)
	}
	if p.old != m.from.origin.root || len(m.byOld[f.value].edits) > 0 {
		return false
	}
	// Until it has been replaced, the old version's values belong to the scan.
	return f.key.(variable).module() == "" || m.applied && m.byOld[f.value].old.hasState()
}
