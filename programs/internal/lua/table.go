package lua

import (
	"iter"
	"math"
	"slices"
)

// arrayLimit is the first index that a table keeps among its entries. The array is filled
// up to any smaller index that is assigned, so this bounds what t[i] = v can cost.
const arrayLimit = 1 << 13

// A Table is Lua's table. The order of pairs is the array, and then the other keys as they were
// first set. A deleted key keeps its place in that order until it is forgotten; see noteDeletion.
type Table struct {
	object
	Meta *Table // or nil

	entries []entry
	filter  uint64  // has a bit for each key's hash, by which most absent keys are known at once
	array   []Value // all beyond its length is nil too
	index   []int32 // a hash table of places in entries, from 1; nil while there are few

	indexAt int32 // where __index was last found
	waste   int32 // bytes that deleted keys hold, less a margin
}

// NewTable returns a table with room for so many elements and other entries.
func NewTable(elements, entries int) *Table {
	t := withEntries(entries)
	t.kind, t.table = TableKind, t
	if elements > 0 {
		t.array = make([]Value, 0, min(elements, arrayLimit))
	}
	return t
}

// withEntries makes a small record with one allocation.
func withEntries(n int) *Table {
	switch {
	case n == 0:
		return new(Table)
	case n <= 2:
		t := new(struct {
			Table
			room [2]entry
		})
		t.entries = t.room[:0]
		return &t.Table
	case n <= 4:
		t := new(struct {
			Table
			room [4]entry
		})
		t.entries = t.room[:0]
		return &t.Table
	}
	return &Table{entries: make([]entry, 0, n)}
}

// Value returns the table as a value, which is nil for a nil table.
func (t *Table) Value() Value {
	if t == nil {
		return Nil
	}
	return Value{o: &t.object}
}

// arrayIndex returns a key's index in the array, or 0 if it belongs among the entries.
func arrayIndex(key Value) int {
	if key.o == &aNumber && key.n >= 1 && key.n < arrayLimit && key.n == float64(int(key.n)) {
		return int(key.n)
	}
	return 0
}

// Get is Lua's rawget.
func (t *Table) Get(key Value) Value {
	if i := arrayIndex(key); i > 0 {
		return t.element(i)
	}
	return t.valueAt(t.find(key))
}

// At is Get for a whole number.
func (t *Table) At(i int) Value {
	if i >= 1 && i < arrayLimit {
		return t.element(i)
	}
	return t.valueAt(t.find(Number(float64(i))))
}

// Field is Get for a string.
func (t *Table) Field(name string) Value { return t.valueAt(t.findText(name, hashText(name), nil)) }

func (t *Table) element(i int) Value {
	if i > len(t.array) {
		return Nil
	}
	return t.array[i-1]
}

func (t *Table) valueAt(place int) Value {
	if place < 0 {
		return Nil
	}
	return t.entries[place].value
}

// Set is for the host. It keeps no accounts, and the key must not be nil or NaN.
func (t *Table) Set(key, v Value) {
	if i := arrayIndex(key); i > 0 {
		t.setElement(i, v)
	} else if place := t.find(key); place >= 0 {
		t.entries[place].value = v
	} else if !v.IsNil() {
		t.add(key, v)
	}
}

// SetField is Set for a string.
func (t *Table) SetField(name string, v Value) { t.Set(String(name), v) }

func (t *Table) setElement(i int, v Value) {
	if i > len(t.array) {
		if v.IsNil() {
			return
		}
		t.array = slices.Grow(t.array, i-len(t.array))[:i]
	}
	t.array[i-1] = v
}

// Elements returns the highest index in the array that has a value.
func (t *Table) Elements() int {
	n := len(t.array)
	for n > 0 && t.array[n-1].IsNil() {
		n--
	}
	t.array = t.array[:n]
	return n
}

// Len returns a border of the table, as the # operator does.
func (t *Table) Len() int {
	low := t.Elements()
	if low < arrayLimit-1 {
		return low
	}
	high := low + 1
	for !t.At(high).IsNil() && high < math.MaxInt32/2 {
		low, high = high, high*2
	}
	for high-low > 1 {
		if middle := (low + high) / 2; !t.At(middle).IsNil() {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// A cursor is a place in the order of pairs. Below arrayLimit, it counts the elements that are done.

// after returns the cursor behind a key. A key that the table has forgotten counts as its first entry.
func (t *Table) after(key Value) int {
	if i := arrayIndex(key); i > 0 || key.IsNil() {
		return i
	}
	return arrayLimit + max(t.find(key), 0) + 1
}

// advance returns the first pair from a cursor on, and the cursor behind it. The key is nil at the end.
func (t *Table) advance(cursor int) (key, v Value, next int) {
	for ; cursor < len(t.array); cursor++ {
		if v := t.array[cursor]; !v.IsNil() {
			return Number(float64(cursor + 1)), v, cursor + 1
		}
	}
	for i := max(cursor-arrayLimit, 0); i < len(t.entries); i++ {
		if e := &t.entries[i]; !e.value.IsNil() {
			return e.key, e.value, arrayLimit + i + 1
		}
	}
	return Nil, Nil, 0
}

// Next is Lua's next.
func (t *Table) Next(key Value) (next, v Value) {
	next, v, _ = t.advance(t.after(key))
	return next, v
}

// Pairs yields the keys and values in the order of Lua's pairs.
func (t *Table) Pairs() iter.Seq2[Value, Value] {
	return func(yield func(k, v Value) bool) {
		for k, v, cursor := t.advance(0); !k.IsNil() && yield(k, v); {
			k, v, cursor = t.advance(cursor)
		}
	}
}

// Slots is Pairs with the deleted keys that still have their place, whose value is nil.
func (t *Table) Slots() iter.Seq2[Value, Value] {
	return func(yield func(k, v Value) bool) {
		for i, v := range t.array {
			if !v.IsNil() && !yield(Number(float64(i+1)), v) {
				return
			}
		}
		for _, e := range t.entries {
			if !yield(e.key, e.value) {
				return
			}
		}
	}
}

// AddSlot is the reverse of Slots.
func (t *Table) AddSlot(key, v Value) {
	t.Set(key, Bool(true))
	t.Set(key, v)
}

// Clear makes the table a new one.
func (t *Table) Clear() { *t = Table{object: t.object} }
