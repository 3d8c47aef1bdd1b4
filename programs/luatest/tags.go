package luatest

import (
	"takt/internal/diag"
	"takt/programs/internal/lua"
	"takt/scan"
)

func (s *script) openTags() {
	s.names = s.rig.Set.Namespace()
	for _, owner := range s.names.Owners() {
		if s.isValue(owner) { // a signal with no group is looked up at each use
			s.vm.Globals.SetField(owner, lua.Nil)
		} else {
			s.vm.Globals.SetField(owner, s.handle(owner))
		}
	}
}

// followNames opens the devices and the groups that a reload has brought.
func (s *script) followNames() {
	s.names = s.rig.Set.Namespace()
	for _, owner := range s.names.Owners() {
		if !s.isValue(owner) && s.vm.Globals.Field(owner).IsNil() {
			s.vm.Globals.SetField(owner, s.handle(owner))
		}
	}
}

func (s *script) isValue(name string) bool {
	id, ok := s.rig.Layout.Lookup(name)
	return ok && s.rig.Layout.Tag(id).Kind != scan.CommandTag
}

// newGlobal assigns a signal that has no group, or else makes a global.
func (s *script) newGlobal(vm *lua.VM) int {
	if name, _ := vm.Arg(2).Text(); s.isValue(name) {
		id := s.findTag(name)
		s.check(s.rig.assign(id, s.valueFor(id, vm.Arg(3))))
	} else {
		vm.Globals.Set(vm.Arg(2), vm.Arg(3))
	}
	return 0
}

func (s *script) read(name string) lua.Value {
	id, ok := s.rig.Layout.Lookup(name)
	if !ok || s.rig.Layout.Tag(id).Kind == scan.CommandTag {
		return s.handle(name)
	}
	s.insideTest()
	v := s.rig.value(id)
	if !v.IsSet() {
		s.vm.Errorf("%s has no value, since neither the test nor a program has set it", name)
	}
	return toLua(v)
}

func (s *script) insideTest() {
	if !s.begun {
		s.vm.Errorf("the controller is there only inside test(...) and setup(...), not at file level")
	}
}

func (s *script) findTag(name string) scan.ID {
	s.insideTest()
	id, ok := s.rig.Layout.Lookup(name)
	if !ok {
		s.check(s.names.Check(name))
		s.vm.Errorf("%s is a group of tags; name one of them", name)
	}
	return id
}

func (s *script) tagArg(n int) scan.ID {
	if s.vm.Arg(n).Kind() != lua.StringKind {
		s.vm.ArgErrorf(n, `the tag's name in quotes expected, as in "meter.a.value"`)
	}
	return s.findTag(s.vm.StringArg(n))
}

func (s *script) quality(vm *lua.VM) int {
	return vm.Push(lua.String(s.rig.engine.Sample(s.tagArg(1)).Quality.String()))
}

func (s *script) setQuality(vm *lua.VM) int {
	id, word := s.tagArg(1), vm.StringArg(2)
	t, p := s.rig.Layout.Tag(id), s.rig.devices.points[id]
	q, known := map[string]scan.Quality{"good": scan.Good, "stale": scan.Stale, "bad": scan.Bad, "none": scan.None}[word]
	switch {
	case !known:
		vm.Errorf("unknown quality %q%s", word, diag.SuggestOrList(word, []string{"good", "stale", "bad", "none"}))
	case p == nil || p == p.online || t.Kind == scan.CommandTag:
		vm.Errorf("%s is not read from a device, so its quality cannot be set", t.Name)
	case q == scan.Good && !p.Value.IsSet():
		vm.Errorf("%s has no value to be good; assign one instead", t.Name)
	}
	s.rig.devices.setQuality(id, q)
	return 0
}

func (s *script) valueFor(id scan.ID, v lua.Value) scan.Value {
	switch x := v.Plain().(type) {
	case bool:
		return scan.BoolValue(x)
	case float64:
		return scan.Number(x)
	case string:
		return scan.TextValue(x)
	}
	if !v.IsNil() {
		s.check(s.rig.Layout.Tag(id).Mismatch("a " + v.Kind().String()))
	}
	return scan.Value{}
}

func toLua(v scan.Value) lua.Value {
	switch v.Form() {
	case scan.Bool:
		return lua.Bool(v.Bool())
	case scan.Real:
		return lua.Number(v.Float())
	case scan.Text:
		return lua.String(v.Text())
	}
	return lua.Nil
}
