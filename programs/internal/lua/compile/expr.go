package compile

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

const allResults = -1

// push evaluates e to one value in a new temporary.
func (f *function) push(e ast.Expr) int {
	dst := f.reserve(1)
	f.enter(e)
	defer f.leave()
	defer f.release(dst + 1)
	if f.global(e, Read, "", dst) {
		return dst
	}
	if f.free = dst; f.compute(e, dst) { // its operands may use dst, so long chains need few registers
		return dst
	}
	switch x := e.(type) {
	case *ast.FuncCallExpr, *ast.Comma3Expr:
		f.pushResults(e, 1)
	case *ast.LogicalOpExpr:
		f.logical(x)
	case *ast.StringConcatOpExpr:
		f.concat(x)
	case *ast.TableExpr:
		f.table(x)
	case *ast.FunctionExpr:
		f.closure(x, "", f.reserve(1))
	}
	return dst
}

// pushNamed is push, but a function learns the name that it is stored under.
func (f *function) pushNamed(e ast.Expr, name string) int {
	fn, ok := e.(*ast.FunctionExpr)
	if !ok {
		return f.push(e)
	}
	f.enter(e)
	defer f.leave()
	dst := f.reserve(1)
	f.closure(fn, name, dst)
	return dst
}

// compute handles the expressions that write their result once, as their last act.
// Only these may go straight into a local, which the expression itself may read.
func (f *function) compute(e ast.Expr, dst int) bool {
	defer f.release(f.free)
	if v, ok := f.literal(e); ok {
		f.load(constantOperand(v), dst)
		return true
	}
	switch x := e.(type) {
	case *ast.IdentExpr:
		return f.variable(x.Value, dst)
	case *ast.AttrGetExpr:
		if f.globalName(x) != nil {
			return false
		}
		if f.isArray(x.Object) {
			f.element(x, dst)
			return true
		}
		f.index(dst, f.operand(x.Object), f.operand(x.Key), spell(x, 0))
	case *ast.ArithmeticOpExpr:
		f.arithmetic(x, dst)
	case *ast.UnaryMinusOpExpr:
		o := f.operand(x.Expr)
		f.emit(abc(lua.Negate, dst, f.register(o), 0), 1).Operands = []string{o.name}
	case *ast.UnaryNotOpExpr:
		f.emit(abc(lua.Not, dst, f.register(f.operand(x.Expr)), 0), 1)
	case *ast.UnaryLenOpExpr:
		f.length(f.operand(x.Expr), dst)
	case *ast.RelationalOpExpr:
		holds := f.compare(x, true)
		f.emit(abk(lua.LoadSkip, dst, 0, lua.Bool(false)), 1)
		f.patchHere(holds)
		f.emit(abk(lua.Load, dst, 0, lua.Bool(true)), 1)
	default:
		return false
	}
	return true
}

func (f *function) variable(name string, dst int) bool {
	if reg, ok := f.findLocal(name); ok {
		f.load(operand{reg: reg}, dst)
		return true
	}
	i, ok := f.findUpvalue(name)
	if ok {
		f.emit(abc(lua.GetCell, dst, i, 0), 1).Subject = name
	}
	return ok
}
