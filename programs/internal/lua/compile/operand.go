package compile

import (
	"strings"

	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

// An operand is a value that is ready for an instruction: a constant, or a register.
// Like Lua 5.1, the compiler uses a local in place, so it is read when the operation happens.
type operand struct {
	isConstant bool
	value      lua.Value
	reg        int
	name       string // for error messages
}

func constantOperand(v lua.Value) operand { return operand{isConstant: true, value: v} }
func numberOperand(n int) operand         { return constantOperand(lua.Number(float64(n))) }

func (f *function) stringOperand(s string) operand { return constantOperand(f.vm.Name(s)) }

func (o operand) isString() bool { return o.value.Kind() == lua.StringKind }
func (o operand) isNumber() bool { return o.value.Kind() == lua.NumberKind }

// literal returns the value of a constant expression.
func (f *function) literal(e ast.Expr) (v lua.Value, ok bool) {
	switch x := e.(type) {
	case *ast.NilExpr:
		return lua.Nil, true
	case *ast.TrueExpr:
		return lua.Bool(true), true
	case *ast.FalseExpr:
		return lua.Bool(false), true
	case *ast.StringExpr:
		return f.vm.Name(x.Value), true
	case *ast.NumberExpr:
		return lua.Number(numberIn(x)), true
	case *ast.UnaryMinusOpExpr:
		if digits, ok := x.Expr.(*ast.NumberExpr); ok {
			return lua.Number(-numberIn(digits)), true
		}
	}
	return lua.Nil, false
}

func numberIn(e *ast.NumberExpr) float64 {
	n, ok := lua.ParseNumber(e.Value)
	if !ok {
		fail(e.Line(), "malformed number near '%s'", strings.TrimSpace(strings.ToValidUTF8(e.Value, "")))
	}
	return n
}

// always reports whether an expression's truth is plain from its constants, as far as Lua 5.1 sees it.
func (f *function) always(e ast.Expr, truth bool) bool {
	switch x := e.(type) {
	case *ast.UnaryNotOpExpr:
		return f.always(x.Expr, !truth)
	case *ast.LogicalOpExpr:
		return f.always(x.Rhs, truth) && (truth == (x.Operator == "or") || f.always(x.Lhs, truth))
	}
	v, ok := f.literal(e)
	return ok && v.IsTrue() == truth
}

// operand evaluates e, into a new temporary unless it is a constant or a local.
func (f *function) operand(e ast.Expr) operand {
	if x, ok := e.(*ast.LogicalOpExpr); ok && f.always(x.Lhs, x.Operator == "and") {
		f.patchHere(f.jumpIf(x.Lhs, true)...) // only for its calls
		return f.operand(x.Rhs)
	}
	if v, ok := f.literal(e); ok {
		return constantOperand(v)
	}
	if id, ok := e.(*ast.IdentExpr); ok {
		if reg, ok := f.findLocal(id.Value); ok {
			return operand{reg: reg, name: f.describe(e)}
		}
	}
	return operand{reg: f.push(e), name: f.describe(e)}
}

// describe names an expression as Lua's error messages do.
func (f *function) describe(e ast.Expr) string {
	switch x := e.(type) {
	case *ast.IdentExpr:
		if _, ok := f.findLocal(x.Value); ok {
			return "local '" + x.Value + "'"
		}
		if f.isGlobal(x.Value) {
			return "global '" + x.Value + "'"
		}
		return "upvalue '" + x.Value + "'"
	case *ast.AttrGetExpr:
		if key, ok := x.Key.(*ast.StringExpr); ok {
			return "field '" + key.Value + "'"
		}
		return "field '?'"
	}
	return ""
}

// spell gives a variable or a field as the source has it, for an observer.
func spell(e ast.Expr, depth int) string {
	switch x := e.(type) {
	case *ast.IdentExpr:
		return x.Value
	case *ast.NumberExpr:
		return x.Value
	case *ast.AttrGetExpr:
		const deepest = 8
		if key, isName := x.Key.(*ast.StringExpr); depth < deepest && isName {
			return spell(x.Object, depth+1) + "." + key.Value
		} else if depth < deepest {
			return spell(x.Object, depth+1) + "[" + spell(x.Key, depth+1) + "]"
		}
	}
	return "(...)"
}

func (f *function) load(o operand, dst int) {
	in := abc(lua.Move, dst, o.reg, 0)
	if o.isConstant {
		f.loading(o)
		in = abk(lua.Load, dst, 0, o.value)
	} else if o.reg == dst {
		return
	}
	if note := f.emit(in, 1); dst >= len(f.locals) {
		note.Live = dst // a new temporary holds nothing yet
	}
}

// register returns a register that holds the operand.
func (f *function) register(o operand) int {
	if !o.isConstant {
		return o.reg
	}
	dst := f.reserve(1)
	f.load(o, dst)
	return dst
}

// lend is register for an operand whose loading is counted with the operation.
func (f *function) lend(o operand) int {
	if !o.isConstant {
		return o.reg
	}
	f.emit(abk(lua.Load, f.free, 0, o.value), 0)
	return f.borrow(1)
}

func (f *function) index(dst int, table, key operand, subject string) {
	defer f.release(f.free)
	from := f.register(table)
	in, cost := abk(lua.GetField, dst, from, key.value), 1+f.loading(key)
	if !key.isString() {
		in = abc(lua.GetIndex, dst, from, f.lend(key))
	}
	note := f.emit(in, cost)
	note.Operands, note.Subject = []string{table.name}, subject
}

func (f *function) setIndex(table, key, value operand, subject string) {
	defer f.release(f.free)
	var note *lua.Note
	if key.isString() {
		note = f.setField(f.register(table), key, value)
	} else {
		cost := f.calling(forIndex, table, key, value)
		note = hold(f.emit(abc(lua.SetIndex, f.lend(table), f.lend(key), f.lend(value)), cost), forIndex, key, value)
	}
	note.Operands, note.Subject = []string{table.name}, subject
}

func (f *function) setField(table int, key, value operand) *lua.Note {
	in := abk(lua.SetField, table, 0, key.value)
	if in.C = uint8(value.reg); value.isConstant {
		in.Op, in.X, f.Constants = lua.SetFieldK, int32(len(f.Constants)), append(f.Constants, value.value)
	}
	return f.emit(in, 1+f.loading(key)+f.loading(value))
}

func (f *function) release(reg int) { f.free = reg }
