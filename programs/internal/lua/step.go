package lua

import (
	"fmt"

	"takt/programs/internal/lua/exact"
)

func (vm *VM) frame() *frame { return &vm.frames[vm.depth-1] }

// setRegister is for a result that may have come from a call, during which the stack can move.
func (vm *VM) setRegister(register uint8, v Value) { vm.stack[vm.frame().base+int(register)] = v }

func (vm *VM) loadField(in *Instruction, object Value) { vm.setRegister(in.A, vm.getField(object, in)) }

func (vm *VM) loadIndex(in *Instruction, object, key Value) {
	vm.setRegister(in.A, vm.Index(object, key))
}

func (vm *VM) loadMethod(in *Instruction, self Value) {
	vm.loadField(in, self)
	vm.setRegister(in.A+1, self)
}

// step does all of an instruction that the loop has left to it.
func (vm *VM) step(in *Instruction) {
	f := vm.frame()
	r := (*window)(vm.stack[f.base:])
	vm.left += int(in.Late)
	switch in.Op {
	case GetGlobal:
		vm.loadField(in, vm.Globals.Value())
	case SetGlobal:
		vm.setField(vm.Globals.Value(), in, r[in.A])
	case SetFieldK:
		vm.setField(r[in.A], in, f.fn.Proto.Constants[in.X])
	case Add, Sub, Mul, Div, Mod, Pow:
		vm.finish(in, vm.arithmetic(in.Op, r[in.B], r[in.C]))
	case AddK, SubK, MulK, DivK, ModK, KSub, KDiv:
		a, b := operands(in, r[in.B])
		vm.finish(in, vm.arithmetic(plainOps[in.Op], a, b))
	case Negate:
		vm.finish(in, vm.negate(r[in.B]))
	case Length:
		vm.finish(in, vm.length(r[in.B]))
	case Concat:
		vm.concat(f.base+int(in.A), f.base+int(in.B))
	case Equal, Less, LessEqual:
		vm.branch(in, in.Op, r[in.B], r[in.C])
	case EqualK, LessK, LessEqualK, KLess, KLessEqual:
		a, b := operands(in, r[in.B])
		vm.branch(in, plainOps[in.Op], a, b)
	case ForBegin:
		vm.beginFor(r, in)
	case WalkBegin:
		beginWalk(r, in)
		f.pc = int(in.X)
	case Call:
		vm.enter(f.base+int(in.A), int(in.C)-1) // the loop has set the top
	case TailCall:
		vm.tailCall(f, in)
	case Return:
		vm.leave(f.base+int(in.A), vm.end(f.base+int(in.A), in.B))
	case Varargs:
		vm.varargs(f, in)
	case MakeTable:
		r[in.A] = vm.newTable(int(in.X), int(in.Slot)).Value()
	case SetList:
		vm.setList(f.base+int(in.A), in)
	case Closure:
		vm.finish(in, vm.closure(f, f.fn.Proto.Children[in.X]))
	case Close:
		vm.closeCells(f.base + int(in.A))
	case Export:
		vm.export(f)
	default:
		panic(fmt.Sprint("lua: the loop has left out operation ", in.Op))
	}
}

// plainOps gives the operation on two registers for each that has a constant.
var plainOps = [...]Op{
	AddK: Add, SubK: Sub, MulK: Mul, DivK: Div, ModK: Mod, KSub: Sub, KDiv: Div,
	EqualK: Equal, LessK: Less, LessEqualK: LessEqual, KLess: Less, KLessEqual: LessEqual,
}

// operands puts a register and the instruction's constant in the order of the source.
func operands(in *Instruction, b Value) (left, right Value) {
	if in.Flipped {
		return in.K, b
	}
	return b, in.K
}

func (vm *VM) finish(in *Instruction, result Value) {
	vm.ahead = Registers // the routine has returned, so a census counts nothing for it
	vm.Spend(int(in.Late))
	vm.ahead = 0
	vm.setRegister(in.A, result)
}

func (vm *VM) branch(in *Instruction, op Op, a, b Value) {
	if vm.compare(op, a, b) == in.When {
		vm.jump(in)
	}
}

func (vm *VM) jump(in *Instruction) {
	vm.Spend(1)
	vm.frame().pc = int(in.X)
}

// end returns the slot behind a list of values.
func (vm *VM) end(first int, count uint8) int {
	if count == 0 {
		return vm.top
	}
	return first + int(count) - 1
}

