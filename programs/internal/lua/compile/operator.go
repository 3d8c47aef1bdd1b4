package compile

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

// The forms of an operator: on two registers, and with a number on the right or on the left. Nop means none.
type forms struct{ plain, right, left lua.Op }

var (
	arithmeticForms = map[string]forms{
		"+": {lua.Add, lua.AddK, lua.AddK}, "-": {lua.Sub, lua.SubK, lua.KSub},
		"*": {lua.Mul, lua.MulK, lua.MulK}, "/": {lua.Div, lua.DivK, lua.KDiv},
		"%": {plain: lua.Mod, right: lua.ModK}, "^": {plain: lua.Pow},
	}
	equalForms     = forms{lua.Equal, lua.EqualK, lua.EqualK}
	lessForms      = forms{lua.Less, lua.LessK, lua.KLess}
	lessEqualForms = forms{lua.LessEqual, lua.LessEqualK, lua.KLessEqual}
)

// binary picks the form that suits the operands.
func (f *function) binary(op forms, dst int, a, b operand) lua.Instruction {
	fits := func(o operand) bool { return o.isNumber() || o.isConstant && op == equalForms }
	switch {
	case fits(b) && op.right != lua.Nop:
		return abk(op.right, dst, f.lend(a), b.value)
	case fits(a) && op.left != lua.Nop:
		in := abk(op.left, dst, f.lend(b), a.value)
		in.Flipped = true
		return in
	}
	return abc(op.plain, dst, f.lend(a), f.lend(b))
}

// moving is what it counts to take a routine's result from the first free register.
func (f *function) moving(dst int) uint8 { return uint8(oneIf(f.free != dst)) }

func (f *function) arithmetic(e *ast.ArithmeticOpExpr, dst int) {
	a, b := f.operand(e.Lhs), f.operand(e.Rhs)
	var cost int
	var late uint8
	if r, isRoutine := map[string]routine{"%": forModulo, "^": forPower}[e.Operator]; isRoutine {
		cost, late = f.calling(r, a, b), f.moving(dst)
	} else {
		cost = 1 + f.loading(a) + f.loading(b)
	}
	live := f.free // without the constants that binary may lend
	in := f.binary(arithmeticForms[e.Operator], dst, a, b)
	in.Late = late
	note := f.emit(in, cost)
	note.Operands, note.Live = []string{a.name, b.name}, live
}

func (f *function) length(o operand, dst int) {
	cost, late := f.calling(forLength, o), f.moving(dst)
	in := abc(lua.Length, dst, f.lend(o), 0)
	in.Late = late
	f.emit(in, cost).Operands = []string{o.name}
}

func (f *function) test(reg int, want bool) int {
	return f.jump(lua.Instruction{Op: lua.Test, A: uint8(reg), When: want}, 1)
}

func (f *function) logical(e *ast.LogicalOpExpr) {
	dst := f.push(e.Lhs)
	decided := f.test(dst, e.Operator == "or")
	f.free = dst
	f.push(e.Rhs)
	f.patchHere(decided)
}

// jumpIf tests a condition. It returns the jumps that are taken when its truth is as wanted.
func (f *function) jumpIf(e ast.Expr, want bool) []int {
	f.enter(e)
	defer f.leave()
	defer f.release(f.free)
	if v, ok := f.literal(e); ok {
		if v.IsTrue() != want {
			return nil
		}
		return []int{f.goTo()}
	}
	switch x := e.(type) {
	case *ast.UnaryNotOpExpr:
		return f.jumpIf(x.Expr, !want)
	case *ast.RelationalOpExpr:
		return []int{f.compare(x, want)}
	case *ast.LogicalOpExpr:
		decisive := x.Operator == "or" // the truth of the left side that settles the matter
		left, right := f.jumpIf(x.Lhs, decisive), f.jumpIf(x.Rhs, want)
		if decisive == want {
			return append(left, right...)
		}
		f.patchHere(left...)
		return right
	}
	return []int{f.test(f.register(f.operand(e)), want)}
}

func (f *function) compare(e *ast.RelationalOpExpr, want bool) int {
	a, b := f.operand(e.Lhs), f.operand(e.Rhs)
	op := equalForms
	switch e.Operator {
	case "~=":
		want = !want
	case "<":
		op = lessForms
	case "<=":
		op = lessEqualForms
	case ">":
		op, a, b = lessForms, b, a
	case ">=":
		op, a, b = lessEqualForms, b, a
	}
	cost, live := 1+f.loading(a)+f.loading(b), f.free
	in := f.binary(op, 0, a, b)
	in.When = want
	pc := f.jump(in, cost)
	f.Notes[pc].Live = live
	return pc
}

// concat joins a whole chain into a new temporary.
func (f *function) concat(e *ast.StringConcatOpExpr) {
	first := f.free
	defer f.holding(forConcat, len(f.Code))
	f.owe(f.calling(forConcat) - 1) // all but the call itself
	var names []string
	for rest := ast.Expr(e); rest != nil; {
		part := rest
		if more, ok := rest.(*ast.StringConcatOpExpr); ok {
			part, rest = more.Lhs, more.Rhs
		} else {
			rest = nil
		}
		f.push(part)
		names = append(names, f.describe(part))
	}
	f.emit(abc(lua.Concat, first, f.free-1, 0), 1).Operands = names
}
