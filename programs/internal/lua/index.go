package lua

import "math"

// longestChain bounds the tables that one access may be passed along.
const longestChain = 100

// getField is Index for a name in the source, and keeps the instruction's cache.
func (vm *VM) getField(object Value, in *Instruction) Value {
	if u := object.Userdata(); u != nil {
		if member, ok := u.Members.findFor(in); ok {
			return u.Host.Get(member)
		}
		u.Members.noteItem(in)
		return u.Host.Index(in.K)
	}
	in.forgetMember()
	t := object.Table()
	if object.Kind() == StringKind {
		t = vm.Strings
	}
	for hops := 0; t != nil && hops < longestChain-1; hops++ {
		if v := t.valueAt(t.findName(in.K.o, &in.Slot)); !v.IsNil() || t.Meta == nil {
			return v
		}
		t = t.Meta.valueAt(t.Meta.findName(eventIndex.o, &t.Meta.indexAt)).Table()
	}
	return vm.Index(object, in.K)
}

// Index is Lua's object[key].
func (vm *VM) Index(object, key Value) Value {
	for hops := range longestChain {
		var handler Value
		switch object.Kind() {
		case TableKind:
			v := object.o.table.Get(key)
			if !v.IsNil() {
				return v
			}
			if handler = object.handler(eventIndex); handler.IsNil() {
				return Nil
			}
		case UserdataKind:
			return object.Userdata().get(key)
		case StringKind:
			handler = vm.Strings.Value()
		default:
			vm.cannotIndex(object, hops)
		}
		if handler.Function() != nil {
			return vm.Call(handler, object, key)
		}
		object = handler
	}
	vm.operationErrorf("loop in gettable")
	return Nil
}

func (vm *VM) cannotIndex(object Value, hops int) {
	name := ""
	if hops == 0 {
		name = vm.operandName(0, 0)
	}
	vm.operationErrorf("%s", typeError("index", object, name))
}

// setField is for a name in the source. There are only so many of those, and each instruction
// is charged for one, so it keeps no accounts.
func (vm *VM) setField(object Value, in *Instruction, v Value) {
	if u := object.Userdata(); u != nil {
		if member, ok := u.Members.findFor(in); ok {
			u.Host.Set(member, v)
			return
		}
	}
	t := object.Table()
	if t == nil || t.Meta != nil {
		if t = vm.receiver(object, in.K, v, false); t == nil {
			return
		}
	}
	in.forgetMember()
	if place := t.findName(in.K.o, &in.Slot); place >= 0 {
		t.entries[place].value = v
	} else if !v.IsNil() {
		t.add(in.K, v)
	}
}

func (vm *VM) setIndex(object, key, v Value) {
	t := object.Table()
	if t == nil || t.Meta != nil {
		t = vm.receiver(object, key, v, true)
	}
	if t != nil {
		vm.RawSet(t, key, v)
	}
}

// receiver follows __newindex to the table that is to hold a value. It returns nil if a function
// or a userdata has taken it.
func (vm *VM) receiver(object, key, v Value, isRoutine bool) *Table {
	for hops := range longestChain {
		if u := object.Userdata(); u != nil {
			u.set(key, v)
			return nil
		}
		t := object.Table()
		if t == nil {
			vm.cannotIndex(object, hops)
		}
		handler := object.handler(eventNewIndex)
		if handler.IsNil() || !t.Get(key).IsNil() {
			return t
		}
		switch vm.checkKey(key); {
		case handler.Function() == nil:
			object = handler
			continue
		case isRoutine:
			vm.callFromRoutine(handler, object, key, v)
		default:
			vm.Call(handler, object, key, v)
		}
		return nil
	}
	vm.operationErrorf("loop in settable")
	return nil
}

// RawSet stores into a table, and accounts for what that gains or loses.
func (vm *VM) RawSet(t *Table, key, v Value) {
	if i := arrayIndex(key); i > 0 {
		vm.setElement(t, i, v)
		return
	}
	place := t.find(key)
	switch existed := !t.valueAt(place).IsNil(); {
	case existed && v.IsNil():
		vm.noteDeletion(t, EntrySize+len(key.o.text))
	case !existed:
		if vm.checkKey(key); v.IsNil() {
			return
		}
		vm.Charge(EntrySize)
	}
	if place < 0 {
		t.add(key, v)
	} else {
		t.entries[place].value = v
	}
}

// RawSetAt is RawSet for a whole number.
func (vm *VM) RawSetAt(t *Table, i int, v Value) {
	if i >= 1 && i < arrayLimit {
		vm.setElement(t, i, v)
	} else {
		vm.RawSet(t, Number(float64(i)), v)
	}
}

func (vm *VM) setElement(t *Table, i int, v Value) {
	switch existed := !t.element(i).IsNil(); {
	case existed && v.IsNil():
		vm.noteDeletion(t, slotSize)
	case existed || v.IsNil():
	case i > 1 && !t.element(i-1).IsNil():
		vm.Charge(slotSize)
	default:
		vm.Charge(i * slotSize) // the array may have to be filled up to there
	}
	t.setElement(i, v)
}

func (vm *VM) checkKey(key Value) {
	if key.IsNil() {
		vm.operationErrorf("table index is nil")
	}
	if n, ok := key.Number(); ok && math.IsNaN(n) {
		vm.operationErrorf("table index is NaN")
	}
}

// wasteMargin is how much the deleted keys of a small table may hold.
const wasteMargin = 64 * EntrySize

// noteDeletion counts a deleted key, which keeps its place so that a loop can go on from it.
// A table with many forgets them after the run, when no loop is walking it.
func (vm *VM) noteDeletion(t *Table, bytes int) {
	before := t.waste
	t.waste = int32(min(int(before)+min(bytes, math.MaxInt32/4), math.MaxInt32/2))
	if before <= wasteMargin && t.waste > wasteMargin {
		vm.wasteful = append(vm.wasteful, t)
	}
}

// forgetDeleted lets a large table waste more next time, which keeps the cost of a deletion constant.
func (vm *VM) forgetDeleted() {
	for _, t := range vm.wasteful {
		t.waste = int32(-min(t.forgetDeleted(), math.MaxInt32/EntrySize) * EntrySize)
	}
	clear(vm.wasteful)
	vm.wasteful = vm.wasteful[:0]
}
