package compile

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

func (f *function) list(stmts []ast.Stmt) {
	for _, s := range stmts {
		f.enter(s)
		f.statements = append(f.statements, f.line)
		f.statement(s)
		f.leave()
		f.free = len(f.locals)
	}
}

func (f *function) block(list []ast.Stmt) {
	first := len(f.locals)
	f.list(list)
	f.endScope(first)
}

func (f *function) statement(stmt ast.Stmt) {
	switch s := stmt.(type) {
	case *ast.LocalAssignStmt:
		f.localStatement(s)
	case *ast.AssignStmt:
		f.assign(s.Lhs, s.Rhs)
	case *ast.FuncDefStmt:
		f.functionStatement(s)
	case *ast.FuncCallStmt:
		f.pushResults(s.Expr, 0)
	case *ast.DoBlockStmt:
		f.block(s.Stmts)
	case *ast.IfStmt:
		f.ifStatement(s)
	case *ast.WhileStmt:
		f.inLoop(func() { f.whileLoop(s) })
	case *ast.RepeatStmt:
		f.inLoop(func() { f.repeatLoop(s) })
	case *ast.NumberForStmt:
		f.inLoop(func() { f.numericLoop(s) })
	case *ast.GenericForStmt:
		f.inLoop(func() { f.genericLoop(s) })
	case *ast.BreakStmt:
		f.breakStatement()
	case *ast.ReturnStmt:
		f.returnStatement(s)
	default:
		fail(f.line, "Lua 5.1 has no goto and no labels; use if, break or return")
	}
}

func (f *function) localStatement(s *ast.LocalAssignStmt) {
	// The parser gives "local function f" an end line, and "local f = function" none.
	// Only in the first does the function see itself.
	if s.LastLine() != 0 {
		f.declare(s.Names...)
		f.pushNamed(s.Exprs[0], s.Names[0])
		f.Locals[len(f.Locals)-1].From = len(f.Code)
		return
	}
	f.refuseSurplusDigits(s.Exprs, len(s.Names))
	if len(s.Names) == 1 && len(s.Exprs) == 1 {
		f.pushNamed(s.Exprs[0], s.Names[0])
	} else {
		f.pushExactly(s.Exprs, len(s.Names))
	}
	f.line = s.Line()
	f.declare(s.Names...)
}

func (f *function) functionStatement(s *ast.FuncDefStmt) {
	target, fn := s.Name.Func, *s.Func
	if target == nil {
		target = &ast.AttrGetExpr{Object: s.Name.Receiver, Key: &ast.StringExpr{Value: s.Name.Method}}
		fn.ParList = &ast.ParList{HasVargs: fn.ParList.HasVargs, Names: append([]string{"self"}, fn.ParList.Names...)}
	}
	f.assign([]ast.Expr{target}, []ast.Expr{&fn})
}

// ifStatement walks an elseif chain in a loop, since the parser nests it.
func (f *function) ifStatement(s *ast.IfStmt) {
	var exits []int
	for s != nil {
		skip := f.jumpIf(s.Condition, false)
		f.block(s.Then)
		rest := s.Else
		if len(rest) > 0 {
			exits = append(exits, f.goTo())
		}
		f.patchHere(skip...)
		if s = nil; len(rest) == 1 {
			s, _ = rest[0].(*ast.IfStmt)
		}
		if s == nil {
			f.block(rest)
		} else {
			f.statements = append(f.statements, s.Line())
		}
	}
	f.patchHere(exits...)
}

func (f *function) inLoop(compile func()) {
	outer := f.loop
	f.loop = &loop{firstLocal: len(f.locals)}
	compile()
	f.patchHere(f.loop.breaks...)
	f.endScope(f.loop.firstLocal)
	f.loop = outer
}

func (f *function) breakStatement() {
	if f.loop == nil {
		fail(f.line, "no loop to break")
	}
	if f.captures(f.loop.firstLocal) {
		f.emit(abc(lua.Close, f.loop.firstLocal, 0, 0), 1)
	}
	f.loop.breaks = append(f.loop.breaks, f.goTo())
}

func (f *function) whileLoop(s *ast.WhileStmt) {
	start := f.label()
	done := f.jumpIf(s.Condition, false)
	f.block(s.Stmts)
	f.line = s.Line()
	f.patch(start, f.goTo())
	f.patchHere(done...)
}

// repeatLoop tests its condition inside the body's scope, so both ways out must close that scope.
func (f *function) repeatLoop(s *ast.RepeatStmt) {
	start, first := f.label(), len(f.locals)
	f.list(s.Stmts)
	done := f.jumpIf(s.Condition, true)
	if f.captures(first) {
		f.emit(abc(lua.Close, first, 0, 0), 1)
	}
	f.patch(start, f.goTo())
	f.patchHere(done...)
	f.endScope(first)
}

func (f *function) numericLoop(s *ast.NumberForStmt) {
	base, numeric := f.free, true
	step := s.Step
	if step == nil {
		step = &ast.NumberExpr{Value: "1"}
	}
	for _, e := range []ast.Expr{s.Init, s.Limit, step} {
		f.push(e)
		v, _ := f.literal(e)
		numeric = numeric && v.Kind() == lua.NumberKind
	}
	f.line = s.Line()
	begin, cost := abc(lua.ForBegin, base, 0, 0), 1
	if !numeric {
		cost, begin.Late = f.calling(forLimits, make([]operand, 3)...), 4 // for taking the three back, and beginning
	}
	f.declare("(for index)", "(for limit)", "(for step)")
	enter := f.jump(begin, cost)
	f.loopBody([]string{s.Name}, s.Stmts)
	f.patchHere(enter)
	f.line = s.Line()
	f.patch(enter+1, f.jump(abc(lua.ForStep, base, 0, 0), 1))
}

func (f *function) genericLoop(s *ast.GenericForStmt) {
	base := f.free
	f.pushExactly(s.Exprs, 3)
	f.declare("(for generator)", "(for state)", "(for control)")
	f.release(f.reserve(3)) // room to call the generator
	enter := f.jump(abc(lua.WalkBegin, base, 0, len(s.Names)), 1)
	f.loopBody(s.Names, s.Stmts)
	f.patchHere(enter)
	f.line = s.Line()
	f.patch(enter+1, f.jump(abc(lua.WalkStep, base, 0, len(s.Names)), 1))
}

// loopBody gives each round its own copy of the loop's variables.
func (f *function) loopBody(names []string, body []ast.Stmt) {
	first := f.reserve(len(names))
	f.declare(names...)
	f.list(body)
	f.endScope(first)
}

func (f *function) returnStatement(s *ast.ReturnStmt) {
	f.exportLocals()
	base := f.free
	if len(s.Exprs) == 1 {
		e := s.Exprs[0]
		if call, ok := e.(*ast.FuncCallExpr); ok && isOpen(e) {
			f.invoke(call, lua.TailCall, allResults)
			return
		}
		if !isOpen(e) {
			f.emit(abc(lua.Return, f.register(f.operand(e)), 2, 0), 1)
			return
		}
	}
	f.emit(abc(lua.Return, base, f.pushList(s.Exprs)+1, 0), 1)
}
