package compile

import (
	"math"

	"takt/programs/internal/lua"
)

// A tariff says what code counts for against the budget. That is part of the format of recordings: a replay
// must run out of instructions on the same line, with the same values. So it does not follow our
// instructions, which may change, but a plain machine that stays as it is:
//
//   - A move, a load, a test, a jump that is taken, and a simple operation count 1 each.
//   - An operand that is one of the function's first 256 constants needs no load.
//   - Some operations are routines. Using one counts as loading it and each operand, and calling it.
//     A routine is one of the function's constants. While it is loaded, it and the copies of its
//     operands count as memory.
type tariff struct {
	constants map[any]int
}

const nearConstants = 256

// A routine is an operation that counts as a call.
type routine int

// The routines that all uses share. Each use of a tag is one of its own.
const (
	forModulo routine = iota
	forPower
	forLength
	forConcat
	forTable
	forIndex
	forList
	forClosure
	forLimits
	theGlobals // no routine, but a constant that is no operand's
	firstOwn
)

// ownRoutine returns a routine that nothing else uses.
func (t *tariff) ownRoutine() routine { return firstOwn + routine(len(t.constants)) }

// isFar numbers a constant or a routine, and reports whether it needs a load.
func (t *tariff) isFar(key any) bool {
	if v, ok := key.(lua.Value); ok {
		key = v.Plain()
	}
	if n, ok := key.(float64); ok {
		key = math.Float64bits(n) // 0 and -0 are equal, but not the same
	}
	i, known := t.constants[key]
	if !known {
		i = len(t.constants)
		t.constants[key] = i
	}
	return i >= nearConstants
}

// loading returns what an operand adds to the count of a simple operation.
func (t *tariff) loading(o operand) int { return oneIf(o.isConstant && t.isFar(o.value)) }

// calling returns the count for a routine.
func (t *tariff) calling(r routine, operands ...operand) int {
	t.isFar(r)
	for _, o := range operands {
		t.loading(o)
	}
	return 2 + len(operands)
}

// hold notes on an instruction that it is a routine's call.
func hold(note *lua.Note, r routine, operands ...operand) *lua.Note {
	note.Routines |= 1 << r
	for _, o := range operands {
		if !o.isConstant {
			note.Copies = append(note.Copies, uint8(o.reg))
		}
	}
	return note
}

// holding notes that a routine stays loaded from an instruction to the last.
func (f *function) holding(r routine, from int) {
	for i := from; i < len(f.Notes); i++ {
		hold(&f.Notes[i], r)
	}
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
