package luatest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs"
	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/lua/stdlib"
)

// What one test may spend.
const (
	maxInstructions = 100_000_000
	maxCycles       = 10_000_000
	maxMemory       = 64 << 20
)

// A script is one run of a test file, in a sandbox of its own.
type script struct {
	ctx   context.Context
	suite Suite
	vm    *lua.VM
	rig   *rig
	file  string

	names   programs.Namespace
	handles map[string]lua.Value
	modules map[string]lua.Value
	loading map[string]bool  // modules whose file level is running
	cover   func(*lua.Chunk) // counts a module's lines; nil unless coverage is measured
	edits   textfile.Folder  // the files as reloads have left them

	tests    []testCase
	setups   []lua.Value
	begun    bool // the file's own level is done
	hooks    []lua.Value
	inHook   bool
	expected []expectedFault
	failure  error // the first; it stands even if pcall catches it
}

type testCase struct {
	name string
	line int
	body lua.Value
}

func newScript(ctx context.Context, suite Suite, r *rig) *script {
	s := &script{
		ctx: ctx, suite: suite, rig: r, vm: stdlib.New(lua.Limits{Instructions: maxInstructions, Memory: maxMemory}),
		handles: map[string]lua.Value{}, modules: map[string]lua.Value{}, loading: map[string]bool{}, edits: textfile.Folder{},
	}
	s.vm.Library("", s.functions())
	s.vm.Library("takt", s.functions()) // for where a device has taken a function's name
	s.openTags()
	meta := lua.NewTable(0, 2)
	meta.SetField("__index", lua.Func(s.unknownGlobal))
	meta.SetField("__newindex", lua.Func(s.newGlobal))
	s.vm.Globals.Meta = meta
	return s
}

func (s *script) functions() []lua.Entry {
	return []lua.Entry{
		{Name: "test", Run: s.test}, {Name: "setup", Run: s.setup}, {Name: "require", Run: s.require}, {Name: "print", Run: s.print},
		{Name: "cycles", Run: s.cycles}, {Name: "advance", Run: s.advance},
		{Name: "advance_until", Run: s.advanceUntil}, {Name: "each_cycle", Run: s.eachCycle},
		{Name: "quality", Run: s.quality}, {Name: "set_quality", Run: s.setQuality},
		{Name: "stop", Run: s.stop}, {Name: "start", Run: s.start}, {Name: "reset", Run: s.reset},
		{Name: "force", Run: s.force}, {Name: "unforce", Run: s.unforce}, {Name: "reload", Run: s.reload},
		{Name: "expect", Run: s.expect}, {Name: "expect_fault", Run: s.expectFault},
		{Name: "commands", Run: s.commands}, {Name: "alarms", Run: s.alarms},
		{Name: "acknowledge", Run: s.acknowledge}, {Name: "set_clock", Run: s.setClock}, {Name: "set_timezone", Run: s.setTimezone},
		{Name: "state", Run: s.state}, {Name: "var", Run: s.variable}, {Name: "rows", Run: s.rows},
	}
}

func (s *script) load(file, source string) error {
	chunk, err := compile.File(s.vm, file, source, nil)
	if err != nil {
		return err
	}
	if s.file = file; s.suite.Coverage != nil {
		s.cover = s.suite.Coverage.Watch(s.vm)
	}
	return s.call(chunk.Main.Value())
}

func (s *script) run(t testCase) Result {
	s.begun = true
	var err error
	for _, fn := range append(s.setups, t.body) {
		if err == nil {
			err = s.call(fn)
		}
	}
	result := Result{File: s.file, Line: t.line, Name: t.name, Cycles: s.rig.cycles, Virtual: s.rig.elapsed().Seconds()}
	if err = cmp.Or(err, s.missingFault()); err != nil {
		result.Failure, result.Log = s.describeFailure(diag.Problems(err)[0], t), s.rig.log
	}
	return result
}

func (s *script) call(fn lua.Value) error {
	err := s.vm.Run(fn)
	if err != nil && s.vm.Exhausted() {
		p := diag.Problems(err)[0]
		p.Message = fmt.Sprintf("the test took more than %d instructions; look for an endless loop", maxInstructions)
		err = p
	}
	return cmp.Or(s.failure, err)
}

