package stdlib

import (
	"math"
	"slices"
	"strings"

	"takt/programs/internal/lua"
)

func openString(vm *lua.VM) {
	vm.Globals.SetField("string", vm.Strings.Value())
	for _, e := range []lua.Entry{
		{Name: "byte", Run: stringByte}, {Name: "char", Run: stringChar}, {Name: "len", Run: stringLen},
		{Name: "lower", Run: mapBytes('A', 'a')}, {Name: "upper", Run: mapBytes('a', 'A')},
		{Name: "rep", Run: stringRep}, {Name: "reverse", Run: stringReverse}, {Name: "sub", Run: stringSub},
		{Name: "format", Run: stringFormat},
		{Name: "find", Run: stringFind}, {Name: "match", Run: stringMatch}, {Name: "gmatch", Run: stringGmatch}, {Name: "gsub", Run: stringGsub},
	} {
		vm.Strings.SetField(e.Name, lua.Func(e.Run))
	}
	vm.Register(&lua.Builtin{Name: gmatchStep, Run: nextMatch})
}

// copyString accounts for a part of a string. It is copied, or it would keep the whole alive.
func copyString(vm *lua.VM, s string) lua.Value {
	vm.ChargeString(len(s))
	return lua.String(strings.Clone(s))
}

// position resolves an index that may count from the end.
func position(i, length int) int {
	if i < 0 {
		return max(i+length+1, 0)
	}
	return i
}

func substring(s string, first, last int) string {
	first, last = max(position(first, len(s)), 1), min(position(last, len(s)), len(s))
	if first > last {
		return ""
	}
	return s[first-1 : last]
}

func stringSub(vm *lua.VM) int {
	return vm.Push(copyString(vm, substring(vm.StringArg(1), vm.IntArg(2), vm.OptionalInt(3, -1))))
}

func stringByte(vm *lua.VM) int {
	s := vm.StringArg(1)
	if i, ok := vm.Arg(2).Number(); ok && vm.Count() == 2 && i >= 1 && i <= float64(len(s)) { // the usual case
		vm.Spend(1)
		return vm.PushNumber(float64(s[int(i)-1]))
	}
	first := position(vm.OptionalInt(2, 1), len(s))
	s = substring(s, first, vm.OptionalInt(3, first))
	if len(s) >= maxResults {
		vm.Errorf("stack overflow (string slice too long)")
	}
	vm.Spend(len(s))
	for i := range len(s) {
		vm.Push(lua.Number(float64(s[i])))
	}
	return len(s)
}

func stringChar(vm *lua.VM) int {
	bytes := make([]byte, vm.Count())
	for i := range bytes {
		c := vm.IntArg(i + 1)
		if c < 0 || c > 255 {
			vm.ArgErrorf(i+1, "invalid value")
		}
		bytes[i] = byte(c)
	}
	vm.ChargeString(len(bytes))
	return vm.Push(lua.String(string(bytes)))
}

func stringLen(vm *lua.VM) int {
	return vm.PushNumber(float64(len(vm.StringArg(1))))
}

// mapBytes changes the case of ASCII letters, and leaves all other bytes alone.
func mapBytes(from, to byte) lua.Native {
	return func(vm *lua.VM) int {
		s := vm.StringArg(1)
		vm.ChargeString(len(s))
		bytes := []byte(s)
		for i, c := range bytes {
			if c-from < 26 {
				bytes[i] = c - from + to
			}
		}
		return vm.Push(lua.String(string(bytes)))
	}
}

func stringRep(vm *lua.VM) int {
	s, n := vm.StringArg(1), max(vm.IntArg(2), 0)
	vm.ChargeString(int(min(int64(len(s))*int64(n), math.MaxInt32)))
	return vm.Push(lua.String(strings.Repeat(s, n)))
}

func stringReverse(vm *lua.VM) int {
	s := vm.StringArg(1)
	vm.ChargeString(len(s))
	bytes := []byte(s)
	slices.Reverse(bytes)
	return vm.Push(lua.String(string(bytes)))
}
