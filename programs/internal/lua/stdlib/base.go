package stdlib

import (
	"strconv"
	"strings"

	"takt/programs/internal/lua"
)

func openBase(vm *lua.VM) {
	vm.Library("", []lua.Entry{
		{Name: "assert", Run: assert}, {Name: "error", Run: raise}, {Name: "pcall", Run: pcall}, {Name: "xpcall", Run: xpcall},
		{Name: "next", Run: next}, {Name: "select", Run: selectArgs}, {Name: "unpack", Run: unpack},
		{Name: "getmetatable", Run: getmetatable(vm)}, {Name: "setmetatable", Run: setmetatable},
		{Name: "rawequal", Run: rawequal}, {Name: "rawget", Run: rawget}, {Name: "rawset", Run: rawset},
		{Name: "tonumber", Run: tonumber}, {Name: "tostring", Run: tostring}, {Name: "type", Run: typeName},
		{Name: "pairs", Run: iterator(vm, &lua.Builtin{Name: "(pairs)", Run: next, Walks: lua.AllPairs}, lua.Nil)},
		{Name: "ipairs", Run: iterator(vm, &lua.Builtin{Name: "(ipairs)", Run: nextIndex, Walks: lua.AllElements}, lua.Number(0))},
	})
	vm.Globals.Field("next").Function().Builtin.Walks = lua.AllPairs
	vm.Globals.SetField("_G", vm.Globals.Value())
	vm.Globals.SetField("_VERSION", lua.String("Lua 5.1"))
}

func assert(vm *lua.VM) int {
	if vm.AnyArg(1).IsTrue() {
		return vm.Count()
	}
	if vm.Arg(2).IsNil() {
		vm.Errorf("assertion failed!")
	}
	vm.Errorf("%s", vm.StringArg(2))
	return 0
}

func raise(vm *lua.VM) int {
	value, level := vm.Arg(1), vm.OptionalInt(2, 1)
	if text, ok := lua.ToText(value); ok && level > 0 {
		vm.ChargeString(len(text))
		value = lua.String(vm.Where(level) + text)
	}
	vm.Throw(value)
	return 0
}

// verdict makes room for what pcall returns before the results.
func verdict(vm *lua.VM) {
	vm.Push(lua.Nil)
	for n := vm.Count(); n > 1; n-- {
		vm.SetArg(n, vm.Arg(n-1))
	}
}

func pcall(vm *lua.VM) int {
	vm.AnyArg(1)
	ok := vm.Try(1)
	verdict(vm)
	vm.SetArg(1, lua.Bool(ok))
	return vm.Count()
}

func xpcall(vm *lua.VM) int {
	vm.AnyArg(2)
	vm.Drop(2)
	vm.Push(vm.Arg(1))
	if vm.Try(3) {
		vm.SetArg(2, lua.Bool(true))
		return vm.Count() - 1
	}
	result := lua.String("error in error handling")
	if vm.Try(2) { // the handler, with the error above it
		result = vm.Arg(2)
	}
	return vm.Push(lua.Bool(false)) + vm.Push(result)
}

func iterator(vm *lua.VM, step *lua.Builtin, start lua.Value) lua.Native {
	fn := vm.Register(step).Closure(nil).Value()
	return func(vm *lua.VM) int {
		if vm.Arg(1).Collection() == nil {
			vm.TableArg(1)
		}
		return vm.Push(fn) + vm.Push(vm.Arg(1)) + vm.Push(start)
	}
}

// collectionArg returns the first argument, which may be a table, or a group or an array of tags.
func collectionArg(vm *lua.VM) lua.Collection {
	if c := vm.Arg(1).Collection(); c != nil {
		return c
	}
	return vm.TableArg(1)
}

// element is nil outside an array of tags, as it is outside a table.
func element(vm *lua.VM, c lua.Collection, i int) lua.Value {
	if t, ok := c.(*lua.Table); ok {
		return t.At(i)
	} else if i < 1 || i > c.Len() {
		return lua.Nil
	}
	return vm.Index(vm.Arg(1), lua.Number(float64(i)))
}

func next(vm *lua.VM) int {
	k, v := collectionArg(vm).Next(vm.Arg(2))
	if k.IsNil() {
		return vm.Push(k)
	}
	return vm.Push(k) + vm.Push(v)
}

