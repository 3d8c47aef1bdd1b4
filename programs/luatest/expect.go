package luatest

import (
	"fmt"
	"math"
	"strings"

	"takt/programs/internal/lua"
	"takt/scan"
)

const (
	maxCompareDepth = 100 // a table may hold itself
	maxShownDepth   = 3
	maxShownItems   = 20
)

func (s *script) expect(vm *lua.VM) int {
	if vm.Count() < 2 {
		vm.Errorf("expect takes a value and what it should be, as in expect(mem.parts, 1)")
	}
	got, want, tolerance, within := contents(vm.Arg(1)), contents(vm.Arg(2)), 0.0, ""
	if !vm.Arg(3).IsNil() {
		tolerance = vm.NumberArg(3)
		within = " ± " + scan.Number(tolerance).String()
	}
	if !s.equal(got, want, tolerance, 0) {
		s.failf("got %s, expected %s%s", s.show(got, 0), s.show(want, 0), within)
	}
	return 0
}

func (s *script) equal(got, want lua.Value, tolerance float64, depth int) bool {
	if s.vm.Spend(1); got.Equal(want) {
		return true
	}
	switch a := got.Plain().(type) {
	case float64:
		b, ok := want.Number()
		return ok && math.Abs(a-b) <= tolerance
	case *lua.Table:
		b := want.Table()
		return b != nil && depth < maxCompareDepth && s.equalTables(a, b, tolerance, depth+1)
	}
	return false
}

func (s *script) equalTables(got, want *lua.Table, tolerance float64, depth int) bool {
	for key, v := range got.Pairs() {
		if !s.equal(v, want.Get(key), tolerance, depth) {
			return false
		}
	}
	for key := range want.Pairs() {
		if got.Get(key).IsNil() {
			return false
		}
	}
	return true
}

// show writes a value as Lua source would, with all the digits of a number.
func (s *script) show(v lua.Value, depth int) string {
	switch x := v.Plain().(type) {
	case float64:
		return scan.Number(x).String()
	case string:
		return fmt.Sprintf("%.200q", x)
	case *lua.Table:
		return s.showTable(x, depth+1)
	}
	return s.vm.ToString(v)
}

func (s *script) showTable(t *lua.Table, depth int) string {
	var items []string
	for key, v := range t.Pairs() {
		if len(items) == maxShownItems || depth > maxShownDepth {
			items = append(items, "...")
			break
		}
		item := s.show(v, depth)
		if !key.Equal(lua.Number(float64(len(items) + 1))) {
			item = s.vm.ToString(key) + " = " + item
		}
		items = append(items, item)
	}
	return "{" + strings.Join(items, ", ") + "}"
}
