package programs

import (
	"fmt"
	"slices"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
)

// apply runs on the scan's goroutine, between two scans. It only reads the old program,
// which must be able to go on if the new one fails its trial.
func (m *merge) apply() {
	m.to.blocks.Now, m.to.vm.Random = m.from.blocks.Now, m.from.vm.Random
	for _, p := range m.pairs {
		if m.home, m.trail = p.old, m.trail[:0]; p.reset {
			continue
		}
		switch old := p.old.object.(type) {
		case *lua.Cell:
			if p.edits == nil {
				m.carry(p, content{}, old.Get(), p.new.object.(*lua.Cell).Set)
			}
		case *lua.Table:
			m.mergeTable(p, old, p.new.object.(*lua.Table))
		case *lua.Userdata:
			m.mergeBlock(p, blockOf(old), blockOf(p.new.object))
		}
	}
	m.carryRescoped()
	for _, n := range m.newcomers {
		if !m.mayBeOld[n] || len(m.resets.names) > 0 { // or else it takes the place of one that is at rest
			blockOf(n.object).AddedOnline()
		}
	}
	m.checkDoubts()
	m.checkSteps()
	m.to.vm.Owe(m.entries)
	m.applied = true
}

func (m *merge) mergeTable(p *pair, old, next *lua.Table) {
	m.checkList(p, old)
	unseen := m.carryEntries(p, old, next)
	for _, f := range unseen { // what the program has deleted stays deleted
		if k, ok := lua.Of(f.key); ok && old.Get(k).IsNil() {
			if _, edited := p.edits[f.key]; !edited {
				next.Set(valueOf(m.newKey(p, f.key)), lua.Nil)
			}
		}
	}
	if _, edited := p.edits[metatable{}]; !edited {
		m.carry(p, metatable{}, old.Meta.Value(), func(v lua.Value) { next.Meta = v.Table() })
	}
}

// carryEntries walks a table beside its initial fields, which are mostly still in the same order.
// It returns those that it did not come across.
func (m *merge) carryEntries(p *pair, old, next *lua.Table) (unseen []field) {
	added, unseen := byKey(p.added), p.old.fields
	for k, v := range old.Pairs() {
		var initial any
		if k.Is(unseen[0].key) { // the last is the metatable, so one always remains
			initial, unseen = unseen[0].value, unseen[1:]
		}
		switch {
		case p.edits != nil && p.isEdited(k.Plain()):
		case isObject(initial) && v.Is(initial): // the new source has put its counterpart there
			m.entries += 2 // the key and the value
		case p.moved != nil && p.old.isEntry(k.Plain()):
			m.carry(p, k.Plain(), v, func(v lua.Value) { next.Set(valueOf(p.moved[k.Plain()]), v) })
		case isScalar(k) && isScalar(v) && len(added) == 0: // the usual case, with no allocation
			m.entries += 2
			next.Set(k, v)
		default:
			if key, ok := m.translateAt(k.Plain(), k); ok && added[key.Plain()] == nil {
				m.carry(p, k.Plain(), v, func(v lua.Value) { next.Set(key, v) })
			}
		}
	}
	return unseen
}

func isScalar(v lua.Value) bool { return v.Kind() <= lua.StringKind }

// carry moves the live value of a field that the edit left alone.
func (m *merge) carry(p *pair, key any, live lua.Value, store func(lua.Value)) {
	v, ok := m.translateAt(key, live)
	if !ok {
		return
	}
	store(v)
	if !isScalar(live) && isObject(live.Plain()) && m.byOld[live.Plain()] == nil {
		m.overlay(m.replaced(p, key), v)
	}
}

// replaced returns the pair of the object whose home is this field, if there is one.
func (m *merge) replaced(p *pair, key any) *pair {
	if p == nil {
		return nil
	}
	return m.byHome[home{p.old, key}]
}

// overlay applies the edits of an object to the one that the program has put in its place,
// as with "t = ton(2)" at file level and again in scan.
func (m *merge) overlay(p *pair, replacement lua.Value) {
	if p == nil {
		return
	}
	if object := replacement.Plain(); !isObject(object) || m.to.origin.byObject[object] != nil || !sameKind(p.new.object, object) {
		return
	}
	if b := blocks.Of(replacement); b != nil {
		for key := range p.edits {
			i := key.(pinIndex)
			b.Pins[i].CopyFrom(blockOf(p.new.object).Pins[i], func(v lua.Value) lua.Value { return v })
		}
	}
	t := replacement.Table()
	if t == nil {
		return
	}
	if p.moved != nil {
		m.refuse(p.old.path(), "the edit changes its entries, and the program has put another list in its place")
		return
	}
	for _, f := range p.old.fields {
		key, isLua := lua.Of(m.counterpart(f.key))
		if e, edited := p.edits[f.key]; isLua && edited {
			t.Set(key, valueOf(e.after))
		} else if isLua {
			m.overlay(m.replaced(p, f.key), t.Get(key))
		}
	}
	for _, f := range p.added {
		t.Set(valueOf(f.key), valueOf(f.value))
	}
}

// mergeBlock has no pair for a block that a scan has made.
func (m *merge) mergeBlock(p *pair, old, next *blocks.Block) {
	if p != nil && p.edits != nil || !next.CopyFrom(old) {
		m.mergePins(p, old, next)
	}
	if len(m.parameters.deleted) > 0 {
		m.checkParameters(p, next)
	}
}

