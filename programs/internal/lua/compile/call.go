package compile

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

// isOpen reports whether e gives all its values when it ends a list.
func isOpen(e ast.Expr) bool {
	switch x := e.(type) {
	case *ast.FuncCallExpr:
		return !x.AdjustRet
	case *ast.Comma3Expr:
		return !x.AdjustRet
	}
	return false
}

// pushResults evaluates a call or "..." to n values, or to allResults, which reserves no registers.
func (f *function) pushResults(e ast.Expr, n int) {
	f.enter(e)
	defer f.leave()
	base := f.free
	if call, ok := e.(*ast.FuncCallExpr); ok {
		f.invoke(call, lua.Call, n)
	} else {
		if !f.IsVararg {
			fail(f.line, "cannot use '...' outside a vararg function")
		}
		f.emit(abc(lua.Varargs, f.reserve(1), n+1, 0), 1).Live = base
	}
	f.free = base
	f.reserve(max(n, 0))
}

// pushList evaluates a list of expressions. It returns their count, or allResults.
func (f *function) pushList(list []ast.Expr) int {
	for i, e := range list {
		if i == len(list)-1 && isOpen(e) {
			f.pushResults(e, allResults)
			return allResults
		}
		f.push(e)
	}
	return len(list)
}

// pushExactly evaluates a list of expressions to n values.
func (f *function) pushExactly(list []ast.Expr, n int) {
	base := f.free
	for i, e := range list {
		if i == len(list)-1 && isOpen(e) {
			f.pushResults(e, max(n-i, 0))
		} else {
			f.push(e)
		}
	}
	if missing := base + n - f.free; missing > 0 {
		f.emit(abc(lua.LoadNil, f.reserve(missing), base+n-1, 0), 1).Live -= missing
	}
	f.free = base + n
}

func (f *function) invoke(e *ast.FuncCallExpr, op lua.Op, results int) {
	base, line := f.free, f.line
	name := f.pushCallee(e)
	fixed := f.free - base
	size := 0 // up to the top of the stack
	if n := f.pushList(e.Args); n != allResults {
		size = fixed + n
	}
	f.line = line
	f.emit(abc(op, base, size, results+1), 1).Operands = []string{name}
}

// pushCallee pushes the function, and for a method its receiver. It returns the function's name.
func (f *function) pushCallee(e *ast.FuncCallExpr) string {
	base := f.free
	if e.Func == nil {
		receiver := f.operand(e.Receiver)
		from, method := f.register(receiver), f.stringOperand(e.Method)
		f.emit(abk(lua.Method, base, from, method.value), 1+f.loading(method)).Operands = []string{receiver.name}
		f.free = base
		f.reserve(2)
		return "method '" + e.Method + "'"
	}
	var first string
	if len(e.Args) > 0 {
		if s, ok := e.Args[0].(*ast.StringExpr); ok {
			first = s.Value
		}
	}
	if !f.global(e.Func, Call, first, f.reserve(1)) {
		f.free = base
		f.push(e.Func)
	}
	return f.describe(e.Func)
}
