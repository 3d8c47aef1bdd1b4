// Package compile makes the machine's code from Lua source. The parser and the syntax tree are gopher-lua's.
package compile

import (
	"fmt"
	"slices"

	"github.com/yuin/gopher-lua/ast"

	"takt/internal/diag"
	"takt/programs/internal/lua"
)

const maxNesting = 1000

// File turns a file into a function of a machine. The error is a diag.Problem. The binder may be nil.
func File(vm *lua.VM, file, source string, binder Binder) (chunk *lua.Chunk, err error) {
	stmts, err := Parse(file, source)
	if err != nil {
		return nil, err
	}
	defer func() {
		r := recover()
		if p, ok := r.(diag.Problem); ok {
			p.File = file
			chunk, err = nil, p
		} else if r != nil {
			panic(r)
		}
	}()
	chunk = &lua.Chunk{File: file, Source: source}
	main := newFunction(&unit{vm: vm, chunk: chunk, binder: binder, source: source}, nil, file)
	main.body(&ast.FunctionExpr{ParList: &ast.ParList{HasVargs: true}, Stmts: stmts})
	chunk.Main = lua.NewFunction(main.Proto, nil)
	vm.Add(chunk)
	return chunk, nil
}

func fail(line int, format string, args ...any) {
	panic(diag.Problem{Line: line, Message: fmt.Sprintf(format, args...)})
}

// A unit is the file being compiled.
type unit struct {
	vm      *lua.VM
	chunk   *lua.Chunk
	binder  Binder
	nesting int
	source  string
	lines   []string // of the source, once they are needed
}

// A function is the compiler's state for one function. Local i lives in register i,
// and temporaries are stacked above the locals.
type function struct {
	assembler
	tariff
	*unit
	parent   *function
	named    map[string]int       // how often each name was given to a child
	around   []ast.PositionHolder // the nodes that are being compiled
	locals   []local
	loop     *loop
	hasCells bool // a closure holds on to one of its locals
}

type local struct {
	name     string
	scope    int // its place in the function's Locals
	captured bool
}

type loop struct {
	firstLocal int
	breaks     []int
}

func newFunction(u *unit, parent *function, name string) *function {
	f := &function{unit: u, parent: parent, named: map[string]int{}}
	f.Proto, f.constants = &lua.Proto{Chunk: u.chunk, Name: name}, map[any]int{}
	return f
}

func (f *function) body(e *ast.FunctionExpr) {
	f.line, f.Params, f.IsVararg = e.Line(), len(e.ParList.Names), e.ParList.HasVargs
	f.reserve(f.Params)
	f.declare(e.ParList.Names...)
	f.list(e.Stmts)
	f.line = max(f.line, e.LastLine())
	f.exportLocals()
	f.emit(abc(lua.Return, 0, 1, 0), 1)
	f.dropLocals(0)
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == lua.Return {
			in.C = uint8(oneIf(f.hasCells))
		}
	}
}

// closure compiles a nested function into the topmost register. The name may be empty.
func (f *function) closure(e *ast.FunctionExpr, name string, dst int) {
	label := name
	if f.named[name]++; name == "" || f.named[name] > 1 {
		name = fmt.Sprintf("%s#%d", name, f.named[name])
	}
	child := newFunction(f.unit, f, f.Name+"/"+name)
	child.Label, child.Likeness = label, likeness(e, f.around)
	child.body(e)
	f.line = e.Line()
	in := lua.Instruction{Op: lua.Closure, A: uint8(dst), X: int32(len(f.Children)), Late: 1}
	hold(f.emit(in, f.calling(forClosure, numberOperand(len(child.Captures)))), forClosure).Live = dst
	f.Children = append(f.Children, child.Proto)
}

// exportLocals runs before a file returns. It hands the file's locals to its Chunk.
func (f *function) exportLocals() {
	if f.parent == nil && len(f.locals) > 0 {
		f.emit(lua.Instruction{Op: lua.Export}, 1+f.calling(f.ownRoutine(), operand{}))
		f.hasCells = true
	}
}

// reserve takes n registers and returns the first.
func (f *function) reserve(n int) int {
	if f.free+n > maxRegisters {
		fail(f.line, "this function needs too many values at once; simplify the expression, or move locals into a table")
	}
	return f.borrow(n)
}

// borrow is reserve for a constant that an instruction takes from a register. It may pass the limit.
func (f *function) borrow(n int) int {
	f.free += n
	f.Size = max(f.Size, f.free+1) // and one for a result that is about to be reserved
	return f.free - n
}

// declare makes locals of the registers that follow the present locals.
func (f *function) declare(names ...string) {
	for _, name := range names {
		f.Locals = append(f.Locals, lua.Scope{Name: name, Line: f.line, Register: len(f.locals), From: len(f.Code)})
		f.locals = append(f.locals, local{name: name, scope: len(f.Locals) - 1})
	}
	if len(f.locals) > maxLocals {
		fail(f.line, "Lua allows %d locals in a function or a file; move some into a table", maxLocals)
	}
}

// captures reports whether a closure holds on to a local from the given one upwards.
func (f *function) captures(first int) bool {
	return slices.ContainsFunc(f.locals[first:], func(l local) bool { return l.captured })
}

// endScope drops the locals from the given one upwards.
func (f *function) endScope(first int) {
	if f.captures(first) {
		f.emit(abc(lua.Close, first, 0, 0), 1)
	}
	f.dropLocals(first)
}

func (f *function) dropLocals(first int) {
	for _, l := range f.locals[first:] {
		f.Locals[l.scope].To = len(f.Code)
	}
	f.locals, f.free = f.locals[:first], first
}

func (f *function) findLocal(name string) (int, bool) {
	for i, l := range slices.Backward(f.locals) {
		if l.name == name {
			return i, true
		}
	}
	return 0, false
}

func (f *function) findUpvalue(name string) (int, bool) {
	if i := slices.IndexFunc(f.Captures, func(c lua.Capture) bool { return c.Name == name }); i >= 0 {
		return i, true
	}
	if f.parent == nil {
		return 0, false
	}
	if reg, ok := f.parent.findLocal(name); ok {
		f.parent.locals[reg].captured, f.parent.hasCells = true, true
		f.Captures = append(f.Captures, lua.Capture{Name: name, IsLocal: true, Index: reg})
	} else if i, ok := f.parent.findUpvalue(name); ok {
		f.Captures = append(f.Captures, lua.Capture{Name: name, Index: i})
	} else {
		return 0, false
	}
	if len(f.Captures) > maxUpvalues {
		fail(f.line, "a function can use %d outer locals; move some into a table", maxUpvalues)
	}
	return len(f.Captures) - 1, true
}

func (f *function) isGlobal(name string) bool {
	for ; f != nil; f = f.parent {
		if _, ok := f.findLocal(name); ok {
			return false
		}
	}
	return true
}

// enter guards the recursion over the tree, and moves to the node's line. leave undoes it.
func (f *function) enter(node ast.PositionHolder) {
	if node.Line() > 0 {
		f.line = node.Line()
	}
	f.around = append(f.around, node)
	if f.nesting++; f.nesting > maxNesting {
		fail(f.line, "nested more than %d deep; split it", maxNesting)
	}
}

func (f *function) leave() { f.nesting, f.around = f.nesting-1, f.around[:len(f.around)-1] }
