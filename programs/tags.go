package programs

import (
	"fmt"

	"takt/programs/internal/lua"
	"takt/scan"
)

// tagAccess connects Lua to the image. It implements lua.Variables, by the tags' IDs. A tag that the source
// names in full is one instruction with its ID. Groups and commands are handles, which look names up as they run.
type tagAccess struct {
	program *Program
	vm      *lua.VM
	root    *tagNode
	layout  *scan.Layout
	handles map[*tagNode]*handle
	shapes  map[string]*lua.Members // of groups
	meta    *lua.Table
	pending []scan.Assignment  // of a whole group
	asked   map[string]scan.ID // the names that good and quality were given
}

func openTags(p *Program, root *tagNode, layout *scan.Layout) *tagAccess {
	a := &tagAccess{p, p.vm, root, layout, map[*tagNode]*handle{}, map[string]*lua.Members{}, lua.NewTable(0, 3), nil, map[string]scan.ID{}}
	a.vm.Tags = a
	a.meta.SetField("__call", lua.Func(a.call))
	a.meta.SetField("__tostring", lua.Func(func(vm *lua.VM) int { return vm.Push(vm.Recall(nodeOf(vm.Arg(1)).name)) }))
	a.meta.SetField("__metatable", lua.Bool(false))
	a.vm.Library("", []lua.Entry{
		{Name: "good", Run: func(vm *lua.VM) int { return vm.Push(lua.Bool(a.quality(vm) == scan.Good)) }},
		{Name: "quality", Run: func(vm *lua.VM) int { return vm.Push(vm.Recall(a.quality(vm).String())) }},
	})
	for _, owner := range root.order { // for _G["meter"]
		if !owner.isValue() {
			a.vm.Globals.SetField(owner.name, a.handle(owner))
		}
	}
	return a
}

const outsideScan = "%s is used at file level; tags are touched inside scan only"

func (a *tagAccess) cycle(id scan.ID) *scan.Cycle {
	if a.program.cycle == nil {
		a.vm.Errorf(outsideScan, a.layout.Tag(id).Label())
	}
	return a.program.cycle
}

func (a *tagAccess) check(err error) {
	if err != nil {
		a.vm.Errorf("%v", err)
	}
}

// Get reads a tag.
func (a *tagAccess) Get(member int) lua.Value {
	id := scan.ID(member)
	v, err := a.cycle(id).Read(id)
	if err != nil {
		a.check(a.inOwnWords(id, err))
	}
	if a.vm.IsObserved() {
		a.observe(id, v, false)
	}
	return a.toLua(v)
}

// Set writes a tag.
func (a *tagAccess) Set(member int, v lua.Value) {
	id := scan.ID(member)
	value, ok := scalar(v)
	if cycle := a.program.cycle; !ok || cycle == nil || cycle.Write(id, value) != nil {
		a.refuse(id, v)
	}
	if a.vm.IsObserved() {
		a.observe(id, value, true)
	}
}

// refuse raises the first of the things that are wrong with a write.
func (a *tagAccess) refuse(id scan.ID, v lua.Value) {
	a.check(a.layout.Tag(id).CheckWritable())
	value := a.fromLua(id, v)
	a.check(a.cycle(id).Write(id, value))
}

func (a *tagAccess) observe(id scan.ID, v scan.Value, write bool) {
	a.vm.ObserveTag(lua.Access{Name: a.layout.Tag(id).Name, Tag: int(id), Value: a.toLua(v), Write: write})
}

func (a *tagAccess) call(vm *lua.VM) int {
	n := nodeOf(vm.Arg(1))
	switch {
	case n.tag == nil:
		vm.Errorf("%s is a group of tags, not a command", n.name)
	case nodeOf(vm.Arg(2)) != nil:
		vm.Errorf("call %s() with a dot, not a colon", n.name)
	case vm.Count() > 2:
		a.check(n.tag.Mismatch("several"))
	}
	arg := a.fromLua(n.id, vm.Arg(2))
	if a.check(a.cycle(n.id).Call(n.id, arg)); vm.IsObserved() {
		a.observe(n.id, arg, true)
	}
	return 0
}

func (a *tagAccess) quality(vm *lua.VM) scan.Quality {
	name, ok := vm.Arg(1).Text()
	if !ok {
		vm.ArgErrorf(1, `the tag's name in quotes expected, as in good("meter.a.value")`)
	}
	id, known := a.asked[name]
	if !known {
		n, err := a.findValue(name)
		a.check(err)
		id, a.asked[name] = n.id, n.id
	}
	sample := a.cycle(id).Sample(id)
	if vm.IsObserved() {
		a.observe(id, sample.Value, false)
	}
	return sample.Quality
}

func (a *tagAccess) findValue(name string) (*tagNode, error) {
	n, err := a.root.find(scan.SplitName(name)...)
	if err == nil && !n.isValue() {
		err = fmt.Errorf("%s is not a value, so it has no quality; name a tag, or use the device's online", name)
	}
	return n, err
}

func (a *tagAccess) toLua(v scan.Value) lua.Value {
	switch v.Form() {
	case scan.Real:
		return lua.Number(v.Float())
	case scan.Bool:
		return lua.Bool(v.Bool())
	case scan.Text:
		return a.vm.Recall(v.Text())
	}
	return lua.Nil
}

// scalar converts nil, a boolean, a number or a string.
func scalar(v lua.Value) (scan.Value, bool) {
	if n, ok := v.Number(); ok {
		return scan.Number(n), true
	}
	if text, ok := v.Text(); ok {
		return scan.TextValue(text), true
	}
	if v.Kind() == lua.BoolKind {
		return scan.BoolValue(v.IsTrue()), true
	}
	return scan.Value{}, v.IsNil()
}

func (a *tagAccess) fromLua(id scan.ID, v lua.Value) scan.Value {
	value, ok := scalar(v)
	if !ok {
		a.check(a.layout.Tag(id).Mismatch(describe(v)))
	}
	return value
}
