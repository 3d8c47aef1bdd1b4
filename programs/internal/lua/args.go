package lua

import (
	"fmt"
	"strings"
)

// What follows is for the builtin that is running. Its values are its arguments, and then those that it has pushed.

// Count returns the number of its values.
func (vm *VM) Count() int { return vm.top - vm.base }

// Arg returns its nth value, from 1, or nil.
func (vm *VM) Arg(n int) Value {
	if n > vm.Count() {
		return Nil
	}
	return vm.stack[vm.base+n-1]
}

// SetArg replaces its nth value.
func (vm *VM) SetArg(n int, v Value) { vm.stack[vm.base:vm.top][n-1] = v }

// Drop leaves only its first n values.
func (vm *VM) Drop(n int) { vm.top = min(vm.top, vm.base+n) }

// Push adds a value. It returns 1, for a builtin's return statement.
func (vm *VM) Push(v Value) int {
	if vm.top >= len(vm.stack) {
		vm.reserve(vm.top)
	}
	vm.stack[vm.top] = v
	vm.top++
	return 1
}

// PushNumber is Push for a number.
func (vm *VM) PushNumber(n float64) int { return vm.Push(Number(n)) }

// Cell returns a variable of the builtin's own closure.
func (vm *VM) Cell(i int) *Cell { return vm.frame().fn.Cells[i] }

// ArgErrorf raises Lua's "bad argument" error.
func (vm *VM) ArgErrorf(n int, format string, args ...any) {
	problem := fmt.Sprintf(format, args...)
	kind, name, named := strings.Cut(vm.operandName(1, 0), " ")
	if !named {
		name = "'?'"
	}
	if kind == "method" {
		if n--; n == 0 {
			vm.Errorf("calling %s on bad self (%s)", name, problem)
		}
	}
	vm.Errorf("bad argument #%d to %s (%s)", n, name, problem)
}

// WrongType raises the error for an argument that is not of a kind.
func (vm *VM) WrongType(n int, want Kind) {
	got := "no value"
	if n <= vm.Count() {
		got = vm.Arg(n).Kind().String()
	}
	vm.ArgErrorf(n, "%v expected, got %s", want, got)
}

// AnyArg returns argument n, or raises an error if it was not given.
func (vm *VM) AnyArg(n int) Value {
	if n > vm.Count() {
		vm.ArgErrorf(n, "value expected")
	}
	return vm.Arg(n)
}

// NumberArg returns argument n, or raises an error.
func (vm *VM) NumberArg(n int) float64 {
	if v := vm.Arg(n); v.o == &aNumber {
		return v.n
	}
	v, ok := ToNumber(vm.Arg(n))
	if !ok {
		vm.WrongType(n, NumberKind)
	}
	return v
}

// IntArg keeps a position within 31 bits, so that sums of two fit an int on every platform.
func (vm *VM) IntArg(n int) int {
	const limit = 1<<30 - 1
	return int(max(-limit, min(ToInt64(vm.NumberArg(n)), limit)))
}

// OptionalInt is IntArg for an argument that may be nil.
func (vm *VM) OptionalInt(n, otherwise int) int {
	if vm.Arg(n).IsNil() {
		return otherwise
	}
	return vm.IntArg(n)
}

// StringArg returns argument n, or raises an error.
func (vm *VM) StringArg(n int) string {
	if v := vm.Arg(n); v.Kind() == StringKind {
		return v.o.text
	}
	s, ok := ToText(vm.Arg(n))
	if !ok {
		vm.WrongType(n, StringKind)
	}
	return s
}

// TableArg returns argument n, or raises an error.
func (vm *VM) TableArg(n int) *Table {
	t := vm.Arg(n).Table()
	if t == nil && vm.Arg(n).Collection() != nil {
		vm.ArgErrorf(n, "table expected, got a group of tags; copy its values into a table first, as in {unpack(mem.list)}")
	} else if t == nil {
		vm.WrongType(n, TableKind)
	}
	return t
}
