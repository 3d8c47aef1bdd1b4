package lua

import (
	"math"
	"strings"
)

// The names of the metamethods.
var (
	eventIndex, eventNewIndex, eventCall = name("__index"), name("__newindex"), name("__call")
	eventEqual, eventLess, eventAtMost   = name("__eq"), name("__lt"), name("__le")
	eventNegate, eventConcat             = name("__unm"), name("__concat")

	arithmeticEvents = [...]Value{Add: name("__add"), Sub: name("__sub"), Mul: name("__mul"), Div: name("__div"), Mod: name("__mod"), Pow: name("__pow")}
)

// modulo is Lua's %. The conversion keeps a processor from fusing the multiplication.
func modulo(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }

// Metatable returns that of a table or a userdata, or nil.
func (v Value) Metatable() *Table {
	if t := v.Table(); t != nil {
		return t.Meta
	}
	if u := v.Userdata(); u != nil {
		return u.Meta
	}
	return nil
}

// Metamethod returns a field of the value's metatable, or nil.
func (v Value) Metamethod(event string) Value {
	if meta := v.Metatable(); meta != nil {
		return meta.Field(event)
	}
	return Nil
}

func (v Value) handler(event Value) Value {
	if meta := v.Metatable(); meta != nil {
		return meta.Get(event)
	}
	return Nil
}

func eitherHandler(a, b, event Value) Value {
	if m := a.handler(event); !m.IsNil() {
		return m
	}
	return b.handler(event)
}

// CallMetamethod is Call for a value that may not be callable.
func (vm *VM) CallMetamethod(m Value, args ...Value) Value {
	if m.Function() == nil && m.handler(eventCall).Function() == nil {
		vm.operationErrorf("%s", typeError("call", m, ""))
	}
	return vm.Call(m, args...)
}

func (vm *VM) arithmetic(op Op, a, b Value) Value {
	x, okA := ToNumber(a)
	y, okB := ToNumber(b)
	if okA && okB {
		return Number(calculate(op, x, y))
	}
	m := eitherHandler(a, b, arithmeticEvents[op])
	isRoutine := op == Mod || op == Pow || a.Kind() == StringKind // only those take a metamethod that is no function
	if m.IsNil() || !isRoutine && m.Function() == nil {
		culprit := oneIf(okA)
		vm.operationErrorf("%s", typeError("perform arithmetic on", [...]Value{a, b}[culprit], vm.operandName(0, culprit)))
	}
	if isRoutine {
		return vm.callFromRoutine(m, a, b)
	}
	return vm.Call(m, a, b)
}

func (vm *VM) negate(v Value) Value {
	if n, ok := ToNumber(v); ok {
		return Number(-n)
	}
	m := v.handler(eventNegate)
	if m.Function() == nil {
		vm.operationErrorf("%s", typeError("perform arithmetic on", v, vm.operandName(0, 0)))
	}
	return vm.Call(m, v)
}

// length ignores __len, as Lua 5.1 does for tables.
func (vm *VM) length(v Value) Value {
	if s, ok := v.Text(); ok {
		return Number(float64(len(s)))
	}
	if c := v.Collection(); c != nil {
		return Number(float64(c.Len()))
	}
	if v.Table() == nil {
		vm.operationErrorf("%s", typeError("get length of", v, vm.operandName(0, 0)))
	}
	return Number(float64(v.Table().Len()))
}

// Less is Lua's <.
func (vm *VM) Less(a, b Value) bool { return vm.compare(Less, a, b) }

func (vm *VM) compare(op Op, a, b Value) bool {
	switch kind := a.Kind(); {
	case op == Equal:
		return a.Equal(b) || kind == b.Kind() && vm.ask(eventEqual, a, b) == yes
	case kind != b.Kind():
		vm.operationErrorf("attempt to compare %v with %v", kind, b.Kind())
	case kind == NumberKind:
		return a.n < b.n || op == LessEqual && a.n == b.n
	case kind == StringKind:
		return a.o.text < b.o.text || op == LessEqual && a.o.text == b.o.text
	}
	if op == LessEqual {
		if answer := vm.ask(eventAtMost, a, b); answer != unknown {
			return answer == yes
		}
		a, b = b, a
	}
	answer := vm.ask(eventLess, a, b)
	if answer == unknown {
		vm.operationErrorf("attempt to compare two %v values", a.Kind())
	}
	return answer == yes == (op == Less)
}

type answer uint8

const (
	no answer = iota
	yes
	unknown
)

// ask calls the metamethod of a comparison, if both values have the same.
func (vm *VM) ask(event, a, b Value) answer {
	m := a.handler(event)
	if m.Function() == nil || !m.Equal(b.handler(event)) {
		return unknown
	}
	return answer(oneIf(vm.Call(m, a, b).IsTrue()))
}

func isJoinable(v Value) bool { return v.Kind() == StringKind || v.Kind() == NumberKind }

// concat joins the values in some slots from the right, each run of plain ones in one go.
func (vm *VM) concat(bottom, last int) {
	for last > bottom {
		first := last + 1
		for first > bottom && isJoinable(vm.stack[first-1]) {
			first--
		}
		var joined Value
		if first < last {
			joined = vm.join(vm.stack[first : last+1])
		} else {
			first = last - 1
			joined = vm.concatObjects(vm.stack[first], vm.stack[last], first-bottom)
		}
		clear(vm.stack[first : last+1]) // a census must not count the parts again
		vm.stack[first], last = joined, first
	}
}

// join learns the length first, since a string that breaks the limit must not be made.
func (vm *VM) join(parts []Value) Value {
	const short = 1 << 10
	text, length := vm.scratch[:0], 0
	for _, v := range parts {
		if length += len(v.o.text); v.o == &aNumber {
			before := len(text)
			text = AppendNumber(text, v.n)
			length += len(text) - before
		} else if length <= short {
			text = append(text, v.o.text...)
		}
	}
	vm.scratch = text
	if vm.ChargeString(length); length <= short {
		return String(string(text))
	}
	return joinLong(parts, length)
}

func joinLong(parts []Value, length int) Value {
	var text strings.Builder
	text.Grow(length)
	for _, v := range parts {
		s, _ := ToText(v)
		text.WriteString(s)
	}
	return String(text.String())
}

func (vm *VM) concatObjects(a, b Value, operand int) Value {
	m := eitherHandler(a, b, eventConcat)
	if m.IsNil() {
		culprit := oneIf(isJoinable(a))
		vm.operationErrorf("%s", typeError("concatenate", [...]Value{a, b}[culprit], vm.operandName(0, operand+culprit)))
	}
	return vm.callFromRoutine(m, a, b)
}
