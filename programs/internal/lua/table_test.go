package lua

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// A model is a table at its plainest. Its keys are what Plain returns.
type model struct {
	values map[any]float64
	order  []any // of the keys that are not in the array, as they were first set
}

func isElement(key any) bool {
	n, ok := key.(float64)
	return ok && n >= 1 && n < arrayLimit && n == float64(int(n))
}

func (m *model) set(key any, v Value) {
	n, ok := v.Number()
	if !ok {
		delete(m.values, key)
		return
	}
	if m.values[key] = n; !isElement(key) && !slices.Contains(m.order, key) {
		m.order = append(m.order, key)
	}
}

func (m *model) lacks(key any) bool {
	_, has := m.values[key]
	return !has
}

// keys returns the order of pairs.
func (m *model) keys() (keys []any) {
	for key := range m.values {
		if isElement(key) {
			keys = append(keys, key)
		}
	}
	slices.SortFunc(keys, func(a, b any) int { return int(a.(float64) - b.(float64)) })
	return append(keys, slices.DeleteFunc(slices.Clone(m.order), m.lacks)...)
}

func keysOfEveryKind(count int) []any {
	keys := []any{true, false, "", 0.0}
	for i := range count {
		n := float64(i)
		keys = append(keys, n+1, -n, n+0.5, arrayLimit-2+n, n*(1<<32), fmt.Sprint("k", i), NewTable(0, 0))
	}
	return keys
}

func (m *model) compare(t *testing.T, table *Table, keys []any) {
	t.Helper()
	for _, key := range keys {
		k, _ := Of(key)
		if n, has := table.Get(k).Number(); has == m.lacks(key) || n != m.values[key] {
			t.Fatalf("%v is %v, want %v", key, table.Get(k).Plain(), m.values[key])
		}
	}
	var byPairs, byNext []any
	for k := range table.Pairs() {
		byPairs = append(byPairs, k.Plain())
	}
	for k, _ := table.Next(Nil); !k.IsNil(); k, _ = table.Next(k) {
		byNext = append(byNext, k.Plain())
	}
	if want := m.keys(); !slices.Equal(byPairs, want) || !slices.Equal(byNext, want) {
		t.Fatalf("Pairs gives %v\nNext gives %v\nwant %v", byPairs, byNext, want)
	}
	if n := float64(table.Len()); n > 0 && m.lacks(n) || !m.lacks(n+1) {
		t.Fatalf("%v is no border", n)
	}
}

func TestTableAgreesWithAModel(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		vm, keys := New(Limits{Instructions: 1, Memory: 1 << 30}), keysOfEveryKind(1<<(seed%8))
		table, m := NewTable(random.IntN(4), random.IntN(12)), model{values: map[any]float64{}}
		var site Instruction // one for all names, so that its cache is mostly wrong
		for range 30 {
			deleting := random.Float64()
			for range random.IntN(len(keys)) {
				key, v := keys[random.IntN(len(keys))], Number(random.Float64())
				if random.Float64() < deleting {
					v = Nil
				}
				k, _ := Of(key)
				switch text, isText := k.Text(); {
				case isText && random.IntN(2) == 0:
					site.K = vm.Name(text)
					vm.setField(table.Value(), &site, v)
				case random.IntN(2) == 0:
					vm.RawSet(table, k, v)
				default:
					table.Set(k, v)
				}
				m.set(key, v)
			}
			switch random.IntN(5) {
			case 0:
				table.forgetDeleted()
				m.order = slices.DeleteFunc(m.order, m.lacks)
			case 1: // as a checkpoint does
				restored := NewTable(0, 0)
				for k, v := range table.Slots() {
					restored.AddSlot(k, v)
				}
				table = restored
			}
			m.compare(t, table, keys)
		}
	}
}
