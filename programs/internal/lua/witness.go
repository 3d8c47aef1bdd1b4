package lua

import "iter"

// A Witness is an Observer that also sees how tables and other objects come to be.
type Witness interface {
	Observer
	// Made is called with each new table or closure, and with the first result of each call, which may be new.
	Made(at Place, v Value)
	// Stored is called after an assignment to a field, also in a table's constructor. It is left
	// out for a constant under a fixed name.
	Stored(at Place, t *Table, key, v Value)
}

func (vm *VM) witness(w Witness, f *frame, at Place, pc int) {
	in, r := &at.Proto.Code[pc], vm.stack[f.base:]
	switch op := in.Op; {
	case op == MakeTable, op == Closure, op == Call && in.C > 1:
		w.Made(at, r[in.A])
	case op == SetField && r[in.A].Table() != nil:
		w.Stored(at, r[in.A].Table(), in.K, r[in.C])
	case op == SetIndex && r[in.A].Table() != nil:
		w.Stored(at, r[in.A].Table(), r[in.B], r[in.C])
	case op == SetList:
		for i, t := int(in.X)+1, r[in.A].Table(); !t.At(i).IsNil(); i++ {
			w.Stored(at, t, Number(float64(i)), t.At(i))
		}
	}
}

// IsFileLevel reports whether the place is outside every function.
func (p Place) IsFileLevel() bool { return p.Proto == p.Proto.Chunk.Main.Proto }

// A Circumstance is a parameter of a call in progress, a variable of a loop, or a local of a block at file level.
type Circumstance struct {
	Name    string
	IsIndex bool // it is the first variable of a for loop
}

// Circumstances yields those of this call, and then of its callers.
func (p Place) Circumstances() iter.Seq2[Circumstance, Value] {
	return func(yield func(Circumstance, Value) bool) {
		for depth := p.Depth; depth > 0; depth-- {
			f := p.vm.frames[depth-1]
			if depth == p.Depth && f.seen > 0 {
				f.pc = f.seen // the instruction that is being reported
			}
			if f.fn.Proto != nil && !p.vm.circumstances(&f, yield) {
				return
			}
		}
	}
}

func (vm *VM) circumstances(f *frame, yield func(Circumstance, Value) bool) bool {
	proto, isIndex, loopFrom := f.fn.Proto, false, -1
	for s := range f.scopes() {
		if isIndex {
			loopFrom = s.From
		}
		counts := s.Register < proto.Params || s.From == loopFrom || f.fn == proto.Chunk.Main && s.To < len(proto.Code)
		if counts && !s.isHidden() && !yield(Circumstance{s.Name, isIndex}, vm.stack[f.base+s.Register]) {
			return false
		}
		isIndex = s.isHidden()
	}
	return true
}

// RunBefore is Run with a witness, which takes the observer's place meanwhile. That is slow,
// so the watchdog allows more time.
func (vm *VM) RunBefore(w func(Observer) Witness, fn Value) error {
	const slower = 100
	observer, watchdog := vm.observer, vm.limits.Watchdog
	defer func() { vm.limits.Watchdog = watchdog; vm.Observe(observer) }()
	vm.limits.Watchdog = max(watchdog, watchdog*slower)
	vm.Observe(w(observer))
	return vm.Run(fn)
}
