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
	walked   *lua.Table // the keys, for pairs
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
	h.userdata.Collection = h
	s.handles[name] = h.userdata.Value()
	return s.handles[name]
}

func (h *handle) member(key lua.Value) string {
	if key.Kind() == lua.NumberKind {
		return h.name + "[" + h.script.vm.ToString(key) + "]"
	}
	return h.name + "." + h.script.vm.ToString(key)
}

// keys returns the members as the keys of a table.
func (h *handle) keys() *lua.Table {
	keys := lua.NewTable(0, 0)
	for _, part := range h.script.names.Members(h.name) {
		if i, isIndex := scan.IndexOf(part); isIndex {
			keys.Set(lua.Number(float64(i)), lua.Bool(true))
		} else {
			keys.SetField(part, lua.Bool(true))
		}
	}
	return keys
}

// Len implements lua.Collection.
func (h *handle) Len() int {
	h.script.check(h.script.names.Check(scan.Element(h.name, 1)))
	return h.script.names.Len(h.name)
}

// Next implements lua.Collection.
func (h *handle) Next(key lua.Value) (next, v lua.Value) {
	if key.IsNil() || h.walked == nil {
		h.walked = h.keys()
	}
	if next, _ = h.walked.Next(key); !next.IsNil() {
		v = h.Index(next)
	}
	return next, v
}

// Index implements lua.Host.
func (h *handle) Index(key lua.Value) lua.Value { return h.script.read(h.member(key)) }

// Assign implements lua.Host. A table sets those members of a group that it has.
func (h *handle) Assign(key, v lua.Value) {
	s := h.script
	if values := contents(v).Table(); values != nil && s.names.Len(h.member(key)) > 0 {
		group := s.handle(h.member(key)).Userdata().Host
		for key, v := range values.Pairs() {
			group.Assign(key, v)
		}
		return
	}
	id := s.findTag(h.member(key))
	s.check(s.rig.assign(id, s.valueFor(id, v)))
}

// send runs the cycle that carries out the command.
func (h *handle) send(vm *lua.VM) int {
	s := h.script
	id := s.findTag(h.name)
	return s.operate(scan.Request{Action: scan.Call, Tag: id, Value: s.valueFor(id, vm.Arg(2))})
}

// contents returns the values of a group or an array as a table, and any other value as it is.
func contents(v lua.Value) lua.Value {
	group := v.Collection()
	if group == nil {
		return v
	}
	t := lua.NewTable(0, 0)
	for key, member := group.Next(lua.Nil); !key.IsNil(); key, member = group.Next(key) {
		t.Set(key, contents(member))
	}
	return t.Value()
}
