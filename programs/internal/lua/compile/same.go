package compile

import (
	"maps"
	"reflect"

	"github.com/yuin/gopher-lua/ast"
)

// SameCode reports whether two sources have the same syntax tree, and so differ only in comments and
// layout. If they do, lines says where the code on each line of the first begins in the second.
func SameCode(first, second string) (lines map[int]int, same bool) {
	a, errFirst := Parse("", first)
	b, errSecond := Parse("", second)
	c := comparison{starts: map[int]int{}, ends: map[int]int{}}
	if errFirst != nil || errSecond != nil || !c.equal(reflect.ValueOf(a), reflect.ValueOf(b)) {
		return nil, false
	}
	maps.Copy(c.ends, c.starts)
	return c.ends, true
}

// A comparison notes where the nodes that begin, and those that end, on each line have gone.
type comparison struct{ starts, ends map[int]int }

func (c comparison) equal(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	switch {
	case a.Type() != b.Type():
		return false
	case a.Type() == reflect.TypeFor[ast.Node]():
		c.note(a.Addr().Interface().(*ast.Node), b.Addr().Interface().(*ast.Node))
		return true
	case a.Kind() == reflect.Pointer, a.Kind() == reflect.Interface:
		return c.equal(a.Elem(), b.Elem())
	case a.Kind() == reflect.Slice:
		return a.Len() == b.Len() && c.allEqual(a.Len(), a.Index, b.Index)
	case a.Kind() == reflect.Struct:
		return c.allEqual(a.NumField(), a.Field, b.Field)
	}
	return a.Equal(b)
}

func (c comparison) allEqual(count int, a, b func(int) reflect.Value) bool {
	for i := range count {
		if !c.equal(a(i), b(i)) {
			return false
		}
	}
	return true
}

func (c comparison) note(a, b *ast.Node) {
	if c.starts[a.Line()] == 0 {
		c.starts[a.Line()] = b.Line()
	}
	c.ends[a.LastLine()] = b.LastLine()
}
