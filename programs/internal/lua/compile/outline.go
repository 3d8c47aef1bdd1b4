package compile

import (
	"crypto/sha256"
	"encoding/binary"
	"reflect"
	"slices"

	"github.com/yuin/gopher-lua/ast"
)

// An Outline stands for a file's syntax tree, which has no comments and no layout.
type Outline struct {
	digest       [sha256.Size]byte
	starts, ends []int32 // the first and the last line of each node
}

// OutlineOf sums up a file that has been parsed.
func OutlineOf(syntax []ast.Stmt) *Outline {
	o := new(Outline)
	o.digest = sha256.Sum256(o.encode(nil, reflect.ValueOf(syntax)))
	return o
}

// SameCode reports whether two files differ only in comments and layout.
func (o *Outline) SameCode(other *Outline) bool { return o.digest == other.digest }

// LineIn returns where the code of a line begins in a file with the same code.
func (o *Outline) LineIn(other *Outline, line int) int {
	if i := slices.Index(o.starts, int32(line)); i >= 0 {
		return int(other.starts[i])
	}
	if i := slices.Index(o.ends, int32(line)); i >= 0 {
		return int(other.ends[i])
	}
	return line
}

// encode appends a part of the tree, in a form that no other part has.
func (o *Outline) encode(data []byte, v reflect.Value) []byte {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer || kind == reflect.Interface:
		return o.encode(data, v.Elem())
	case kind == reflect.String:
		return appendText(data, v.String())
	case kind == reflect.Slice:
		data = binary.AppendUvarint(data, uint64(v.Len()))
		for i := range v.Len() {
			data = o.encode(data, v.Index(i))
		}
		return data
	case kind == reflect.Struct:
		return o.encodeStruct(data, v)
	case kind == reflect.Bool && v.Bool():
		return append(data, 1)
	}
	return append(data, 0) // false or nil
}

func (o *Outline) encodeStruct(data []byte, v reflect.Value) []byte {
	if n, isNode := v.Addr().Interface().(*ast.Node); isNode {
		o.starts, o.ends = append(o.starts, int32(n.Line())), append(o.ends, int32(n.LastLine()))
		return data
	}
	data = appendText(data, v.Type().Name())
	for i := range v.NumField() {
		data = o.encode(data, v.Field(i))
	}
	return data
}

func appendText(data []byte, text string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(text))), text...)
}
