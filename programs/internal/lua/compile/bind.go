package compile

import (
	"slices"
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
	"takt/scan"
)

// Use is what the source does with a name.
type Use int

// The uses of a name.
const (
	Read Use = iota
	Write
	Call
	Index // a question, and no use: is this an array of tags, so that a number in brackets belongs to the name?
)

// A Ref is one use of a global, with the fixed fields that follow it, as in meter.a.value or rio.di[1].
type Ref struct {
	File      string
	Line      int
	Path      []string
	Use       Use
	FileLevel bool     // outside every function
	Literal   string   // a call's first argument, or the value that is assigned, if that is a string literal
	Locals    []string // the locals in scope, for suggestions
}

// A Binding replaces a Ref in the generated code. The zero Binding leaves it an ordinary global.
type Binding struct {
	Constant lua.Value // the value of the Ref, unless it is nil
	IsTag    bool      // the Ref is one of the machine's Tags
	Tag      int
	IsArray  bool // the answer to Index
}

// A Binder sees every Ref once, as its file is compiled.
type Binder func(Ref) Binding

// bind asks the binder about e, if that is a global with fixed fields. The path is nil if not.
func (f *function) bind(e ast.Expr, use Use, literal string) (Binding, []string) {
	path := f.globalName(e)
	if path == nil {
		return Binding{}, nil
	}
	if f.binder == nil {
		return Binding{}, path
	}
	ref := Ref{File: f.Chunk.File, Line: f.line, Path: path, Use: use, FileLevel: f.parent == nil, Literal: literal}
	for scope := f; scope != nil; scope = scope.parent {
		for _, l := range scope.locals {
			ref.Locals = append(ref.Locals, l.name)
		}
	}
	return f.binder(ref), path
}

// globalName returns the path of a global with fixed fields, or nil.
func (f *function) globalName(e ast.Expr) []string {
	path, array := fixedPath(e)
	switch {
	case path == nil || !f.isGlobal(path[0]):
		return nil
	case array > 0 && (f.binder == nil || !f.binder(Ref{Path: path[:array], Use: Index}).IsArray):
		return nil
	}
	return path
}

func (f *function) isArray(e ast.Expr) bool {
	path := f.globalName(e)
	return path != nil && f.binder != nil && f.binder(Ref{Path: path, Use: Index}).IsArray
}

// element reads from an array of tags by a computed index, in one instruction.
func (f *function) element(e *ast.AttrGetExpr, dst int) {
	defer f.release(f.free)
	array, _ := f.bind(e.Object, Read, "")
	in := abk(lua.GetElement, dst, 0, array.Constant)
	in.C = uint8(f.register(f.operand(e.Key)))
	f.emit(in, 2).Subject = spell(e, 0)
}

// label names a function after the place where it is stored, if that is fixed.
func label(target ast.Expr) string {
	if path, array := fixedPath(target); array == 0 {
		return strings.Join(path, ".")
	}
	return ""
}

func wholeNumber(e ast.Expr) (n int, ok bool) {
	if literal, isNumber := e.(*ast.NumberExpr); isNumber {
		value, _ := lua.ToNumber(lua.String(literal.Value))
		return int(value), value == float64(int32(value))
	}
	return 0, false
}

// fixedPath returns a.b["c"][2] as a, b, c, [2], and nil for any other shape. It also counts
// the parts before the first index, or gives 0 if there is none.
func fixedPath(e ast.Expr) (path []string, array int) {
	for len(path) < maxNesting {
		switch x := e.(type) {
		case *ast.IdentExpr:
			path = append(path, x.Value)
			slices.Reverse(path)
			return path, (len(path) - array) % len(path)
		case *ast.AttrGetExpr:
			if key, ok := x.Key.(*ast.StringExpr); ok {
				path = append(path, key.Value)
			} else if index, ok := wholeNumber(x.Key); ok {
				path = append(path, scan.Element("", index))
				array = len(path) // from the end, for now
			} else {
				return nil, 0
			}
			e = x.Object
		default:
			return nil, 0
		}
	}
	return nil, 0
}

// global evaluates e into the topmost register, if e is a global with fixed fields.
func (f *function) global(e ast.Expr, use Use, literal string, dst int) bool {
	binding, path := f.bind(e, use, literal)
	switch {
	case path == nil:
		return false
	case !binding.Constant.IsNil():
		f.load(constantOperand(binding.Constant), dst)
	case binding.IsTag:
		f.emit(lua.Instruction{Op: lua.GetTag, A: uint8(dst), X: int32(binding.Tag)}, f.calling(f.ownRoutine())).Live = dst
	default:
		f.globalPath(path, dst)
	}
	return true
}

// globalPath evaluates an ordinary global and its fields into the topmost register.
func (f *function) globalPath(path []string, dst int) {
	name, cost := f.vm.Name(path[0]), 1
	if f.isFar(name) {
		f.isFar(theGlobals)
		cost += 2 // for loading both
	}
	note := f.emit(abk(lua.GetGlobal, dst, 0, name), cost)
	note.Subject, note.Live = path[0], dst
	for i := 1; i < len(path); i++ {
		f.index(dst, operand{reg: dst, name: describePath(path[:i])}, f.stringOperand(path[i]), strings.Join(path[:i+1], "."))
	}
}

func describePath(path []string) string {
	if len(path) == 1 {
		return "global '" + path[0] + "'"
	}
	return "field '" + path[len(path)-1] + "'"
}
