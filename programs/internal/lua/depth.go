package lua

// The depth of calls follows the tariff, in which a routine is a call too; see package compile.
// So endless recursion ends on the same line, with the same values, in every replay.

func (vm *VM) overflow() {
	vm.fatalf("stack overflow: calls are nested more than %d deep; look for endless recursion", maxCallDepth)
}

// room returns how many more calls may begin.
func (vm *VM) room() int { return vm.floor.depth + maxCallDepth - 1 - vm.depth }

func (vm *VM) isDeepest() bool { return vm.room() <= 0 }

// setFloor keeps the ceiling below the deepest call, so that raiseCeiling sees that begin.
func (vm *VM) setFloor(to floor) {
	vm.floor, vm.ceiling = to, min(len(vm.frames), to.depth+maxCallDepth-2)
}

// raiseCeiling makes room for another frame.
func (vm *VM) raiseCeiling() {
	if vm.isDeepest() {
		vm.overflow()
	}
	if vm.room() == 1 {
		vm.setLien(true)
	}
	if vm.depth == len(vm.frames) {
		vm.frames = append(vm.frames, make([]frame, len(vm.frames)+8)...)
		vm.setFloor(vm.floor)
	}
}

// takesFrame reports whether an instruction counts as a call, though the machine may need no frame for it.
func (vm *VM) takesFrame(in *Instruction) bool {
	switch in.Op {
	case Mod, ModK, Pow, Length, Concat, MakeTable, SetIndex, Closure, GetTag, SetTag, WalkStep:
		return true
	case ForBegin:
		return in.Late > 0
	case SetList:
		return in.B == 0
	case Call, TailCall:
		fn := vm.stack[vm.frame().base+int(in.A)].Function()
		return fn != nil && fn.Builtin != nil
	default:
		return false
	}
}

// callFromRoutine is CallMetamethod for an operation that counts as a call itself.
func (vm *VM) callFromRoutine(m Value, args ...Value) Value {
	outer := vm.floor
	vm.setFloor(floor{outer.depth - 1, outer.slot, outer.pcalls})
	result := vm.CallMetamethod(m, args...)
	vm.setFloor(outer)
	return result
}
