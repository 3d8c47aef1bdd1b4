package programs

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"sync"

	lua "github.com/yuin/gopher-lua"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs/internal/blocks"
	"takt/programs/internal/lua51"
)

func newProgram(spec Spec, tree *tagNode, cfg *Config) *Program {
	p := &Program{Spec: spec, vm: lua51.New(cfg.Limits), sources: map[string]string{}}
	p.blocks = blocks.Open(p.vm)
	p.blocks.Alarm = func(message string) { p.cycle.Alarm(message) }
	p.tags = openTags(p, tree, cfg.Layout)
	p.openLog()
	p.openRequire(cfg)
	p.usage = newUsage(p)
	return p
}

// IsBuiltin reports whether programs already have a global of that name.
func IsBuiltin(name string) bool { return builtins()[name] }

var builtins = sync.OnceValue(func() map[string]bool {
	return newProgram(Spec{}, new(tagNode), &Config{Limits: DefaultLimits}).usage.builtin
})

// load compiles the program and runs its file level. It returns all that is wrong with it.
func (p *Program) load(files fs.FS) diag.List {
	problems := &p.usage.problems
	var err error
	if p.main, err = p.compile(files, p.File); err != nil {
		return diag.Problems(err)
	}
	if err := p.compileRequired(); err != nil {
		return append(*problems, diag.Problems(err)...)
	}
	err = p.vm.Run(p.main.Main)
	p.modules.files = nil
	p.usage.checkGlobals()
	if err != nil {
		p.usage.reportFailure(diag.Problems(err)[0])
		return *problems
	}
	p.checkEntry()
	p.checkLateRequires()
	p.origin = takeSnapshot(p)
	return *problems
}

func (p *Program) compile(files fs.FS, file string) (*lua51.Chunk, error) {
	source, err := textfile.Read(files, file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, diag.Problem{File: file, Message: "there is no such file" + suggestFile(files, file)}
	} else if err != nil {
		return nil, diag.Problem{File: file, Message: err.Error()}
	}
	p.sources[file] = source
	return p.vm.Compile(file, source, p.usage.bind)
}

func suggestFile(files fs.FS, file string) string {
	neighbours, _ := fs.Glob(files, path.Join(path.Dir(file), "*.lua"))
	return diag.Suggest(file, neighbours)
}

func (p *Program) checkEntry() {
	if p.vm.Globals.RawGetString("scan").Type() == lua.LTFunction {
		return
	}
	if i := slices.IndexFunc(p.main.Locals, func(l lua51.Local) bool { return l.Name == "scan" }); i >= 0 {
		p.usage.problems.Addf(p.File, p.main.Locals[i].Line, "scan must be global; leave out 'local'")
		return
	}
	p.usage.problems.Addf(p.File, 1, "the program has no scan function; add: function scan(dt) ... end")
}
