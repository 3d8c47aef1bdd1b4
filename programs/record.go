package programs

import (
	"fmt"

	"takt/programs/internal/lua"
	"takt/scan"
)

// assignGroup gives a record or an array the values of a table, or of another that is like it.
// It reads and checks all values before it writes the first, so a mistake changes nothing, and a swap works.
func (a *tagAccess) assignGroup(to *tagNode, from lua.Value) {
	if from.Table() == nil && nodeOf(from) == nil || a.program.edition == FirstEdition {
		a.check(to.notAssignable())
	}
	a.check(to.checkWritable())
	a.pending = a.pending[:0]
	a.gather(to, from)
	for _, p := range a.pending {
		a.check(a.cycle(p.Tag).Write(p.Tag, p.Value))
		if a.vm.IsObserved() {
			a.observe(p.Tag, p.Value, true)
		}
	}
}

func (a *tagAccess) gather(to *tagNode, from lua.Value) {
	a.vm.Spend(1)
	switch source := nodeOf(from); {
	case to.tag != nil:
		a.gatherValue(to, from)
	case source != nil:
		a.gatherCopy(to, source)
	case from.IsNil() || from.Table() != nil:
		a.gatherTable(to, from.Table())
	default:
		a.vm.Errorf("%s takes a table, not %s", to.name, describe(from))
	}
}

// gatherValue gives a tag that the table leaves out the value that it starts with. If it kept its
// value instead, a part of the last recipe could go unnoticed into the next.
func (a *tagAccess) gatherValue(to *tagNode, from lua.Value) {
	v := to.tag.StartValue()
	if !from.IsNil() {
		v = a.fromLua(to.id, from)
		a.check(to.tag.CheckType(v))
	}
	a.pending = append(a.pending, scan.Assignment{Tag: to.id, Value: v})
}

func (a *tagAccess) gatherTable(to *tagNode, from *lua.Table) {
	if from == nil {
		for _, n := range to.order {
			a.gather(n, lua.Nil)
		}
		return
	}
	for key, _ := from.Next(lua.Nil); !key.IsNil(); key, _ = from.Next(key) {
		a.member(to, key)
	}
	for i, n := range to.order {
		if to.isArray {
			a.gather(n, from.At(i+1))
		} else {
			a.gather(n, from.Field(n.lastName()))
		}
	}
}

func (a *tagAccess) gatherCopy(to, from *tagNode) {
	if len(to.order) != len(from.order) || to.isArray != from.isArray {
		a.check(unlike(to, from))
	}
	for i, n := range to.order {
		source := from.order[i]
		if !to.isArray {
			source = from.children[n.lastName()]
		}
		if source == nil {
			a.check(unlike(to, from))
		}
		a.gather(n, a.value(source))
	}
}

func unlike(to, from *tagNode) error {
	return fmt.Errorf("%s cannot be copied to %s; both must have the same fields and the same number of elements", from.name, to.name)
}
