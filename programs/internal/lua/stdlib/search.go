package stdlib

import (
	"strings"

	"takt/programs/internal/lua"
)

func stringFind(vm *lua.VM) int {
	m, start := newMatcher(vm), searchStart(vm)
	if vm.Arg(4).IsTrue() || !strings.ContainsAny(m.pattern, `^$*+?.([%-`) {
		i := strings.Index(m.subject[start:], m.pattern)
		if i < 0 {
			vm.Spend((len(m.subject) - start) / lua.BytesPerStep)
			return vm.Push(lua.Nil)
		}
		vm.Spend(i / lua.BytesPerStep)
		return vm.PushNumber(float64(start+i+1)) + vm.PushNumber(float64(start+i+len(m.pattern)))
	}
	if !m.search(start, m.stripAnchor()) {
		return vm.Push(lua.Nil)
	}
	return vm.PushNumber(float64(m.start+1)) + vm.PushNumber(float64(m.end)) + m.pushCaptures(m.level)
}

func searchStart(vm *lua.VM) int {
	size := len(vm.StringArg(1))
	return min(max(position(vm.OptionalInt(3, 1), size)-1, 0), size)
}

func stringMatch(vm *lua.VM) int {
	m := newMatcher(vm)
	if !m.search(searchStart(vm), m.stripAnchor()) {
		return vm.Push(lua.Nil)
	}
	return m.pushResults()
}

// gmatchStep names the function that gmatch returns. Its cells are the subject, the pattern,
// and where to search next, so that a checkpoint can hold it.
const gmatchStep = "(gmatch)"

func stringGmatch(vm *lua.VM) int {
	vm.StringArg(1)
	vm.StringArg(2)
	vm.Charge(lua.FunctionSize + lua.ObjectSize)
	cells := []*lua.Cell{lua.NewCell(vm.Arg(1)), lua.NewCell(vm.Arg(2)), lua.NewCell(lua.Number(0))}
	return vm.Push(vm.Builtin(gmatchStep).Closure(cells).Value())
}

func nextMatch(vm *lua.VM) int {
	m := matcher{vm: vm}
	m.subject, _ = lua.ToText(vm.Cell(0).Get())
	m.pattern, _ = lua.ToText(vm.Cell(1).Get())
	if next, _ := vm.Cell(2).Get().Number(); !m.search(int(next), false) {
		return 0
	}
	vm.Cell(2).Set(lua.Number(float64(max(m.end, m.start+1))))
	return m.pushResults()
}

func stringGsub(vm *lua.VM) int {
	m, replacement := newMatcher(vm), vm.Arg(3)
	limit := vm.OptionalInt(4, len(m.subject)+1)
	if t := replacement.Kind(); t != lua.StringKind && t != lua.NumberKind && t != lua.TableKind && t != lua.FunctionKind {
		vm.ArgErrorf(3, "string/function/table expected")
	}
	anchored, out := m.stripAnchor(), builder{vm: vm}
	count, copied := 0, 0
	for next := 0; count < limit && m.search(next, anchored); {
		out.add(m.subject[copied:m.start])
		replace(vm, &m, replacement, &out)
		count, copied, next = count+1, m.end, max(m.end, m.start+1)
		if anchored {
			break
		}
	}
	out.add(m.subject[copied:])
	return vm.Push(out.value()) + vm.PushNumber(float64(count))
}

func replace(vm *lua.VM, m *matcher, replacement lua.Value, out *builder) {
	if template, ok := lua.ToText(replacement); ok {
		m.expand(template, out)
		return
	}
	var v lua.Value
	if replacement.Kind() == lua.TableKind {
		v = vm.Index(replacement, m.capture(0))
	} else {
		var room [4]lua.Value
		captures := room[:0]
		for i := range max(m.level, 1) {
			captures = append(captures, m.capture(i))
		}
		v = vm.Call(replacement, captures...)
	}
	text, ok := lua.ToText(v)
	if !v.IsTrue() {
		text = m.subject[m.start:m.end]
	} else if !ok {
		vm.Errorf("invalid replacement value (a %s)", v.Kind())
	}
	out.add(text)
}
