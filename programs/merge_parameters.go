package programs

import (
	"fmt"
	"slices"
	"strings"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
)

// assignments returns, by a field's name, whose field a program's functions assign: "t" and "self.timer" for pt.
func (p *Program) assignments() map[string][]string {
	fields := map[string][]string{}
	p.walkCode(func(fn *lua.Proto) {
		for pc := range fn.Code {
			op, subject := fn.Code[pc].Op, fn.Notes[pc].Subject
			if (op == lua.SetField || op == lua.SetFieldK) && subject != "" && fn != fn.Chunk.Main.Proto {
				field := lastName(subject)
				fields[field] = append(fields[field], strings.TrimSuffix(subject, "."+field))
			}
		}
	})
	return fields
}

// parameters says, by a field's name, which of its assignments an edit has deleted, and which remain.
type parameters struct {
	deleted, remaining map[string][]string
	titles             map[string]bool // of the blocks
}

func compareAssignments(from, to *Program) parameters {
	p := parameters{map[string][]string{}, to.assignments(), map[string]bool{}}
	for field, before := range from.assignments() {
		for _, holder := range p.remaining[field] {
			if i := slices.Index(before, holder); i >= 0 {
				before = slices.Delete(before, i, i+1)
			}
		}
		if len(before) > 0 {
			p.deleted[field] = before
		}
	}
	if len(p.deleted) == 0 {
		return p
	}
	for _, n := range slices.Concat(from.origin.nodes, to.origin.nodes) {
		if _, isBlock := n.object.(*lua.Userdata); isBlock {
			p.titles[n.path()] = true
		}
	}
	return p
}

// mayMean reports whether one of the spellings could be the block of that path.
func (p parameters) mayMean(spellings []string, path string) bool {
	return slices.ContainsFunc(spellings, func(s string) bool { return s == path || !p.titles[s] })
}

// checkParameters follows the copying of a block whose parameters a scan may have assigned. If the edit has
// deleted that assignment, the value of the source comes back. If that is not certain, the report says so.
// A block that a scan has made has no pair, and no value in the source.
func (m *merge) checkParameters(p *pair, next *blocks.Block) {
	for i, pin := range next.Pins {
		deleted := m.parameters.deleted[pin.Name]
		if !pin.IsParameter() || deleted == nil || !isScalar(pin.Get()) || !m.parameters.mayMean(deleted, m.path()) {
			continue
		}
		name, live := m.path()+"."+pin.Name, pin.Get()
		switch {
		case p != nil && live.Is(p.new.fields[i].value):
		case p == nil || m.parameters.mayMean(m.parameters.remaining[pin.Name], m.path()):
			m.notes = append(m.notes, fmt.Sprintf("%s stays %s, although an assignment of %s was deleted", name, describe(live), pin.Name))
		default:
			initial := valueOf(p.new.fields[i].value)
			pin.Restore(initial)
			m.notes = append(m.notes, fmt.Sprintf("%s goes back from %s to %s, since its assignment was deleted", name, describe(live), describe(initial)))
			m.to.correct("a block's parameter kept its value after its assignment was deleted")
		}
	}
}
