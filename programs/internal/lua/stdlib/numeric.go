package stdlib

import "takt/programs/internal/lua"

// A function is one of a library's, where some work on plain numbers and so need no call frame.
type function struct {
	name string
	*lua.Builtin
}

func library(vm *lua.VM, name string, functions []function) *lua.Table {
	t := vm.Library(name, nil)
	for _, f := range functions {
		t.SetField(f.name, f.Closure(nil).Value())
	}
	return t
}

func plain(name string, run lua.Native) function { return function{name, &lua.Builtin{Run: run}} }

func unary(name string, fn func(float64) float64) function {
	return function{name, &lua.Builtin{Unary: fn, Run: func(vm *lua.VM) int { return vm.PushNumber(fn(vm.NumberArg(1))) }}}
}

func binary(name string, fn func(a, b float64) float64) function {
	return function{name, &lua.Builtin{Binary: fn, Run: func(vm *lua.VM) int { return vm.PushNumber(fn(vm.NumberArg(1), vm.NumberArg(2))) }}}
}

// folding takes one number or more.
func folding(name string, fn func(a, b float64) float64) function {
	return foldingFrom(name, func(x float64) float64 { return x }, fn)
}

func foldingFrom(name string, first func(float64) float64, fn func(a, b float64) float64) function {
	return function{name, &lua.Builtin{Binary: fn, Run: func(vm *lua.VM) int {
		result := first(vm.NumberArg(1))
		for i := 2; i <= vm.Count(); i++ {
			result = fn(result, vm.NumberArg(i))
		}
		return vm.PushNumber(result)
	}}}
}