func (m *merge) mergePins(p *pair, old, next *blocks.Block) {
	for i := range old.Pins {
		if p == nil || !p.isEdited(pinIndex(i)) {
			next.Pins[i].CopyFrom(old.Pins[i], m.translateTable)
		}
	}
	if next.Kind.Name == "steps" { // checked last, when its table is complete
		m.machines = append(m.machines, machine{old, next, place{m.home, slices.Clone(m.trail)}})
	}
}

// A place is where apply is working. It becomes a name only if there is something to report.
type place struct {
	home  *node
	trail []any
}

func (p place) path() string {
	if len(p.trail) == 0 {
		return p.home.path()
	}
	path := p.home.pathTo(p.trail[0])
	for _, key := range p.trail[1:] {
		path = appendKey(path, key)
	}
	return path
}

// variable names the nearest thing around the place that a reset can take.
func (p place) variable() string {
	if path := p.home.path(); p.home.label != variable("_G") || len(p.trail) == 0 {
		return path
	}
	return p.home.pathTo(p.trail[0])
}

func (m *merge) translateAt(key any, v lua.Value) (lua.Value, bool) {
	m.entries++
	if isScalar(v) {
		return v, true
	}
	m.trail = append(m.trail, key)
	translated, why := m.translate(v)
	if why != "" {
		m.lost = append(m.lost, m.path()+": "+why)
	}
	m.trail = m.trail[:len(m.trail)-1]
	return translated, why == ""
}

func (m *merge) translateTable(v lua.Value) lua.Value {
	t, _ := m.translate(v) // a table always translates, if not all that is in it
	return t
}

// translate returns the new program's version of a live object, or why there is none.
func (m *merge) translate(v lua.Value) (_ lua.Value, why string) {
	object := v.Plain()
	if n := nodeOf(v); n != nil && m.movedItems[n] != nil {
		m.refuse(m.variable(), fmt.Sprintf("it holds %s, whose tags are now %s", n.name, m.movedItems[n].name))
	}
	if other := m.counterpart(object); other != object {
		return valueOf(other), ""
	}
	if done, ok := m.copies[object]; ok {
		return valueOf(done), ""
	}
	if why := m.checkUnmatched(object); why != "" {
		return lua.Nil, why
	}
	switch x := object.(type) {
	case *lua.Table:
		return m.copyTable(x).Value(), ""
	case *lua.Function:
		return m.copyFunction(x)
	}
	old := blocks.Of(v)
	if old == nil {
		return lua.Nil, "it refers to " + describe(v) + ", which is gone"
	}
	next := m.to.blocks.New(old.Kind)
	m.copies[object] = next.Plain()
	m.mergeBlock(nil, old, blocks.Of(next))
	return next, ""
}

func (m *merge) copyTable(old *lua.Table) *lua.Table {
	next := lua.NewTable(old.Elements(), 0)
	m.copies[old] = next
	for k, v := range old.Pairs() {
		if isScalar(k) && isScalar(v) { // the usual case, with no allocation
			m.entries += 2
			next.Set(k, v)
		} else if key, ok := m.translateAt(k.Plain(), k); ok {
			if value, ok := m.translateAt(k.Plain(), v); ok {
				next.Set(key, value)
			}
		}
	}
	meta, _ := m.translateAt(metatable{}, old.Meta.Value())
	next.Meta = meta.Table()
	return next
}

// copyFunction makes a closure of the new source's code and the old closure's variables.
func (m *merge) copyFunction(old *lua.Function) (_ lua.Value, why string) {
	if old.Proto == nil {
		return lua.Nil, "it holds an iterator in progress"
	}
	proto := m.code.next[old.Proto]
	if proto == nil || proto.Name != old.Proto.Name {
		m.to.correct(byPosition)
	}
	if proto == nil && m.code.unclear[old.Proto] {
		m.refuse(m.variable(), "it holds a function that was edited and moved, or replaced by another")
	}
	if proto == nil {
		return lua.Nil, "it holds a function that cannot be found in the new source"
	}
	placeOf := func(name string) int {
		return slices.IndexFunc(old.Proto.Captures, func(c lua.Capture) bool { return c.Name == name })
	}
	next := lua.NewFunction(proto, make([]*lua.Cell, len(proto.Captures)))
	for i, c := range proto.Captures {
		if placeOf(c.Name) >= 0 {
			continue
		}
		if next.Cells[i] = m.to.fileLocal(proto.Chunk.File, c.Name); next.Cells[i] == nil {
			return lua.Nil, "it holds a function that now needs the variable " + c.Name
		}
	}
	m.copies[old] = next
	for i, c := range proto.Captures {
		if next.Cells[i] == nil {
			next.Cells[i] = m.copyCell(c.Name, old.Cells[placeOf(c.Name)])
		}
	}
	return next.Value(), ""
}

func (m *merge) copyCell(name string, old *lua.Cell) *lua.Cell {
	if p := m.byOld[old]; p != nil {
		return p.new.object.(*lua.Cell)
	}
	if done, ok := m.copies[old]; ok {
		return done.(*lua.Cell)
	}
	next := lua.NewCell(lua.Nil)
	m.copies[old] = next
	v, _ := m.translateAt(variable(name), old.Get())
	next.Set(v)
	return next
}
