package lua51

import (
	"fmt"
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// A Chunk is a compiled file.
type Chunk struct {
	File   string
	Main   *lua.LFunction
	Locals []Local // the file-level locals, once Main has returned
}

// A Local is a file-level local variable.
type Local struct {
	Name string // a name that is declared again becomes "name#2"
	Line int
	Cell *lua.Upvalue
}

func (c *Chunk) setLocals(locals []local, cells []*lua.Upvalue) {
	c.Locals = nil
	seen := map[string]int{}
	for i, l := range locals {
		name := l.name
		if seen[name]++; seen[name] > 1 {
			name = fmt.Sprintf("%s#%d", name, seen[name])
		}
		c.Locals = append(c.Locals, Local{name, l.line, cells[i]})
	}
}

// Use is what the source does with a name.
type Use int

// The uses of a name.
const (
	Read Use = iota
	Write
	Call
)

// A Ref is one use of a global, with the fixed fields that follow it, as in meter.a.value.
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
	Constant lua.LValue     // the value of the Ref
	Accessor *lua.LFunction // returns the value of the Ref, or for a Write is given the new one
}

// A Binder sees every Ref once, as its file is compiled.
type Binder func(Ref) Binding

// bind asks the binder about e, if that is a global with fixed fields. The path is nil if not.
func (f *function) bind(e ast.Expr, use Use, literal string) (Binding, []string) {
	path := fixedPath(e)
	if path == nil || !f.isGlobal(path[0]) {
		return Binding{}, nil
	}
	if f.binder == nil {
		return Binding{}, path
	}
	ref := Ref{File: f.chunk.File, Line: f.line, Path: path, Use: use, FileLevel: f.parent == nil, Literal: literal}
	for scope := f; scope != nil; scope = scope.parent {
		for _, l := range scope.locals {
			ref.Locals = append(ref.Locals, l.name)
		}
	}
	return f.binder(ref), path
}

// fixedPath returns a.b["c"] as a, b, c, and nil for any other shape.
func fixedPath(e ast.Expr) []string {
	var path []string
	for len(path) < maxNesting {
		switch x := e.(type) {
		case *ast.IdentExpr:
			path = append(path, x.Value)
			slices.Reverse(path)
			return path
		case *ast.AttrGetExpr:
			key, ok := x.Key.(*ast.StringExpr)
			if !ok {
				return nil
			}
			path, e = append(path, key.Value), x.Object
		default:
			return nil
		}
	}
	return nil
}

// global evaluates e into the topmost register, if e is a global with fixed fields.
func (f *function) global(e ast.Expr, use Use, literal string, dst int) bool {
	binding, path := f.bind(e, use, literal)
	switch {
	case path == nil:
		return false
	case binding.Constant != nil:
		f.load(constantOperand(binding.Constant), dst)
	case binding.Accessor != nil:
		f.free = dst
		f.call(binding.Accessor, 1)
	default:
		f.globalPath(path, dst)
	}
	return true
}

// globalPath evaluates an ordinary global and its fields into the topmost register.
func (f *function) globalPath(path []string, dst int) {
	if k := f.constant(lua.LString(path[0])); k < constantBit {
		f.emitBx(lua.OP_GETGLOBAL, dst, k)
	} else {
		f.load(constantOperand(f.vm.Globals), dst)
		f.index(dst, operand{reg: dst}, stringOperand(path[0]))
	}
	for i := 1; i < len(path); i++ {
		f.index(dst, operand{reg: dst, name: describePath(path[:i])}, stringOperand(path[i]))
	}
}

func describePath(path []string) string {
	if len(path) == 1 {
		return "global '" + path[0] + "'"
	}
	return "field '" + path[len(path)-1] + "'"
}
