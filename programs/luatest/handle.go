package luatest

import (
	"takt/programs/internal/lua"
	"takt/scan"
)

// A handle stands for a group of tags or a command. It goes by name, and so outlives a reload.
type handle struct {
	lua.Variables // nil, since no member has a number

	userdata lua.Userdata
	script   *script
	name     string
}

// handle returns the same value each time for one name.
func (s *script) handle(name string) lua.Value {
	if v, known := s.handles[name]; known {
		return v
	}
	s.check(s.names.Check(name))
	h, meta := &handle{script: s, name: name}, lua.NewTable(0, 3)
	meta.SetField("__call", lua.Func(h.send))
	meta.SetField("__tostring", lua.Func(func(vm *lua.VM) int { return vm.Push(lua.String(name)) }))
	meta.SetField("__metatable", lua.Bool(false))
	h.userdata.Init(h, s.vm.NewMembers(), meta)
	s.handles[name] = h.userdata.Value()
	return s.handles[name]
}

func (h *handle) member(key lua.Value) string { return h.name + "." + h.script.vm.ToString(key) }

// Index implements lua.Host.
func (h *handle) Index(key lua.Value) lua.Value { return h.script.read(h.member(key)) }

// Assign implements lua.Host.
func (h *handle) Assign(key, v lua.Value) {
	s := h.script
	id := s.findTag(h.member(key))
	s.check(s.rig.assign(id, s.valueFor(id, v)))
}

// send runs the cycle that carries out the command.
func (h *handle) send(vm *lua.VM) int {
	s := h.script
	id := s.findTag(h.name)
	return s.operate(scan.Request{Action: scan.Call, Tag: id, Value: s.valueFor(id, vm.Arg(2))})
}
