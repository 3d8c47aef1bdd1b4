package compile

import (
	"fmt"
	"hash"
	"hash/fnv"
	"io"
	"reflect"
	"slices"
	"sync"

	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

// likeness puts off the work until a reload asks. The nodes around the function are outermost first.
func likeness(fn *ast.FunctionExpr, around []ast.PositionHolder) func() lua.Likeness {
	around = append(slices.Clone(around), fn)
	return sync.OnceValue(func() lua.Likeness {
		body, setting := digest{Hash64: fnv.New64a()}, digest{Hash64: fnv.New64a()}
		body.add(reflect.ValueOf(fn))
		for i, node := range around[:len(around)-1] {
			setting.surround(node, around[i+1])
		}
		return lua.Likeness{Body: body.Sum64(), Setting: setting.Sum64()}
	})
}

// A digest sums up syntax, with no regard to comments and layout.
type digest struct {
	hash.Hash64
	// If inner is set, only its place is noted, and other statements, tables and functions are left out.
	inner ast.PositionHolder
}

func (d *digest) text(s string) { _, _ = io.WriteString(d, s+"\x00") } // a hash takes everything

// surround adds what a node says about one that is inside it. Of a table, that is the key and the words beside it.
func (d *digest) surround(node, inner ast.PositionHolder) {
	d.inner = inner
	table, isTable := node.(*ast.TableExpr)
	if !isTable {
		if node != inner {
			d.add(reflect.ValueOf(node).Elem())
		}
		return
	}
	for _, field := range table.Fields {
		if _, isWord := field.Value.(*ast.StringExpr); isWord || field.Value == inner {
			d.add(reflect.ValueOf(field))
		}
	}
}

func (d *digest) add(v reflect.Value) {
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		if !v.IsNil() && !d.skips(v.Interface()) {
			d.add(v.Elem())
		}
	case reflect.Struct:
		d.text(v.Type().Name())
		for i := range v.NumField() {
			if !v.Type().Field(i).Anonymous { // that has the line
				d.add(v.Field(i))
			}
		}
	case reflect.Slice:
		for i := range v.Len() {
			d.add(v.Index(i))
		}
		d.text(")")
	default:
		d.text(fmt.Sprint(v))
	}
}

func (d *digest) skips(node any) bool {
	if d.inner == nil {
		return false
	}
	if node == d.inner {
		d.text("here")
		return true
	}
	switch node.(type) {
	case ast.Stmt, *ast.TableExpr, *ast.FunctionExpr:
		return true
	}
	return false
}
