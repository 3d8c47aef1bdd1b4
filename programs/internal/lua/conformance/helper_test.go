package conformance

import (
	"strings"
	"testing"
	"time"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/lua/stdlib"
)

var roomy = lua.Limits{Instructions: 200_000_000, Memory: 256 << 20, Watchdog: time.Minute}

// sandbox returns a VM whose print and emit write to the builder.
func sandbox(limits lua.Limits) (*lua.VM, *strings.Builder) {
	vm, out := stdlib.New(limits), new(strings.Builder)
	write := func(vm *lua.VM) int {
		for i := 1; i <= vm.Count(); i++ {
			if i > 1 {
				out.WriteByte('\t')
			}
			out.WriteString(vm.ToString(vm.Arg(i)))
		}
		out.WriteByte('\n')
		return 0
	}
	vm.Library("", []lua.Entry{{Name: "print", Run: write}, {Name: "emit", Run: write}})
	return vm, out
}

func load(vm *lua.VM, source string) error { return loadBound(vm, source, nil) }

func loadBound(vm *lua.VM, source string, binder compile.Binder) error {
	chunk, err := compile.File(vm, "test.lua", source, binder)
	if err != nil {
		return err
	}
	return vm.Run(chunk.Main.Value())
}

func mustLoad(t *testing.T, vm *lua.VM, source string) {
	t.Helper()
	if err := load(vm, source); err != nil {
		t.Fatalf("%v in\n%s", err, source)
	}
}

func run(source string) (string, error) {
	vm, out := sandbox(roomy)
	err := load(vm, source)
	return out.String(), err
}

// plant is a host with the tags T.a and T.b, and the constant K.
type plant [2]lua.Value

func (p *plant) Get(tag int) lua.Value    { return p[tag] }
func (p *plant) Set(tag int, v lua.Value) { p[tag] = v }

func withPlant(vm *lua.VM) compile.Binder {
	vm.Tags = &plant{lua.Number(1), lua.Number(2)}
	return func(ref compile.Ref) compile.Binding {
		switch name := strings.Join(ref.Path, "."); name {
		case "T.a", "T.b":
			return compile.Binding{IsTag: true, Tag: int(name[2] - 'a')}
		case "K":
			return compile.Binding{Constant: lua.Number(7)}
		}
		return compile.Binding{}
	}
}
