package luatest

import (
	"errors"

	"takt/internal/diag"
	"takt/programs"
	"takt/programs/internal/lua"
)

// commands returns those that were sent since it was last called.
func (s *script) commands(vm *lua.VM) int {
	sent := s.rig.commands
	s.rig.commands = nil
	return vm.Push(s.list(sent))
}

func (s *script) list(texts []string) lua.Value {
	s.vm.Owe(len(texts))
	t := lua.NewTable(len(texts), 0)
	for i, text := range texts {
		t.Set(lua.Number(float64(i+1)), lua.String(text))
	}
	return t.Value()
}

func (s *script) state(vm *lua.VM) int {
	return vm.Push(lua.String(s.rig.state(s.programArg(1)).String()))
}

func (s *script) variable(vm *lua.VM) int {
	watch, err := s.rig.Set.Watch(vm.StringArg(1))
	s.check(err)
	v, err := watch.Read()
	if !errors.As(err, new(programs.AbsentError)) {
		s.check(err)
	}
	return vm.Push(toLua(v))
}

func (s *script) programArg(n int) string {
	name := s.vm.StringArg(n)
	if !s.rig.Set.Has(name) {
		var names []string
		for _, t := range s.rig.Set.Version().Tasks {
			names = append(names, t.Name)
		}
		s.vm.Errorf("there is no program %q%s", name, diag.SuggestOrList(name, names))
	}
	return name
}
