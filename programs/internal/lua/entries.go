package lua

import "slices"

// An entry is a key that is not in the array, with its value. The n of a key that is no number
// is its hash, so that one comparison tells most keys apart.
type entry struct{ key, value Value }

// fewEntries is how many entries a table searches without an index.
const fewEntries = 8

func (e *entry) hash() uint32 {
	if e.key.o == &aNumber {
		return hashNumber(e.key.n)
	}
	return e.key.o.hash
}

func filterBit(hash uint32) uint64 { return 1 << (hash >> 26) }

// find returns a key's place in the entries, or -1. The key may have been deleted.
func (t *Table) find(key Value) int {
	switch key.Kind() {
	case NilKind:
		return -1
	case NumberKind:
		return t.findSame(key, hashNumber(key.n))
	case StringKind:
		return t.findText(key.o.text, key.o.hashed(), key.o)
	}
	hash := key.o.hashed()
	return t.findSame(Value{o: key.o, n: float64(hash)}, hash)
}

func (t *Table) findSame(key Value, hash uint32) int {
	if t.index == nil {
		for i := range t.entries {
			if e := &t.entries[i]; e.key.n == key.n && e.key.o == key.o {
				return i
			}
		}
		return -1
	}
	for mask := uint32(len(t.index) - 1); ; hash++ {
		i := int(t.index[hash&mask]) - 1
		if i < 0 || t.entries[i].key.n == key.n && t.entries[i].key.o == key.o {
			return i
		}
	}
}

// findText takes the string's object too, if it has one, which is then mostly all that it compares.
func (t *Table) findText(text string, hash uint32, o *object) int {
	if t.filter&filterBit(hash) == 0 {
		return -1
	}
	code := float64(hash)
	if t.index == nil {
		for i := range t.entries {
			if e := &t.entries[i]; e.key.n == code && (e.key.o == o || e.hasText(text)) {
				return i
			}
		}
		return -1
	}
	for mask := uint32(len(t.index) - 1); ; hash++ {
		i := int(t.index[hash&mask]) - 1
		if i < 0 || t.entries[i].key.n == code && (t.entries[i].key.o == o || t.entries[i].hasText(text)) {
			return i
		}
	}
}

func (e *entry) hasText(text string) bool { return e.key.o.kind == StringKind && e.key.o.text == text }

// findName is find for a name in the source, with the place where that was last found. Tables that
// were built alike have their keys in the same places, so one look at that place mostly settles it.
func (t *Table) findName(name *object, last *int32) int {
	if e := t.cached(name, *last); e != nil {
		return int(*last)
	}
	place := t.findText(name.text, name.hash, name)
	if place >= 0 {
		*last, t.entries[place].key.o = int32(place), name
	}
	return place
}

// cached returns the entry at a place, if its key is the very object of the name.
func (t *Table) cached(name *object, place int32) *entry {
	if i := uint(uint32(place)); i < uint(len(t.entries)) && t.entries[i].key.o == name {
		return &t.entries[i]
	}
	return nil
}

// add appends a key that the table does not have.
func (t *Table) add(key, v Value) {
	if key.o != &aNumber {
		key.n = float64(key.o.hashed())
	}
	t.entries = append(t.entries, entry{key, v})
	switch n := len(t.entries); {
	case n > fewEntries && 2*n > len(t.index):
		t.reindex()
	default:
		t.enter(n - 1)
	}
}

func (t *Table) enter(place int) {
	hash := t.entries[place].hash()
	if t.filter |= filterBit(hash); t.index == nil {
		return
	}
	mask := uint32(len(t.index) - 1)
	for t.index[hash&mask] != 0 {
		hash++
	}
	t.index[hash&mask] = int32(place + 1)
}

func (t *Table) reindex() {
	size := max(len(t.index), 4*fewEntries)
	for size < 2*len(t.entries) {
		size *= 2
	}
	if clear(t.index); size > len(t.index) && len(t.entries) > fewEntries {
		t.index = make([]int32, size)
	}
	t.filter = 0
	for place := range t.entries {
		t.enter(place)
	}
}

// forgetDeleted drops the deleted keys, and returns how many values the table has.
func (t *Table) forgetDeleted() (values int) {
	before := len(t.entries)
	t.entries = slices.DeleteFunc(t.entries, func(e entry) bool { return e.value.IsNil() })
	const worthFreeing = 1024
	if cap(t.entries) > max(worthFreeing, 8*len(t.entries), 2*before) {
		t.entries, t.index = slices.Clone(t.entries), nil
	}
	if len(t.entries) < before {
		t.reindex()
	}
	for _, v := range t.array {
		values += oneIf(!v.IsNil())
	}
	return values + len(t.entries)
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
