package lua

const (
	maxCallDepth  = 1000 // in the whole run, and again within each pcall
	maxPcallDepth = 50
	maxStackSlots = 1 << 17 // likewise
	allResults    = -1
)

// A frame is one call in progress.
type frame struct {
	fn      *Function
	slot    int // where the function stands on the stack, and its results will
	base    int // of its registers, or of a builtin's arguments
	pc      int // of the next instruction
	results int // that its caller wants, or allResults
	tails   int // calls that it has taken the place of
	seen    int // the last instruction that the observer knows of, from 1
}

// A floor is where the innermost pcall began.
type floor struct{ depth, slot, pcalls int }

// reserve makes room on the stack for a window of registers at a slot.
func (vm *VM) reserve(slot int) {
	if need := slot + Registers + 1; need > len(vm.stack) {
		vm.grow(need)
	}
}

// grow lengthens the stack, whose length is as much as this run may have written to.
func (vm *VM) grow(need int) {
	if need-vm.floor.slot > maxStackSlots+Registers {
		vm.overflow()
	}
	if need > cap(vm.stack) {
		vm.stack = append(make([]Value, 0, 2*need), vm.stack...)
		for _, c := range vm.open {
			c.at = &vm.stack[c.slot]
		}
	}
	vm.stack = vm.stack[:need]
}

func (vm *VM) pushFrame(fn *Function, slot, results int) *frame {
	if vm.depth >= vm.ceiling {
		vm.raiseCeiling()
	}
	f := &vm.frames[vm.depth]
	f.fn, f.slot, f.base, f.pc, f.results, f.tails = fn, slot, slot+1, 0, results, 0
	vm.depth++
	return f
}

// call is enter for what is no Lua function, with less work for a builtin.
func (vm *VM) call(fn *Function, slot, results int) {
	if fn == nil {
		vm.enter(slot, results)
	} else if result, ok := fn.Builtin.calculate(vm.stack[slot+1 : vm.top]); ok && results <= 1 {
		vm.stack[slot], vm.top = result, slot+1
	} else {
		vm.runBuiltin(fn, slot, results)
	}
}

// calculate does a call that needs no frame.
func (b *Builtin) calculate(args []Value) (Value, bool) {
	switch {
	case b.Unary != nil && len(args) == 1 && args[0].o == &aNumber:
		return Number(b.Unary(args[0].n)), true
	case b.Binary != nil && len(args) == 2 && args[0].o == &aNumber && args[1].o == &aNumber:
		return Number(b.Binary(args[0].n, args[1].n)), true
	}
	return Nil, false
}

func (vm *VM) runBuiltin(fn *Function, slot, results int) {
	vm.pushFrame(fn, slot, results)
	vm.base = slot + 1
	if n := fn.Builtin.Run(vm); n == 1 && results <= 1 {
		vm.stack[slot], vm.top = vm.stack[vm.top-1], slot+1
		vm.depth--
	} else {
		vm.leave(vm.top-n, vm.top)
	}
}

// enter begins a call of the value in a slot, with the arguments up to the top. A builtin is done at
// once. For a Lua function it returns true, and that is then the innermost frame.
func (vm *VM) enter(slot, results int) (isLua bool) {
	fn := vm.callee(slot)
	if vm.reserve(vm.top); fn.Proto == nil {
		vm.runBuiltin(fn, slot, results)
		return false
	}
	vm.takeArguments(vm.pushFrame(fn, slot, results))
	return true
}

// callee returns the function to call for the value in a slot. For __call, the value becomes the first argument.
func (vm *VM) callee(slot int) *Function {
	v := vm.stack[slot]
	if fn := v.Function(); fn != nil {
		return fn
	}
	fn := v.handler(eventCall).Function()
	if fn == nil {
		vm.operationErrorf("%s", typeError("call", v, vm.calleeName(slot)))
	}
	vm.Push(Nil)
	copy(vm.stack[slot+1:vm.top], vm.stack[slot:])
	vm.stack[slot] = fn.Value()
	return fn
}

// takeArguments leaves those for ... where they are, and puts the registers above them.
func (vm *VM) takeArguments(f *frame) {
	params, args := f.fn.Proto.Params, vm.stack[f.slot+1:vm.top]
	if f.fn.Proto.IsVararg {
		f.base = vm.top
		clear(args[:copy(vm.stack[f.base:f.base+params], args)]) // or a census would count them twice
	}
	for i := len(args); i < params; i++ {
		vm.stack[f.base+i] = Nil
	}
}

// leave ends the innermost call, whose results are in some slots.
func (vm *VM) leave(first, end int) {
	f := vm.frame()
	vm.closeCells(f.slot)
	count := f.results
	if count == allResults {
		count = end - first
	}
	for i := range count {
		if vm.stack[f.slot+i] = Nil; first+i < end {
			vm.stack[f.slot+i] = vm.stack[first+i]
		}
	}
	vm.top = f.slot + count
	vm.depth--
}

// tailCall gives the frame to a Lua function. A builtin is called as usual, so that its errors have a line.
func (vm *VM) tailCall(f *frame, in *Instruction) {
	slot := f.base + int(in.A)
	vm.top = vm.end(slot+1, in.B)
	fn := vm.callee(slot)
	if fn.Proto == nil {
		vm.call(fn, slot, allResults)
		vm.leave(slot, vm.top)
		return
	}
	vm.closeCells(f.slot)
	vm.top = f.slot + copy(vm.stack[f.slot:], vm.stack[slot:vm.top])
	vm.reserve(vm.top)
	f.fn, f.base, f.pc, f.tails = fn, f.slot+1, 0, f.tails+1
	vm.takeArguments(f)
}

// callAt is enter, and runs the call to its end.
func (vm *VM) callAt(slot, results int) {
	base := vm.base
	if vm.enter(slot, results) {
		vm.execute()
	}
	vm.base = base
}

// Call calls fn from within a builtin or a host's method, and returns its first result.
func (vm *VM) Call(fn Value, args ...Value) Value {
	before := vm.top
	if f := vm.frame(); f.fn.Proto != nil {
		vm.top = f.base + f.fn.Proto.Size
	}
	slot := vm.top
	vm.Push(fn)
	for _, a := range args {
		vm.Push(a)
	}
	vm.callAt(slot, 1)
	vm.top = before
	return vm.stack[slot]
}

// errorCost is what unwinding the stack counts as, in instructions.
const errorCost = 100

// Try is pcall for a builtin. It calls the nth of its values with those above, and puts the results in
// their place. If it is not ok, it has put the error there.
func (vm *VM) Try(n int) (ok bool) {
	if vm.floor.pcalls > maxPcallDepth {
		vm.fatalf("stack overflow: pcall is nested more than %d deep; look for endless recursion", maxPcallDepth)
	}
	if vm.protect(vm.base + n - 1) {
		return true
	}
	if vm.thrown.fatal {
		panic(unwinding{})
	}
	vm.Spend(errorCost)
	vm.Push(vm.thrown.value)
	return false
}

// protect is callAt for all results. After a failure, vm.thrown has the error.
func (vm *VM) protect(slot int) (ok bool) {
	outer, depth, base := vm.floor, vm.depth, vm.base
	defer func() {
		if !ok {
			vm.noteBug(recover())
			vm.closeCells(slot)
			vm.depth, vm.base, vm.top = depth, base, slot
		}
		vm.setFloor(outer)
	}()
	vm.setFloor(floor{depth, slot, outer.pcalls + 1})
	vm.callAt(slot, allResults)
	return true
}
