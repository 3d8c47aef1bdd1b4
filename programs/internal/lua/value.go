package lua

import (
	"hash/maphash"
	"math"
)

// A Kind is one of Lua's types.
type Kind uint8

// The kinds.
const (
	NilKind Kind = iota
	BoolKind
	NumberKind
	StringKind
	TableKind
	FunctionKind
	UserdataKind
)

var kindNames = [...]Value{name("nil"), name("boolean"), name("number"), name("string"), name("table"), name("function"), name("userdata")}

func (k Kind) String() string { return kindNames[k].o.text }

// Name returns what Lua's type function does.
func (k Kind) Name() Value { return kindNames[k] }

// A Value is any Lua value. The zero Value is nil. A number takes no memory beyond the Value itself.
type Value struct {
	_ [0]func() // equal strings may be different objects, so == would mislead: use Equal
	o *object
	n float64 // only a number's has a meaning in Lua
}

// An object is what a Value points to. It is all of a string, and the head of the larger kinds.
type object struct {
	kind  Kind
	mark  uint16 // of the last census that met it
	hash  uint32 // 0 until it is first used as a key
	text  string
	table *Table // itself, if it is one
	other any    // itself, if it is a *Function or a *Userdata
}

// All numbers share one object, as all that are true do, and all that are false.
var (
	aNumber = object{kind: NumberKind}
	aFalse  = object{kind: BoolKind, hash: 1}
	aTrue   = object{kind: BoolKind, hash: 2}
)

// Nil is the zero Value.
var Nil Value

// Bool returns true or false.
func Bool(b bool) Value {
	if b {
		return Value{o: &aTrue}
	}
	return Value{o: &aFalse}
}

// Number returns a number.
func Number(n float64) Value { return Value{o: &aNumber, n: n} }

// String returns a string. It does not count against a program's memory.
func String(s string) Value { return Value{o: &object{kind: StringKind, text: s}} }

// name returns a string that all machines can share, since nothing will write to it again.
func name(s string) Value {
	v := String(s)
	v.o.hashed()
	return v
}

// Kind returns the value's type.
func (v Value) Kind() Kind {
	if v.o == nil {
		return NilKind
	}
	return v.o.kind
}

// IsNil reports whether the value is nil.
func (v Value) IsNil() bool { return v.o == nil }

// IsTrue is Lua's test of a value: all but nil and false pass.
func (v Value) IsTrue() bool { return v.o != nil && v.o != &aFalse }

// IsFlag reports whether the value is true, false or nil.
func (v Value) IsFlag() bool { return v.o == &aFalse || v.o == &aTrue || v.o == nil }

// Number returns the number that the value is. It converts no string.
func (v Value) Number() (float64, bool) { return v.n, v.o == &aNumber }

// Text returns the string that the value is. It converts no number.
func (v Value) Text() (string, bool) {
	if v.Kind() != StringKind {
		return "", false
	}
	return v.o.text, true
}

// Table returns the table that the value is, or nil.
func (v Value) Table() *Table {
	if v.o == nil {
		return nil
	}
	return v.o.table
}

// Function returns the function that the value is, or nil.
func (v Value) Function() *Function {
	if v.o == nil {
		return nil
	}
	fn, _ := v.o.other.(*Function)
	return fn
}

// Userdata returns the userdata that the value is, or nil.
func (v Value) Userdata() *Userdata {
	if v.o == nil {
		return nil
	}
	u, _ := v.o.other.(*Userdata)
	return u
}

// Equal is Lua's rawequal.
func (v Value) Equal(w Value) bool {
	if v.o == w.o {
		return v.o != &aNumber || v.n == w.n
	}
	return v.Kind() == StringKind && w.Kind() == StringKind && v.o.text == w.o.text
}

// NilValue is what Plain gives for nil, so that an any can still mean "nothing".
type NilValue struct{}

// Plain returns the value in a form that Go can compare and switch on: a NilValue, a bool,
// a float64, a string, a *Table, a *Function or a *Userdata.
func (v Value) Plain() any {
	switch v.Kind() {
	case NilKind:
		return NilValue{}
	case BoolKind:
		return v.IsTrue()
	case NumberKind:
		return v.n
	case StringKind:
		return v.o.text
	case TableKind:
		return v.o.table
	}
	return v.o.other
}

// Is reports whether Plain would return something, without the allocation that Plain may need.
func (v Value) Is(plain any) bool {
	switch x := plain.(type) {
	case string:
		return v.Kind() == StringKind && v.o.text == x
	case float64:
		return v.o == &aNumber && v.n == x
	}
	w, ok := Of(plain)
	return ok && v.Equal(w)
}

// Of is the reverse of Plain. It is not ok for anything else.
func Of(plain any) (v Value, ok bool) {
	switch x := plain.(type) {
	case NilValue:
		return Nil, true
	case bool:
		return Bool(x), true
	case float64:
		return Number(x), true
	case string:
		return String(x), true
	case interface{ Value() Value }:
		return x.Value(), true
	}
	return Nil, false
}

// No program can see a hash, so the seed need not be the same in every run.
var seed = maphash.MakeSeed()

func (o *object) hashed() uint32 {
	if o.hash == 0 {
		o.setHash()
	}
	return o.hash
}

func (o *object) setHash() {
	if o.kind == StringKind {
		o.hash = hashText(o.text)
	} else {
		o.hash = max(uint32(maphash.Comparable(seed, o)), 1)
	}
}

func hashText(s string) uint32 { return max(uint32(maphash.String(seed, s)), 1) }

// hashNumber takes the high bits of a product, since those of a whole number are all at the top.
func hashNumber(n float64) uint32 {
	bits := math.Float64bits(n + 0) // -0 is the same key as 0
	return uint32((bits ^ bits>>32) * 0x9E3779B97F4A7C15 >> 32)
}
