package programs

import (
	"fmt"
	"io/fs"
	"regexp"
	"strings"

	"takt/programs/internal/lua"
)

// modules are the files from lib/ that one program requires. Each program has its own copy.
type modules struct {
	files  fs.FS // nil once the program is loaded: the scan reads no file
	chunks map[string]*lua.Chunk
	broken map[string]error // those that do not compile
	order  []string         // of finishing to load
	loaded *lua.Table       // what each returned; false while it loads

	offered map[string]lua.Value // the built-in libraries
	builtin map[string]lua.Value // those of them that were required, and that no file replaces
}

var moduleName = regexp.MustCompile(`^[\w-]+([./][\w-]+)*$`)

// canonical makes "sub/util" and "sub.util" the same module.
func canonical(module string) string {
	if !moduleName.MatchString(module) {
		return module
	}
	return strings.ReplaceAll(module, "/", ".")
}

func (p *Program) openRequire(cfg *Config) {
	p.modules = modules{
		files: cfg.Files, chunks: map[string]*lua.Chunk{}, broken: map[string]error{}, loaded: lua.NewTable(0, 0),
		offered: map[string]lua.Value{}, builtin: map[string]lua.Value{},
	}
	if cfg.Edition != FirstEdition {
		for _, name := range BuiltinModules() {
			p.modules.offered[name] = p.vm.Globals.Field(name)
		}
	}
	p.vm.Keep(p.modules.loaded.Value())
	p.vm.Globals.SetField("require", lua.Func(p.require))
}

// BuiltinModules lists the globals that require gives too, unless lib/ has a module of that name.
func BuiltinModules() []string { return []string{"bit", "math", "string", "table"} }

// ModuleFile returns lib/NAME.lua or else lib/NAME/init.lua. If neither is found, it names the first.
func ModuleFile(files fs.FS, name string) (file string, found bool) {
	stem := "lib/" + strings.ReplaceAll(name, ".", "/")
	for _, file := range []string{stem + ".lua", stem + "/init.lua"} {
		if _, err := fs.Stat(files, file); err == nil {
			return file, true
		}
	}
	return stem + ".lua", false
}

// findModule compiles a module once, or finds it built in. An error without a file is about the call of require.
func (p *Program) findModule(name string) error {
	m := &p.modules
	if m.chunks[name] != nil || !m.builtin[name].IsNil() || m.broken[name] != nil {
		return m.broken[name]
	}
	if !moduleName.MatchString(name) {
		return fmt.Errorf(`%q is no module name; require "pump" loads lib/pump.lua`, name)
	}
	switch file, found := ModuleFile(m.files, name); {
	case found:
		chunk, err := p.compile(m.files, file)
		if err != nil {
			m.broken[name] = err
			return err
		}
		m.chunks[name] = chunk
	case !m.offered[name].IsNil():
		m.builtin[name] = m.offered[name]
	default:
		return fmt.Errorf("module %q needs the file %s, which is missing%s", name, file, suggestFile(m.files, file))
	}
	return nil
}

// compileRequired compiles the modules that are required by a fixed name, before anything runs.
// Compiling one may add to the list. A library may name modules that it can do without.
func (p *Program) compileRequired() error {
	for i := 0; i < len(p.usage.requires); i++ {
		ref := p.usage.requires[i]
		if err := p.findModule(canonical(ref.Literal)); err != nil && p.usage.inLibrary(ref) {
			p.usage.doubt(ref, err, err.Error())
		} else if err != nil {
			return locate(err, ref)
		}
	}
	return nil
}

const lateRequire = "module %q is not loaded; require it at file level, outside any function"

func (p *Program) checkLateRequires() {
	for _, ref := range p.usage.requires {
		m, name := &p.modules, canonical(ref.Literal)
		if ref.FileLevel || m.chunks[name] == nil || !m.loaded.Field(name).IsNil() {
			continue
		}
		if err := fmt.Errorf(lateRequire, ref.Literal); p.usage.inLibrary(ref) {
			p.usage.doubt(ref, err, err.Error())
		} else {
			p.usage.report(ref, err)
		}
	}
}

func (p *Program) require(vm *lua.VM) int {
	m, name := &p.modules, canonical(vm.StringArg(1))
	switch result := m.loaded.Field(name); {
	case result.Equal(lua.Bool(false)):
		vm.Errorf("module %q requires itself, directly or through another", name)
	case !result.IsNil():
		return vm.Push(result)
	case m.files == nil && m.builtin[name].IsNil():
		vm.Errorf(lateRequire, name)
	}
	if err := p.findModule(name); err != nil {
		vm.Errorf("%v", err)
	}
	if library := m.builtin[name]; !library.IsNil() {
		return vm.Push(library)
	}
	m.loaded.SetField(name, lua.Bool(false))
	result := vm.Call(m.chunks[name].Main.Value(), lua.String(name))
	if !result.IsTrue() {
		result = lua.Bool(true)
	}
	m.loaded.SetField(name, result)
	m.order = append(m.order, name)
	return vm.Push(result)
}
