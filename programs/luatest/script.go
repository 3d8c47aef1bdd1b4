package luatest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	lua "github.com/yuin/gopher-lua"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs"
	"takt/programs/internal/lua51"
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
	vm    *lua51.VM
	rig   *rig
	file  string

	names   programs.Namespace
	handles map[string]lua.LValue
	modules map[string]lua.LValue
	edits   textfile.Folder // the files as reloads have left them

	tests    []testCase
	setups   []lua.LValue
	begun    bool // the file's own level is done
	hooks    []lua.LValue
	inHook   bool
	expected []expectedFault
	failure  error // the first; it stands even if pcall catches it
}

type testCase struct {
	name string
	line int
	body lua.LValue
}

func newScript(ctx context.Context, suite Suite, r *rig) *script {
	s := &script{
		ctx: ctx, suite: suite, rig: r, vm: lua51.New(lua51.Limits{Instructions: maxInstructions, Memory: maxMemory}),
		handles: map[string]lua.LValue{}, modules: map[string]lua.LValue{}, edits: textfile.Folder{},
	}
	s.vm.Library("", s.functions())
	s.vm.Library("takt", s.functions()) // for where a device has taken a function's name
	s.openTags()
	meta := lua51.NewTable(0, 1)
	meta.RawSetString("__index", s.vm.Helper(s.unknownGlobal))
	s.vm.Globals.Metatable = meta
	return s
}

func (s *script) functions() []lua51.Entry {
	return []lua51.Entry{
		{Name: "test", Fn: s.test}, {Name: "setup", Fn: s.setup}, {Name: "require", Fn: s.require}, {Name: "print", Fn: s.print},
		{Name: "cycles", Fn: s.cycles}, {Name: "advance", Fn: s.advance},
		{Name: "advance_until", Fn: s.advanceUntil}, {Name: "each_cycle", Fn: s.eachCycle},
		{Name: "quality", Fn: s.quality}, {Name: "set_quality", Fn: s.setQuality},
		{Name: "stop", Fn: s.stop}, {Name: "start", Fn: s.start}, {Name: "reset", Fn: s.reset},
		{Name: "force", Fn: s.force}, {Name: "unforce", Fn: s.unforce}, {Name: "reload", Fn: s.reload},
		{Name: "expect", Fn: s.expect}, {Name: "expect_fault", Fn: s.expectFault},
		{Name: "commands", Fn: s.commands}, {Name: "alarms", Fn: s.alarms},
		{Name: "state", Fn: s.state}, {Name: "var", Fn: s.variable},
	}
}

func (s *script) load(file, source string) error {
	chunk, err := s.vm.Compile(file, source, nil)
	if err != nil {
		return err
	}
	if s.file = file; s.suite.Coverage != nil {
		s.vm.Cover(s.suite.Coverage.Hits) // for the modules that it requires
	}
	return s.call(chunk.Main)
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

func (s *script) call(fn lua.LValue) error {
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

func (s *script) functionArg(l *lua.LState, n int) lua.LValue {
	if l.Get(n).Type() != lua.LTFunction {
		s.vm.ArgErrorf(n, "function() ... end expected, got %v", l.Get(n).Type())
	}
	return l.Get(n)
}

func (s *script) atFileLevel(what string) {
	if s.begun {
		s.vm.Errorf("%s belongs at file level, not inside a test", what)
	}
}

func (s *script) test(l *lua.LState) int {
	s.atFileLevel("test")
	t := testCase{name: s.vm.StringArg(l, 1), body: s.functionArg(l, 2)}
	if slices.ContainsFunc(s.tests, func(other testCase) bool { return other.name == t.name }) {
		s.vm.Errorf("there is already a test %q in this file", t.name)
	}
	s.vm.Spend(len(s.tests))
	_, t.line = s.vm.Position()
	s.tests = append(s.tests, t)
	return 0
}

func (s *script) setup(l *lua.LState) int {
	s.atFileLevel("setup")
	s.setups = append(s.setups, s.functionArg(l, 1))
	return 0
}

func (s *script) print(l *lua.LState) int {
	words := make([]string, l.GetTop())
	for i := range words {
		words[i] = s.vm.ToString(l.Get(i + 1))
	}
	s.rig.logf("test: %.1000s", strings.Join(words, " "))
	return 0
}

func (s *script) require(l *lua.LState) int {
	name := s.vm.StringArg(l, 1)
	file, found := programs.ModuleFile(s.suite.Files, name)
	if !found && slices.Contains(programs.BuiltinModules(), name) {
		return lua51.Return(l, s.vm.Globals.RawGetString(name))
	}
	if s.modules[file] == nil {
		source, err := textfile.Read(s.suite.Files, file)
		if err != nil {
			s.vm.Errorf("%s: %v", file, err)
		}
		chunk, err := s.vm.Compile(file, source, nil)
		s.check(err)
		s.modules[file] = s.vm.Call(chunk.Main, l.Get(1))
	}
	return lua51.Return(l, s.modules[file])
}

func (s *script) unknownGlobal(l *lua.LState) int {
	name := l.Get(2).String()
	if s.rig.Set.Has(name) {
		s.vm.Errorf(`%s is a program; read its variables with var("%[1]s.NAME")`, name)
	}
	var known []string
	for global := range lua51.Pairs(s.vm.Globals) {
		known = append(known, global.String())
	}
	s.vm.Errorf("unknown name %s%s", name, diag.Suggest(name, known))
	return 0
}
