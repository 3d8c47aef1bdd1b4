package lua

import (
	"iter"
	"strings"
)

// An Observer sees a run as it happens. It must not change the program's values or call into it.
// Being observed changes no result and no count.
type Observer interface {
	// Statement is called before each statement.
	Statement(at Place)
	// Access is called after a value has been read from a variable, a field or a tag, or assigned to one.
	// A local is reported only when it is assigned, and not if it is declared by the last statement of
	// its block, where nothing can use it. Place.Locals has them all at any time.
	Access(at Place, a Access)
}

// An Access is one use of a value.
type Access struct {
	Name     string // as the source has it, such as "s.level" or "queue[i]"; for a tag, its full name
	Value    Value
	Write    bool
	Declares bool // the assignment is that of a new local
	IsTag    bool
	Tag      int // the host's number for it
}

// A Place is a line in a call that is in progress. It is valid until the observer returns.
type Place struct {
	Proto *Proto
	Line  int
	Depth int // of the call

	vm *VM
	pc int
}

// Locals yields the local variables that are in scope, and then those of enclosing functions that this one uses.
func (p Place) Locals() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		f := p.vm.frames[p.Depth-1]
		f.pc = p.pc
		for s := range f.scopes() {
			if !s.isHidden() && !yield(s.Name, p.vm.stack[f.base+s.Register]) {
				return
			}
		}
		for i, c := range p.Proto.Captures {
			if !yield(c.Name, f.fn.Cells[i].Get()) {
				return
			}
		}
	}
}

// isHidden reports whether it is the state of a loop, which no program can name.
func (s *Scope) isHidden() bool { return strings.HasPrefix(s.Name, "(") }

func (s *Scope) covers(pc int) bool { return s.From <= pc && pc < s.To }

// scopes yields the locals at the frame's current instruction.
func (f *frame) scopes() iter.Seq[*Scope] {
	return func(yield func(*Scope) bool) {
		for i := range f.fn.Proto.Locals {
			if s := &f.fn.Proto.Locals[i]; s.covers(f.pc-1) && !yield(s) {
				return
			}
		}
	}
}

// Observe sets the observer for the runs that follow, or removes it for nil.
func (vm *VM) Observe(o Observer) {
	vm.observer, vm.image = o, image{}
	vm.setLien(o != nil)
}

// IsObserved reports whether the host should call ObserveTag.
func (vm *VM) IsObserved() bool { return vm.observer != nil }

// ObserveTag is for the host, which alone knows the tag behind a handle's field or a name in quotes.
func (vm *VM) ObserveTag(a Access) {
	for depth := vm.depth; depth > 0; depth-- {
		if f := &vm.frames[depth-1]; f.fn.Proto != nil {
			a.IsTag = true
			vm.observer.Access(Place{f.fn.Proto, f.note().Line, depth, vm, f.pc}, a)
			return
		}
	}
}

// observeStep is called before each instruction. Only now is it known what the one before has done.
func (vm *VM) observeStep() {
	f := vm.frame()
	at := Place{Proto: f.fn.Proto, Depth: vm.depth, vm: vm, pc: f.pc}
	if f.pc == 1 { // no jump leads here, so this is a new call
		f.seen = 0
	}
	if f.seen > 0 {
		at.Line = at.Proto.Notes[f.seen-1].Line
		if w, ok := vm.observer.(Witness); ok {
			vm.witness(w, f, at, f.seen-1)
		}
		vm.observeResult(f, at, f.seen-1)
	}
	for s := range f.scopes() {
		if !s.isHidden() && s.From == f.pc-1 && (f.seen == 0 || !s.covers(f.seen-1)) {
			at.Line = s.Line
			vm.observer.Access(at, Access{Name: s.Name, Value: vm.stack[f.base+s.Register], Write: true, Declares: true})
		}
	}
	for _, at.Line = range f.note().Statements {
		vm.observer.Statement(at)
	}
	f.seen = f.pc
}

// observeResult reports what an instruction that is done has read or assigned.
func (vm *VM) observeResult(f *frame, at Place, pc int) {
	in, name, r := &at.Proto.Code[pc], at.Proto.Notes[pc].Subject, vm.stack[f.base:]
	switch op := in.Op; {
	case name == "": // as in a table's constructor
	case op == GetCell, op == GetGlobal, op == GetField, op == GetIndex, op == GetElement:
		vm.observer.Access(at, Access{Name: name, Value: r[in.A]})
	case op == SetCell, op == SetGlobal:
		vm.observer.Access(at, Access{Name: name, Value: r[in.A], Write: true})
	case op == SetField, op == SetIndex:
		vm.observer.Access(at, Access{Name: name, Value: r[in.C], Write: true})
	case op == SetFieldK:
		vm.observer.Access(at, Access{Name: name, Value: at.Proto.Constants[in.X], Write: true})
	}
	for i := range at.Proto.Locals {
		if s := &at.Proto.Locals[i]; assigns(in.Op) && s.Register == int(in.A) && s.covers(pc) {
			vm.observer.Access(at, Access{Name: s.Name, Value: r[in.A], Write: true})
		}
	}
}

// assigns reports whether the compiler may have an operation put its result straight into a local.
func assigns(op Op) bool {
	switch op {
	case Move, Load, LoadSkip, GetCell, GetField, GetIndex, GetElement, Closure:
		return true
	default:
		return op >= Add && op <= Length
	}
}
