package programs

import (
	"slices"

	"takt/programs/internal/lua"
)

// A rescoped variable was a local and is a global now, or the other way round. It is still the same variable.
type rescoped struct {
	name      string
	old, next seat
}

// A seat is where a snapshot has a variable: in a cell, or among the globals.
type seat struct {
	in  *node
	key any
}

func findRescoped(from, to *Program) (all []rescoped) {
	for _, l := range slices.Concat(from.main.Locals, to.main.Locals) {
		old, next := from.seatOf(l.Name), to.seatOf(l.Name)
		if old.in != nil && next.in != nil && old.key != next.key {
			all = append(all, rescoped{l.Name, old, next})
		}
	}
	return all
}

func (p *Program) seatOf(name string) seat {
	if cell := p.fileLocal(p.File, name); cell != nil {
		return seat{p.origin.byObject[cell], content{}}
	} else if p.usage.declared[name] > 0 {
		return seat{p.origin.globals, name}
	}
	return seat{}
}

func (s seat) initial() any {
	if i := slices.IndexFunc(s.in.fields, func(f field) bool { return f.key == s.key }); i >= 0 {
		return s.in.fields[i].value
	}
	return nil
}

func (s seat) get() lua.Value {
	if cell, ok := s.in.object.(*lua.Cell); ok {
		return cell.Get()
	}
	return s.in.object.(*lua.Table).Get(valueOf(s.key))
}

func (s seat) set(v lua.Value) {
	if cell, ok := s.in.object.(*lua.Cell); ok {
		cell.Set(v)
	} else {
		s.in.object.(*lua.Table).Set(valueOf(s.key), v)
	}
}

func (m *matcher) pairRescoped() {
	for _, r := range m.rescoped {
		if old, next := m.from.origin.byObject[r.old.initial()], m.to.origin.byObject[r.next.initial()]; old != nil && next != nil {
			m.consider(link{r.old.in, old, r.old.key}, link{r.next.in, next, r.next.key})
		}
	}
}

func (m *merge) keeps(r rescoped) bool {
	return m.counterpart(r.old.initial()) == r.next.initial() && !slices.Contains(m.resets.names, r.name)
}

func (m *merge) carryRescoped() {
	for _, r := range m.rescoped {
		if m.home, m.trail = r.old.in, m.trail[:0]; m.keeps(r) {
			m.carry(nil, r.old.key, r.old.get(), r.next.set)
		}
	}
}

// describeRescoped corrects a report, which has each of them as dropped and as added.
func (m *merge) describeRescoped(report *Report) {
	for _, r := range m.rescoped {
		isIt := func(name string) bool { return name == r.name }
		if m.keeps(r) && slices.Contains(report.Added, r.name) {
			report.Added, report.Dropped = slices.DeleteFunc(report.Added, isIt), slices.DeleteFunc(report.Dropped, isIt)
			report.Kept = append(report.Kept, r.name)
		}
	}
}