func nextIndex(vm *lua.VM) int {
	i := vm.IntArg(2) + 1
	v := element(vm, collectionArg(vm), i)
	if v.IsNil() {
		return 0
	}
	vm.Push(lua.Number(float64(i)))
	vm.Push(v)
	return 2
}

func selectArgs(vm *lua.VM) int {
	count := vm.Count() - 1
	if s, ok := vm.Arg(1).Text(); ok && strings.HasPrefix(s, "#") {
		return vm.PushNumber(float64(count))
	}
	n := vm.IntArg(1)
	if n < 0 {
		n += count + 1
	}
	if n < 1 {
		vm.ArgErrorf(1, "index out of range")
	}
	return max(count-n+1, 0)
}

func unpack(vm *lua.VM) int {
	t := collectionArg(vm)
	first, last := vm.OptionalInt(2, 1), vm.OptionalInt(3, t.Len())
	n := max(last-first+1, 0)
	if n >= maxResults {
		vm.Errorf("too many results to unpack")
	}
	vm.Spend(n)
	for i := first; i <= last; i++ {
		vm.Push(element(vm, t, i))
	}
	return n
}

// getmetatable shows a table for strings that the machine itself does not use.
func getmetatable(vm *lua.VM) lua.Native {
	ofStrings := lua.NewTable(0, 1)
	ofStrings.SetField("__index", vm.Strings.Value())
	return func(vm *lua.VM) int {
		v := vm.AnyArg(1)
		if v.Kind() == lua.StringKind {
			return vm.Push(ofStrings.Value())
		}
		if shown := v.Metamethod("__metatable"); !shown.IsNil() {
			return vm.Push(shown)
		}
		return vm.Push(v.Metatable().Value())
	}
}

func setmetatable(vm *lua.VM) int {
	t, meta := vm.TableArg(1), vm.Arg(2)
	if vm.Count() < 2 || !meta.IsNil() && meta.Table() == nil {
		vm.ArgErrorf(2, "nil or table expected")
	}
	if !t.Value().Metamethod("__metatable").IsNil() {
		vm.Errorf("cannot change a protected metatable")
	}
	t.Meta = meta.Table()
	return vm.Push(t.Value())
}

func rawequal(vm *lua.VM) int { return vm.Push(lua.Bool(vm.AnyArg(1).Equal(vm.AnyArg(2)))) }

func rawget(vm *lua.VM) int { return vm.Push(vm.TableArg(1).Get(vm.AnyArg(2))) }

func rawset(vm *lua.VM) int {
	vm.RawSet(vm.TableArg(1), vm.AnyArg(2), vm.AnyArg(3))
	return vm.Push(vm.Arg(1))
}

func tonumber(vm *lua.VM) int {
	base := vm.OptionalInt(2, 10)
	if base == 10 {
		if n, ok := lua.ToNumber(vm.AnyArg(1)); ok {
			return vm.PushNumber(n)
		}
		return vm.Push(lua.Nil)
	}
	digits := strings.Trim(vm.StringArg(1), lua.Spaces)
	if base < 2 || base > 36 {
		vm.ArgErrorf(2, "base out of range")
	}
	digits, negative := strings.CutPrefix(strings.ToLower(digits), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	if base == 16 {
		digits = strings.TrimPrefix(digits, "0x")
	}
	if digits == "" || strings.Trim(digits, "0123456789abcdefghijklmnopqrstuvwxyz"[:base]) != "" {
		return vm.Push(lua.Nil)
	}
	n, err := strconv.ParseUint(digits, base, 64) // as in C, a number that is too large is the largest
	if negative && err == nil {
		n = -n
	}
	return vm.PushNumber(float64(n))
}

func tostring(vm *lua.VM) int {
	v := vm.AnyArg(1)
	if m := v.Metamethod("__tostring"); !m.IsNil() {
		return vm.Push(vm.CallMetamethod(m, v))
	}
	vm.Charge(lua.StringSize)
	if v.Kind() == lua.StringKind {
		return vm.Push(v)
	}
	return vm.Push(lua.String(vm.ToString(v)))
}

func typeName(vm *lua.VM) int { return vm.Push(vm.AnyArg(1).Kind().Name()) }
