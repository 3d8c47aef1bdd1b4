// Package stdlib has Lua 5.1's libraries, as far as a control program may have them, and Lua BitOp.
// What each function spends and charges is part of the format of recordings.
package stdlib

import (
	"math"

	"takt/programs/internal/lua"
)

// maxResults is how many values one call may return, as in Lua 5.1.
const maxResults = 8000

// New returns a machine with the libraries.
func New(limits lua.Limits) *lua.VM {
	vm := NewPlain(limits)
	addOldNames(vm)
	return vm
}

// NewPlain is New without the functions that Lua 5.1 keeps for programs from 5.0.
func NewPlain(limits lua.Limits) *lua.VM {
	vm := lua.New(limits)
	openBase(vm)
	openString(vm)
	openTable(vm)
	openMath(vm)
	openBit(vm)
	return vm
}

// addOldNames takes none of a program's memory, so that one which fits without them fits with them.
func addOldNames(vm *lua.VM) {
	for _, old := range []struct {
		library string
		function
	}{
		{"table", plain("foreach", tableForEach)}, {"table", plain("foreachi", tableForEachIndex)},
		{"math", binary("mod", math.Mod)}, {"string", plain("gfind", stringGmatch)},
	} {
		vm.Globals.Field(old.library).Table().SetField(old.name, old.Closure(nil).Value())
		vm.Exempt(lua.EntrySize + lua.StringSize + len(old.name) + lua.FunctionSize)
	}
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
