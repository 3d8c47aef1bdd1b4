package programs

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"sync"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/lua/stdlib"
	"takt/scan"
)

func newProgram(spec Spec, tree *tagNode, cfg *Config) *Program {
	newVM := stdlib.New
	if cfg.Edition == FirstEdition {
		newVM = stdlib.NewPlain
	}
	p := &Program{Spec: spec, vm: newVM(cfg.Limits), sources: map[string]string{}, edition: cfg.Edition, instance: cfg.Instances[spec.Name]}
	p.sharesFile = slices.ContainsFunc(cfg.Specs, func(other Spec) bool { return other.File == spec.File && other.Name != spec.Name })
	p.entry, p.blocks = p.vm.Name("scan"), blocks.Open(p.vm, cfg.Edition == FirstEdition)
	p.blocks.Alarm = func(a scan.Alarm) { p.cycle.Raise(a) }
	p.blocks.LocalTime = func() float64 { return p.cycle.LocalTime() }
	p.blocks.Corrected = func(what string) { p.cycle.Corrected(what) }
	p.tags = openTags(p, tree, cfg.Layout)
	p.openLog()
	p.openLogs(cfg.Logs)
	p.openRequire(cfg)
	p.usage = newUsage(p)
	return p
}

// IsBuiltin reports whether programs already have a global of that name, which does not give way to a name of the user's.
func IsBuiltin(name string) bool { return builtins()[name] }

var builtins = sync.OnceValue(func() map[string]bool {
	return newProgram(Spec{}, new(tagNode), &Config{Limits: DefaultLimits, Edition: FirstEdition}).usage.builtin
})

// load compiles the program and runs its file level. It returns all that is wrong with it.
func (p *Program) load(files fs.FS) diag.List {
	problems := &p.usage.problems
	var err error
	births := newBirths(p.vm.Globals)
	p.setConstants()
	if p.main, err = p.compile(files, p.File); err != nil {
		return diag.Problems(err)
	}
	if err := p.compileRequired(); err != nil {
		return append(*problems, diag.Problems(err)...)
	}
	err = p.vm.RunBefore(births.before, p.main.Main.Value())
	p.modules.files = nil
	p.usage.checkGlobals()
	if err != nil {
		p.usage.reportFailure(diag.Problems(err)[0])
		return *problems
	}
	p.checkEntry()
	p.checkLateRequires()
	p.analyze()
	p.origin = takeSnapshot(p, births)
	return *problems
}

func (p *Program) compile(files fs.FS, file string) (*lua.Chunk, error) {
	source, err := textfile.Read(files, file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, diag.Problem{File: file, Message: "there is no such file" + suggestFile(files, file)}
	} else if err != nil {
		return nil, diag.Problem{File: file, Message: err.Error()}
	}
	p.sources[file] = source
	chunk, err := compile.File(p.vm, file, source, p.usage.bind)
	if p.yieldNames(); err == nil && p.compiled != nil {
		p.compiled(chunk)
	}
	return chunk, err
}

func suggestFile(files fs.FS, file string) string {
	neighbours, _ := fs.Glob(files, path.Join(path.Dir(file), "*.lua"))
	return diag.Suggest(file, neighbours)
}

func (p *Program) checkEntry() {
	if p.vm.Globals.Field("scan").Kind() == lua.FunctionKind {
		return
	}
	if i := slices.IndexFunc(p.main.Locals, func(l lua.Local) bool { return l.Name == "scan" }); i >= 0 {
		p.usage.problems.Addf(p.File, p.main.Locals[i].Line, "scan must be global; leave out 'local'")
		return
	}
	p.usage.problems.Addf(p.File, 1, "the program has no scan function; add: function scan(dt) ... end")
}