func (s *script) describeFailure(p diag.Problem, t testCase) *Failure {
	if p.File == "" { // a tail call has left no line
		p.File, p.Line = s.file, t.line
	}
	f := &Failure{Problem: p}
	source, _ := textfile.Read(s.suite.Files, p.File) // without it, the message still stands
	if lines := strings.Split(source, "\n"); p.Line >= 1 && p.Line <= len(lines) {
		f.Source = strings.TrimSpace(lines[p.Line-1])
	}
	return f
}

// failf fails the test for good. It does not return.
func (s *script) failf(format string, args ...any) {
	file, line := s.vm.Position()
	s.failure = cmp.Or[error](s.failure, diag.Problem{File: file, Line: line, Message: fmt.Sprintf(format, args...)})
	s.vm.Errorf(format, args...)
}

// check raises an error that pcall may catch.
func (s *script) check(err error) {
	if err != nil {
		s.vm.Errorf("%v", err)
	}
}

func (s *script) functionArg(n int) lua.Value {
	if s.vm.Arg(n).Kind() != lua.FunctionKind {
		s.vm.ArgErrorf(n, "function() ... end expected, got %v", s.vm.Arg(n).Kind())
	}
	return s.vm.Arg(n)
}

func (s *script) atFileLevel(what string) {
	if s.begun {
		s.vm.Errorf("%s belongs at file level, not inside a test", what)
	}
}

func (s *script) test(vm *lua.VM) int {
	s.atFileLevel("test")
	t := testCase{name: vm.StringArg(1), body: s.functionArg(2)}
	if slices.ContainsFunc(s.tests, func(other testCase) bool { return other.name == t.name }) {
		vm.Errorf("there is already a test %q in this file", t.name)
	}
	vm.Spend(len(s.tests))
	_, t.line = vm.Position()
	s.tests = append(s.tests, t)
	return 0
}

func (s *script) setup(*lua.VM) int {
	s.atFileLevel("setup")
	s.setups = append(s.setups, s.functionArg(1))
	return 0
}

func (s *script) print(vm *lua.VM) int {
	words := make([]string, vm.Count())
	for i := range words {
		words[i] = vm.ToString(vm.Arg(i + 1))
	}
	s.rig.logf("test: %.1000s", strings.Join(words, " "))
	return 0
}

func (s *script) require(vm *lua.VM) int {
	name := vm.StringArg(1)
	file, found := programs.ModuleFile(s.suite.Files, name)
	if !found && slices.Contains(programs.BuiltinModules(), name) {
		return vm.Push(vm.Globals.Field(name))
	}
	if _, loaded := s.modules[file]; !loaded {
		s.loading[file] = true
		defer delete(s.loading, file)
		s.modules[file] = vm.Call(s.compileModule(file), vm.Arg(1))
	}
	return vm.Push(s.modules[file])
}

func (s *script) compileModule(file string) lua.Value {
	source, err := textfile.Read(s.suite.Files, file)
	if err != nil {
		s.vm.Errorf("%s: %v", file, err)
	}
	chunk, err := compile.File(s.vm, file, source, nil)
	s.check(err)
	if s.cover != nil {
		s.cover(chunk)
	}
	return chunk.Main.Value()
}

func (s *script) unknownGlobal(vm *lua.VM) int {
	name := vm.ToString(vm.Arg(2))
	if s.names.Check(name) == nil { // a signal with no group, or a name that a reload has brought
		return vm.Push(s.read(name))
	}
	if file, _ := vm.Position(); s.loading[file] {
		return 0 // a library may ask what this Lua has, as in "unpack or table.unpack"
	}
	if s.rig.Set.Has(name) {
		vm.Errorf(`%s is a program; read its variables with var("%[1]s.NAME")`, name)
	}
	var known []string
	for global := range vm.Globals.Pairs() {
		if text, ok := global.Text(); ok {
			known = append(known, text)
		}
	}
	vm.Errorf("unknown name %s%s", name, diag.Suggest(name, known))
	return 0
}
