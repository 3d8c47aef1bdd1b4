package lua

import (
	"math"

	"takt/scan"
)

// A window is the registers of a call. An instruction's byte cannot point outside it, so it needs no check.
type window = [Registers]Value

// execute runs the innermost call until it returns.
//
// Each case does only what is common and needs no call of a Go function, so that Go keeps the loop's
// variables in the processor. All else is done by a named function, and the loop resumes from the frame.
// After a call that cannot move the stack, it is enough to fetch pc and left again. It is one function because a call for each instruction would double the time.
//
// Adding 0 turns -0 into 0, and converting a product keeps a processor from fusing it with that.
//
//nolint:funlen,gocognit,gocyclo,cyclop,maintidx // see above
func (vm *VM) execute() {
	entry := vm.depth
resume:
	for vm.depth >= entry {
		f := &vm.frames[vm.depth-1]
		code, pc, r, left := f.fn.Proto.Code, f.pc, (*window)(vm.stack[f.base:]), vm.left
	enter: // a loop of its own, so that Go saves f, code and r only when they change
		for {
			in := &code[pc]
			pc++
			if left -= int(in.Cost); left < 0 {
				f.pc, vm.left = pc, left
				if vm.interrupt(in) {
					continue resume
				}
				pc, left = f.pc, vm.left
				in = &code[pc-1]
			}
			switch in.Op {
			case Nop:
				continue
			case Move:
				r[in.A] = r[in.B]
				continue
			case Load:
				r[in.A] = in.K
				continue
			case LoadSkip:
				r[in.A] = in.K
				pc++
				continue
			case LoadNil:
				for i := in.A; i <= in.B; i++ {
					r[i] = Value{}
				}
				continue
			case GetCell:
				r[in.A] = *f.fn.Cells[in.B].at
				continue
			case SetCell:
				*f.fn.Cells[in.B].at = r[in.A]
				continue

			case GetGlobal:
				if e := vm.Globals.cached(in.K.o, in.Slot); e != nil && !e.value.IsNil() {
					r[in.A] = e.value
					continue
				}
			case SetGlobal:
				if e := vm.Globals.cached(in.K.o, in.Slot); e != nil && !e.value.IsNil() {
					e.value = r[in.A]
					continue
				}
			case GetTag:
				if r[in.A].take(vm.image.shown.Good(scan.ID(in.X))) {
					continue
				}
				f.pc, vm.left = pc, left
				into := &r[in.A]
				*into = vm.Tags.Get(int(in.X))
				pc, left = f.pc, vm.left
				continue
			case SetTag:
				f.pc, vm.left = pc, left
				vm.setTag(scan.ID(in.X), &r[in.A])
				pc, left = f.pc, vm.left
				continue
			case GetField:
				if t := r[in.B].Table(); t != nil {
					if e := t.cached(in.K.o, in.Slot); e != nil && !e.value.IsNil() {
						r[in.A] = e.value
						continue
					}
				}
				f.pc, vm.left = pc, left
				if u := r[in.B].Userdata(); u != nil && u.serial == in.X {
					if into := &r[in.A]; !u.IsGroup || !into.take(vm.image.shown.Good(u.First+scan.ID(in.Slot))) {
						*into = u.Host.Get(int(in.Slot))
						pc, left = f.pc, vm.left
					}
					continue
				} else if u != nil && u.serial == -in.X && !u.Items[in.Slot].IsNil() {
					r[in.A] = u.Items[in.Slot]
					continue
				}
				vm.loadField(in, r[in.B])
				continue resume
			case SetField:
				if t := r[in.A].Table(); t != nil {
					if e := t.cached(in.K.o, in.Slot); e != nil && !e.value.IsNil() {
						e.value = r[in.C]
						continue
					}
				}
				f.pc, vm.left = pc, left
				if u := r[in.A].Userdata(); u != nil && u.serial == in.X {
					if !u.IsGroup {
						u.Host.Set(int(in.Slot), r[in.C])
						continue resume
					}
					vm.setTag(u.First+scan.ID(in.Slot), &r[in.C])
					pc, left = f.pc, vm.left
					continue
				}
				vm.setField(r[in.A], in, r[in.C])
				continue resume
			case SetFieldK:
				if t := r[in.A].Table(); t != nil {
					if e := t.cached(in.K.o, in.Slot); e != nil && !e.value.IsNil() {
						e.value = f.fn.Proto.Constants[in.X]
						continue
					}
				}
			case GetIndex:
				if t, key := r[in.B].Table(), &r[in.C]; t != nil && key.o == &aNumber {
					if i := int(key.n); uint(i-1) < uint(len(t.array)) && float64(i) == key.n && !t.array[i-1].IsNil() {
						r[in.A] = t.array[i-1]
						continue
					}
				}
				if u := r[in.B].Userdata(); u != nil {
					if id, ok := u.element(&r[in.C]); ok && r[in.A].take(vm.image.shown.Good(id)) {
						continue
					} else if item := u.item(&r[in.C]); !item.IsNil() {
						r[in.A] = item
						continue
					}
				}
				f.pc, vm.left = pc, left
				vm.loadIndex(in, r[in.B], r[in.C])
				continue resume
			case GetElement:
				u := in.K.Userdata()
				if id, ok := u.element(&r[in.C]); ok && r[in.A].take(vm.image.shown.Good(id)) {
					continue
				} else if item := u.item(&r[in.C]); !item.IsNil() {
					r[in.A] = item
					continue
				}
				f.pc, vm.left = pc, left
				vm.loadIndex(in, in.K, r[in.C])
				continue resume
			case SetIndex:
				if t, key := r[in.A].Table(), &r[in.B]; t != nil && key.o == &aNumber && !r[in.C].IsNil() {
					if i := int(key.n); uint(i-1) < uint(len(t.array)) && float64(i) == key.n && !t.array[i-1].IsNil() {
						t.array[i-1] = r[in.C]
						continue
					}
				}
				f.pc, vm.left = pc, left
				if u := r[in.A].Userdata(); u != nil {
					if id, ok := u.element(&r[in.B]); ok {
						vm.setTag(id, &r[in.C])
						pc, left = f.pc, vm.left
						continue
					}
				}
				vm.setIndex(r[in.A], r[in.B], r[in.C])
				continue resume
			case Method:
				self := r[in.B]
				t := self.Table()
				if self.Kind() == StringKind {
					t = vm.Strings
				}
				if t != nil {
					if t.filter&filterBit(in.K.o.hash) == 0 && t.Meta != nil {
						if e := t.Meta.cached(eventIndex.o, t.Meta.indexAt); e != nil && e.value.Table() != nil {
							t = e.value.o.table
						}
					}
					if e := t.cached(in.K.o, in.Slot); e != nil && !e.value.IsNil() {
						r[in.A], r[in.A+1] = e.value, self
						continue
					}
				}
				f.pc, vm.left = pc, left
				vm.loadMethod(in, self)
				continue resume

			case Add:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					r[in.A] = Number(b.n + c.n + 0)
					continue
				}
			case Sub:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					r[in.A] = Number(b.n - c.n + 0)
					continue
				}
			case Mul:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					r[in.A] = Number(float64(b.n*c.n) + 0)
					continue
				}
			case Div:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					r[in.A] = Number(b.n/c.n + 0)
					continue
				}
			case AddK:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(b.n + in.K.n + 0)
					continue
				}
			case MulK:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(float64(b.n*in.K.n) + 0)
					continue
				}
			case SubK:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(b.n - in.K.n + 0)
					continue
				}
			case DivK:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(b.n/in.K.n + 0)
					continue
				}
			case KSub:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(in.K.n - b.n + 0)
					continue
				}
			case KDiv:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(in.K.n/b.n + 0)
					continue
				}
			case Mod:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					if q := b.n / c.n; q > 0 && q < math.MaxInt32 {
						r[in.A] = Number(b.n - float64(float64(int32(q))*c.n))
						continue
					}
				}
			case ModK:
				if b := &r[in.B]; b.o == &aNumber {
					if q := b.n / in.K.n; q > 0 && q < math.MaxInt32 {
						r[in.A] = Number(b.n - float64(float64(int32(q))*in.K.n))
						continue
					}
				}
			case Negate:
				if b := &r[in.B]; b.o == &aNumber {
					r[in.A] = Number(-b.n)
					continue
				}
			case Not:
				r[in.A] = Bool(!r[in.B].IsTrue())
				continue
			case Length:
				if t := r[in.B].Table(); t != nil && t.Elements() < arrayLimit-1 {
					r[in.A] = Number(float64(len(t.array)))
					continue
				}

			case Jump:
				pc = int(in.X)
				continue
			case Test:
				if r[in.A].IsTrue() == in.When {
					goto jump
				}
				continue
			case Equal:
				if holds, known := plainlyEqual(&r[in.B], &r[in.C]); known && holds == in.When {
					goto jump
				} else if known {
					continue
				}
			case EqualK:
				if holds, known := plainlyEqual(&r[in.B], &in.K); known && holds == in.When {
					goto jump
				} else if known {
					continue
				}
			case Less:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					if b.n < c.n == in.When {
						goto jump
					}
					continue
				}
			case LessEqual:
				if b, c := &r[in.B], &r[in.C]; b.o == &aNumber && c.o == &aNumber {
					if b.n <= c.n == in.When {
						goto jump
					}
					continue
				}
			case LessK:
				if b := &r[in.B]; b.o == &aNumber {
					if b.n < in.K.n == in.When {
						goto jump
					}
					continue
				}
			case LessEqualK:
				if b := &r[in.B]; b.o == &aNumber {
					if b.n <= in.K.n == in.When {
						goto jump
					}
					continue
				}
			case KLess:
				if b := &r[in.B]; b.o == &aNumber {
					if in.K.n < b.n == in.When {
						goto jump
					}
					continue
				}
			case KLessEqual:
				if b := &r[in.B]; b.o == &aNumber {
					if in.K.n <= b.n == in.When {
						goto jump
					}
					continue
				}

			case ForBegin:
				if r[in.A].o == &aNumber && r[in.A+1].o == &aNumber && r[in.A+2].o == &aNumber {
					r[in.A].n -= r[in.A+2].n
					pc = int(in.X)
					continue
				}
			case ForStep:
				limit, step := r[in.A+1].n, r[in.A+2].n
				if i := r[in.A].n + step; step > 0 && i <= limit || step <= 0 && i >= limit {
					r[in.A].n, r[in.A+3] = i, Number(i+0)
					pc = int(in.X)
				}
				continue
			case WalkStep:
				// WalkBegin has left the walk and the cursor beside the generator and the table.
				if cursor, walk := &r[in.A].n, r[in.A+1].n; *cursor >= 0 {
					t, i := r[in.A+1].o.table, int(*cursor)
					if uint(i) < uint(len(t.array)) && !t.array[i].IsNil() {
						*cursor++
						r[in.A+3], r[in.A+4] = Number(*cursor), t.array[i]
						pc = int(in.X)
						continue
					} else if walk == float64(AllElements) && i < arrayLimit-1 {
						continue
					}
				}
				f.pc, vm.left = pc, left
				vm.walkStep(in)
				continue resume

			case Call:
				fn := r[in.A].Function()
				slot := f.base + int(in.A)
				if in.B != 0 {
					vm.top = slot + int(in.B)
				}
				if fn == nil || fn.Proto == nil {
					f.pc, vm.left = pc, left
					callee, results := &r[in.A], int(in.C)-1
					if u := callee.Userdata(); u != nil && u.callable != nil && results <= 1 {
						if result, ok := u.callable.Call(vm.stack[slot+1 : vm.top]); ok {
							*callee, vm.top = result, slot+1
							pc, left = f.pc, vm.left
							continue
						}
					}
					vm.call(fn, slot, results)
					continue resume
				}
				p := fn.Proto
				if vm.depth < vm.ceiling && slot+Registers < len(vm.stack) && !p.IsVararg {
					f.pc = pc
					f = &vm.frames[vm.depth]
					f.fn, f.slot, f.base, f.results, f.tails = fn, slot, slot+1, int(in.C)-1, 0
					vm.depth++
					code, pc, r = p.Code, 0, (*window)(vm.stack[slot+1:])
					for i := vm.top - slot - 1; i < p.Params; i++ {
						r[uint8(i)] = Value{}
					}
					goto enter
				}
			case Return:
				// In each of these cases it is right to leave one value, if only to be ignored.
				if in.C == 0 && (in.B == 2 && f.results <= 1 || in.B == 1 && uint(f.results) <= 1) {
					result := &vm.stack[f.slot]
					if *result = r[in.A]; in.B == 1 {
						*result = Value{}
					}
					vm.top = f.slot + 1
					if vm.depth--; vm.depth < entry {
						vm.left = left
						return
					}
					f = &vm.frames[vm.depth-1]
					code, pc, r = f.fn.Proto.Code, f.pc, (*window)(vm.stack[f.base:])
					goto enter
				}
			default:
			}
			f.pc, vm.left = pc, left
			vm.step(in)
			continue resume

		jump:
			if left--; left < 0 {
				f.pc, vm.left = pc, left+1
				vm.jump(in)
				continue resume
			}
			pc = int(in.X)
		}
	}
}

// plainlyEqual compares all but what needs a metamethod, or a look at the bytes of two strings.
func plainlyEqual(a, b *Value) (equal, known bool) {
	x, y := a.o, b.o
	if x == y {
		return x != &aNumber || a.n == b.n, true
	}
	return false, x == nil || y == nil || x.kind != y.kind || x.kind == BoolKind ||
		x.kind == StringKind && (len(x.text) != len(y.text) || x.hash != y.hash && x.hash != 0 && y.hash != 0)
}
