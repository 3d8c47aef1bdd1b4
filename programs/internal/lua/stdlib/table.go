package stdlib

import "takt/programs/internal/lua"

func openTable(vm *lua.VM) {
	vm.Library("table", []lua.Entry{
		{Name: "concat", Run: tableConcat}, {Name: "insert", Run: tableInsert}, {Name: "remove", Run: tableRemove},
		{Name: "maxn", Run: tableMaxn}, {Name: "getn", Run: tableGetn}, {Name: "sort", Run: tableSort},
	})
}

func functionArg(vm *lua.VM, n int) lua.Value {
	if vm.Arg(n).Function() == nil {
		vm.WrongType(n, lua.FunctionKind)
	}
	return vm.Arg(n)
}

func tableForEach(vm *lua.VM) int {
	t, visit := vm.TableArg(1), functionArg(vm, 2)
	for k, v := range t.Pairs() {
		vm.Spend(1)
		if result := vm.Call(visit, k, v); !result.IsNil() {
			return vm.Push(result)
		}
	}
	return 0
}

func tableForEachIndex(vm *lua.VM) int {
	t, visit := vm.TableArg(1), functionArg(vm, 2)
	for i := range t.Len() {
		vm.Spend(1)
		if result := vm.Call(visit, lua.Number(float64(i+1)), t.At(i+1)); !result.IsNil() {
			return vm.Push(result)
		}
	}
	return 0
}

func tableConcat(vm *lua.VM) int {
	separator := ""
	if !vm.Arg(2).IsNil() {
		separator = vm.StringArg(2)
	}
	t, out := vm.TableArg(1), builder{vm: vm}
	first, last := vm.OptionalInt(3, 1), vm.OptionalInt(4, t.Len())
	for i := first; i <= last; i++ {
		vm.Spend(1)
		if !out.addValue(t.At(i)) {
			vm.Errorf("invalid value (%s) at index %d in table for 'concat'", t.At(i).Kind(), i)
		}
		if i < last {
			out.add(separator)
		}
	}
	return vm.Push(out.value())
}

func tableInsert(vm *lua.VM) int {
	t := vm.TableArg(1)
	end := t.Len() + 1
	at := end
	switch vm.Count() {
	case 2:
	case 3:
		at = vm.IntArg(2)
	default:
		vm.Errorf("wrong number of arguments to 'insert'")
	}
	vm.Spend(max(end-at, 0))
	for i := end; i > at; i-- {
		vm.RawSetAt(t, i, t.At(i-1))
	}
	vm.RawSetAt(t, at, vm.Arg(vm.Count()))
	return 0
}

func tableRemove(vm *lua.VM) int {
	t := vm.TableArg(1)
	last := t.Len()
	at := vm.OptionalInt(2, last)
	if at < 1 || at > last {
		return 0
	}
	vm.Push(t.At(at))
	vm.Spend(last - at)
	for i := at; i < last; i++ {
		vm.RawSetAt(t, i, t.At(i+1))
	}
	vm.RawSetAt(t, last, lua.Nil)
	return 1
}

func tableMaxn(vm *lua.VM) int {
	highest := 0.0
	for k := range vm.TableArg(1).Pairs() {
		vm.Spend(1)
		if n, ok := k.Number(); ok {
			highest = max(highest, n)
		}
	}
	return vm.PushNumber(highest)
}

func tableGetn(vm *lua.VM) int {
	return vm.PushNumber(float64(vm.TableArg(1).Len()))
}

func tableSort(vm *lua.VM) int {
	s := sorter{vm: vm, t: vm.TableArg(1), order: vm.Arg(2)}
	if !s.order.IsNil() {
		functionArg(vm, 2)
	}
	s.sort(1, s.t.Len())
	return 0
}

// A sorter is a median-of-three quicksort. It is not stable, and it makes the same choices
// as Lua 5.1's, so that equal elements end up in the same order.
type sorter struct {
	vm    *lua.VM
	t     *lua.Table
	order lua.Value
}

func (s sorter) at(i int) lua.Value { return s.t.At(i) }

func (s sorter) less(a, b lua.Value) bool {
	s.vm.Spend(1)
	if s.order.IsNil() {
		return s.vm.Less(a, b)
	}
	return s.vm.Call(s.order, a, b).IsTrue()
}

func (s sorter) swap(i, j int) {
	a, b := s.at(i), s.at(j)
	s.vm.RawSetAt(s.t, i, b)
	s.vm.RawSetAt(s.t, j, a)
}

// arrange puts two elements in order, and reports whether they had to move.
func (s sorter) arrange(i, j int) bool {
	moved := s.less(s.at(j), s.at(i))
	if moved {
		s.swap(i, j)
	}
	return moved
}

func (s sorter) sort(low, high int) {
	if low >= high {
		return
	}
	s.arrange(low, high)
	if high-low == 1 {
		return
	}
	middle := (low + high) / 2
	if !s.arrange(low, middle) {
		s.arrange(middle, high)
	}
	if high-low == 2 {
		return
	}
	split := s.partition(low, middle, high)
	if split-low < high-split {
		s.sort(low, split-1)
		s.sort(split+1, high)
	} else {
		s.sort(split+1, high)
		s.sort(low, split-1)
	}
}

// partition moves the middle element to its final place, and returns that.
func (s sorter) partition(low, middle, high int) int {
	pivot := s.at(middle)
	s.swap(middle, high-1)
	for up, down := low, high-1; ; s.swap(up, down) {
		for up++; s.less(s.at(up), pivot); up++ {
			s.require(up <= high)
		}
		for down--; s.less(pivot, s.at(down)); down-- {
			s.require(down >= low)
		}
		if down < up {
			s.swap(high-1, up)
			return up
		}
	}
}

func (s sorter) require(inRange bool) {
	if !inRange {
		s.vm.Errorf("invalid order function for sorting")
	}
}
