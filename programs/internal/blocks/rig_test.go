package blocks

import (
	"testing"
	"time"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/lua/stdlib"
)

const cycle = 10 * time.Millisecond

// A rig runs a program whose block is the global b.
type rig struct {
	*testing.T
	vm        *lua.VM
	host      *Host
	corrected []string
}

func start(t *testing.T, source string) *rig {
	t.Helper()
	r := &rig{T: t, vm: stdlib.New(lua.Limits{Instructions: 1e6, Memory: 1 << 20})}
	r.host = Open(r.vm, false)
	r.host.Corrected = func(what string) { r.corrected = append(r.corrected, what) }
	chunk, err := compile.File(r.vm, "p.lua", source, nil)
	if err == nil {
		err = r.vm.Run(chunk.Main.Value())
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *rig) block() *Block { return Of(r.vm.Globals.Field("b")) }

func (r *rig) scan(args ...lua.Value) {
	r.Helper()
	r.host.Scanning = true
	r.host.Advance(cycle)
	if err := r.vm.Run(r.vm.Globals.Field("scan"), args...); err != nil {
		r.Fatal(err)
	}
}
