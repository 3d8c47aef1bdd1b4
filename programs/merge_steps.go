package programs

import (
	"fmt"
	"slices"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
	"takt/scan"
)

// A machine is a steps block that has been carried.
type machine struct {
	old, block *blocks.Block
	place
}

// checkSteps deals with the sequences whose active step the new version lacks. No exit would run for that step.
func (m *merge) checkSteps() {
	for _, b := range m.machines {
		step, _ := b.old.ActiveStep()
		if what := b.block.Recover(); what != "" {
			m.lost = append(m.lost, b.path()+": "+what)
			m.refuseToLose(b.variable(), step, "has no such step")
		} else if now, _ := b.block.ActiveStep(); now != step {
			m.startsOver = true // its step is reset
		}
	}
	for _, n := range m.dropped {
		if !m.deleted[n] || m.resets.nodes[n] {
			m.checkDropped(n.path, m.resets.nodes[n], n.object)
		}
	}
	for _, name := range m.resets.names {
		m.checkDropped(nil, true, m.madeByScan(m.from.vm.Globals.Field(name).Plain()))
	}
}

func (m *merge) checkDropped(name func() string, isReset bool, object any) {
	step := m.droppedStep(object, map[any]bool{})
	if m.startsOver = m.startsOver || step != "" && isReset; step != "" && !isReset {
		m.refuseToLose(name(), step, "does not have this sequence")
	}
}

// droppedStep finds an active step in an object that is not carried, or in what scans have put there.
func (m *merge) droppedStep(object any, met map[any]bool) (step string) {
	if !isObject(object) || met[object] || m.copies[object] != nil {
		return ""
	}
	met[object] = true
	if u, isBlock := object.(*lua.Userdata); isBlock {
		step, _ = blockOf(u).ActiveStep()
		return step
	}
	for _, f := range fieldsOf(object) {
		if step = m.droppedStep(m.madeByScan(f.value), met); step != "" {
			break
		}
	}
	return step
}

// madeByScan returns nil for an object that the source has made.
func (m *merge) madeByScan(v any) any {
	if m.from.origin.byObject[v] != nil {
		return nil
	}
	return v
}

func (m *merge) refuseToLose(name, step, lack string) {
	why := fmt.Sprintf("it is in the step %q, and the new version %s, so what that step has switched on would stay on", step, lack)
	m.refusals = append(m.refusals, refusal{name, why, true})
}

// findDeleted notes the sequences that the edit takes out for good. All that they can switch goes safe,
// since the new version does not assign it.
func (m *merge) findDeleted(stillWrites func(scan.ID) bool) {
	if slices.ContainsFunc(m.newcomers, isSequence) {
		return // one may have been renamed
	}
	for _, n := range m.dropped {
		if isSequence(n) && !slices.ContainsFunc(m.from.writtenBy(n), stillWrites) {
			m.deleted[n] = true
		}
	}
}

func isSequence(n *node) bool {
	u, isBlock := n.object.(*lua.Userdata)
	return isBlock && blockOf(u).Kind.Name == "steps"
}

// writtenBy returns the tags that the functions may assign which an object leads to.
func (p *Program) writtenBy(start *node) (ids []scan.ID) {
	todo, met, computes := []*node{start}, map[*node]bool{start: true, nil: true}, false
	follow := func(n *node) {
		if !met[n] {
			met[n], todo = true, append(todo, n)
		}
	}
	globals := byKey(p.origin.globals.fields)
	read := func(fn *lua.Proto) {
		for i := range fn.Code {
			switch in := &fn.Code[i]; in.Op {
			case lua.SetTag:
				ids = append(ids, scan.ID(in.X))
			case lua.GetGlobal:
				follow(p.origin.byObject[globals[in.K.Plain()]])
			default:
				computes = computes || in.Op == lua.SetField || in.Op == lua.SetFieldK || in.Op == lua.SetIndex
			}
		}
	}
	for i := 0; i < len(todo); i++ {
		if fn, ok := todo[i].object.(*lua.Function); ok && fn.Proto != nil {
			fn.Proto.Walk(read)
		}
		for l := range p.origin.links(todo[i]) {
			follow(l.to)
		}
	}
	if computes {
		ids = append(ids, p.usage.reaches...)
	}
	return ids
}
