package programs

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/lua"
)

// resets are the variables of one program that start from their initial values.
type resets struct {
	names []string
	nodes map[*node]bool
}

// covers reports whether a field of the old version is reset.
func (r resets) covers(n *node, key any) bool {
	return len(r.names) > 0 && (r.nodes[n] || slices.Contains(r.names, n.pathTo(key)))
}

func (m *merge) planResets(names []string) {
	if m.resets = (resets{names, map[*node]bool{}}); len(names) == 0 {
		return
	}
	for _, n := range m.from.origin.nodes[1:] {
		if slices.Contains(names, n.path()) {
			mark(m.resets.nodes, n)
		}
	}
	for _, d := range m.doubts {
		if d.node != nil && m.resets.nodes[d.in] {
			mark(m.resets.nodes, d.node)
		}
	}
	for _, p := range m.pairs {
		p.reset = m.resets.nodes[p.old]
		for _, f := range p.old.fields {
			if p.old.holder != nil && !p.isEdited(f.key) && m.resets.covers(p.old, f.key) {
				p.edit(f.key, edit{f.value, m.counterpart(f.value)})
			}
		}
	}
	for _, name := range names { // a global that only a scan makes
		if globals := m.byOld[m.from.vm.Globals]; m.from.usage.assigned[name] && !globals.isEdited(name) && m.from.fileLocal(m.from.File, name) == nil {
			globals.edit(name, edit{})
		}
	}
}

// has reports whether a variable or a field of that name was there at the start, or is a global that a scan makes.
func (p *Program) has(name string) bool {
	return p.usage.assigned[name] && identifier.MatchString(name) || slices.ContainsFunc(p.origin.nodes, func(n *node) bool {
		_, isFunction := n.object.(*lua.Function)
		return !isFunction && slices.ContainsFunc(n.fields, func(f field) bool { return n.pathTo(f.key) == name }) || n.holder != nil && n.path() == name
	})
}

// sortResets finds the program of each name, such as "press.stroke". That may be left out if it is plain.
func (s *Set) sortResets(names []string) (map[string][]string, error) {
	byProgram := map[string][]string{}
	for _, name := range names {
		program, rest, _ := strings.Cut(name, ".")
		if p := s.find(program); p != nil && p.has(rest) {
			byProgram[program] = append(byProgram[program], rest)
			continue
		}
		switch owners := slices.DeleteFunc(slices.Clone(s.programs), func(p *Program) bool { return !p.has(name) }); len(owners) {
		case 0:
			return nil, fmt.Errorf("%s cannot be reset, since the running programs have no such variable%s", name, diag.SuggestOrList(name, s.Variables()))
		case 1:
			byProgram[owners[0].Name] = append(byProgram[owners[0].Name], name)
		default:
			return nil, fmt.Errorf("several programs have a variable %s; name one, as in %s.%[1]s", name, owners[0].Name)
		}
	}
	return byProgram, nil
}