func (vm *VM) beginFor(r *window, in *Instruction) {
	for i, what := range [...]string{"initial value", "limit", "step"} {
		n, ok := ToNumber(r[in.A+uint8(i)])
		if !ok {
			vm.operationErrorf("'for' %s must be a number", what)
		}
		r[in.A+uint8(i)] = Number(n)
	}
	vm.tick(int(in.Late))
	r[in.A].n -= r[in.A+2].n
	vm.frame().pc = int(in.X)
}

// beginWalk notes whether the loop can walk a table without calling the generator. It uses the n of the
// generator for the cursor, or -1 if not, and that of the table for the walk. No program can see those.
func beginWalk(r *window, in *Instruction) {
	generator, state, control := &r[in.A], &r[in.A+1], r[in.A+2]
	generator.n = -1
	fn, t := generator.Function(), state.Table()
	if fn == nil || fn.Builtin == nil || t == nil || in.C > 2 {
		return
	}
	switch start, _ := control.Number(); {
	case fn.Builtin.Walks == AllPairs:
		generator.n, state.n = float64(t.after(control)), float64(AllPairs)
	case fn.Builtin.Walks == AllElements && control.Kind() == NumberKind && start == 0:
		generator.n, state.n = 0, float64(AllElements)
	}
}

func (vm *VM) walkStep(in *Instruction) {
	first := vm.frame().base + int(in.A)
	loop := vm.stack[first:][:5]
	switch cursor := int(loop[0].n); {
	case cursor < 0:
		vm.callGenerator(first, int(in.C))
	case loop[1].n == float64(AllPairs):
		loop[3], loop[4], cursor = loop[1].o.table.advance(cursor)
		loop[0].n = float64(cursor)
	default:
		loop[0].n++
		if loop[3], loop[4] = Number(loop[0].n), loop[1].o.table.At(cursor+1); loop[4].IsNil() {
			return
		}
	}
	if !vm.stack[first+3].IsNil() {
		vm.frame().pc = int(in.X)
	}
}

func (vm *VM) callGenerator(first, results int) {
	copy(vm.stack[first+3:], vm.stack[first:first+3])
	vm.top = first + 6
	vm.callAt(first+3, results)
	vm.stack[first+2] = vm.stack[first+3]
}

func (vm *VM) varargs(f *frame, in *Instruction) {
	first, dst := min(f.slot+1+f.fn.Proto.Params, f.base), f.base+int(in.A)
	count := int(in.B) - 1
	if count < 0 {
		count = f.base - first
		vm.top = dst + count
		vm.reserve(vm.top)
	}
	n := copy(vm.stack[dst:dst+count], vm.stack[first:f.base])
	clear(vm.stack[dst+n : dst+count])
}

// setList keeps accounts only for values that a call or ... has given. MakeTable has counted the others.
func (vm *VM) setList(slot int, in *Instruction) {
	t, values := vm.stack[slot].o.table, vm.stack[slot+1:vm.end(slot+1, in.B)]
	if in.B == 0 {
		vm.Charge(len(values) * slotSize)
		vm.Spend(len(values))
	}
	for i, v := range values {
		t.Set(Number(float64(int(in.X)+i+1)), v)
	}
}

func (vm *VM) closure(f *frame, p *Proto) Value {
	vm.Charge(FunctionSize + len(p.Captures)*cellSize)
	cells := make([]*Cell, len(p.Captures))
	for i, c := range p.Captures {
		if c.IsLocal {
			cells[i] = vm.cellAt(f.base + c.Index)
		} else {
			cells[i] = f.fn.Cells[c.Index]
		}
	}
	return NewFunction(p, cells).Value()
}

func (vm *VM) export(f *frame) {
	chunk, seen := f.fn.Proto.Chunk, map[string]int{}
	chunk.Locals = nil
	for s := range f.scopes() {
		name := s.Name
		if seen[name]++; seen[name] > 1 {
			name = fmt.Sprintf("%s#%d", name, seen[name])
		}
		chunk.Locals = append(chunk.Locals, Local{name, s.Line, vm.cellAt(f.base + s.Register)})
	}
}

// calculate is arithmetic on numbers that were strings, and all of % and ^. Only the loop turns -0 into 0.
func calculate(op Op, x, y float64) float64 {
	switch op {
	case Add:
		return x + y
	case Sub:
		return x - y
	case Mul:
		return x * y
	case Div:
		return x / y
	case Mod:
		return modulo(x, y)
	default:
		return exact.Pow(x, y)
	}
}
