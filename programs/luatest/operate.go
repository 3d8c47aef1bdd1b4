package luatest

import (
	"maps"
	"strings"

	"takt/internal/textfile"
	"takt/programs"
	"takt/programs/internal/lua"
	"takt/scan"
)

// operate runs the cycle that carries out an operator's request.
func (s *script) operate(r scan.Request) int {
	s.rig.request(r)
	s.check(s.step(nil))
	return 0
}

func (s *script) stop(*lua.VM) int  { return s.operate(scan.Request{Action: scan.Stop}) }
func (s *script) start(*lua.VM) int { return s.operate(scan.Request{Action: scan.Start}) }

func (s *script) reset(vm *lua.VM) int {
	r := scan.Request{Action: scan.Reset}
	if vm.Count() > 0 {
		r.Program = s.programArg(1)
	}
	return s.operate(r)
}

func (s *script) force(vm *lua.VM) int {
	id := s.tagArg(1)
	return s.operate(scan.Request{Action: scan.Force, Tag: id, Value: s.valueFor(id, vm.Arg(2))})
}

func (s *script) unforce(vm *lua.VM) int {
	if vm.Count() == 0 {
		return s.operate(scan.Request{Action: scan.UnforceAll})
	}
	return s.operate(scan.Request{Action: scan.Unforce, Tag: s.tagArg(1)})
}

// reload takes any number of edits, each as a file, a text in it and its replacement.
// A table at the end, as in {reset = "press.stroke"}, names variables to reset.
func (s *script) reload(vm *lua.VM) int {
	s.insideTest()
	edits := maps.Clone(s.edits)
	count, reset := vm.Count(), []string(nil)
	if options := vm.Arg(max(count, 1)).Table(); options != nil {
		count, reset = count-1, resetsIn(vm, options)
	}
	for i := 1; i <= count || i == 1 && reset == nil; i += 3 {
		s.edit(edits, vm.StringArg(i), vm.StringArg(i+1), vm.StringArg(i+2))
	}
	vm.Spend(maxInstructions / 1000) // loading is slow, and must not go on for ever either
	next, err := s.suite.load(s.rig.Next, edits.Recording(s.suite.Files))
	if err != nil {
		vm.Errorf("the reload was refused: %v", err)
	}
	change, err := next.Set.ReplaceAndReset(s.rig.Set, func(string) bool { return false }, reset)
	if err != nil {
		vm.Errorf("the reload was refused: %v", err)
	}
	s.rig.request(scan.Request{Action: scan.Reload, Version: &change.Version})
	err = s.step(next)
	if s.rig.Build != next {
		if refusal := programs.Refusal(err); refusal[0].Reset != "" {
			vm.Errorf("the reload was refused: %v", refusal)
		}
		vm.Errorf("the reload was refused: the trial scan failed: %v", err)
	}
	s.edits, s.names = edits, next.Set.Namespace()
	s.check(err)
	return 0
}

func resetsIn(vm *lua.VM, options *lua.Table) []string {
	names, ok := options.Field("reset").Text()
	if !ok {
		vm.Errorf(`reload takes a table such as {reset = "main.seq, main.count"}`)
	}
	return strings.FieldsFunc(names, func(r rune) bool { return r == ',' || r == ' ' })
}

func (s *script) edit(edits textfile.Folder, file, old, replacement string) {
	text, err := textfile.Read(edits.Recording(s.suite.Files), file)
	if err != nil {
		s.failf("%s: %v", file, err)
	}
	if n := strings.Count(text, old); n != 1 {
		s.failf("%s has the text %q %d times; an edit needs it exactly once", file, old, n)
	}
	edits[file] = strings.Replace(text, old, replacement, 1)
}
