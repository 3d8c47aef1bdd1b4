package lint

import (
	"slices"

	"github.com/yuin/gopher-lua/ast"
)

// A reader turns the syntax tree of one file into nodes.
type reader struct {
	*Program
	file     string
	line     int
	function *function
	guard    *guard
	exits    int                  // counts the returns and breaks of the function so far
	locals   map[string]*variable // those in scope
	shadowed []shadow
}

// A shadow is what a name meant before a local took it.
type shadow struct {
	name string
	was  *variable
}

func (r *reader) declare(name string) *variable {
	r.shadowed = append(r.shadowed, shadow{name, r.locals[name]})
	r.locals[name] = &variable{name: name, owner: r.function}
	return r.locals[name]
}

// declareAs declares a parameter, or a variable of a loop.
func (r *reader) declareAs(name string, source *node) *variable {
	v := r.declare(name)
	v.sources = []*node{r.add(source)}
	return v
}

func (r *reader) endScope(first int) {
	for _, s := range slices.Backward(r.shadowed[first:]) {
		r.locals[s.name] = s.was
	}
	r.shadowed = r.shadowed[:first]
}

func (r *reader) block(stmts []ast.Stmt) {
	defer r.endScope(len(r.shadowed))
	r.list(stmts)
}

func (r *reader) list(stmts []ast.Stmt) {
	for _, s := range stmts {
		exits := r.exits
		if r.stmt(s); r.exits > exits { // the rest may be skipped
			r.guard = &guard{outer: r.guard}
		}
	}
}

func (r *reader) guarded(over []*node, read func()) {
	outer := r.guard
	r.guard = &guard{outer, over}
	read()
	r.guard = outer
}

func (r *reader) stmt(stmt ast.Stmt) {
	r.moveTo(stmt)
	switch s := stmt.(type) {
	case *ast.AssignStmt:
		r.assign(r.exprs(s.Lhs), r.exprs(s.Rhs))
	case *ast.LocalAssignStmt:
		r.local(s)
	case *ast.FuncDefStmt:
		r.define(s)
	case *ast.FuncCallStmt:
		r.expr(s.Expr)
	case *ast.DoBlockStmt:
		r.block(s.Stmts)
	case *ast.IfStmt:
		r.expr(s.Condition)
		r.guarded(nil, func() { r.block(s.Then) })
		r.guarded(nil, func() { r.block(s.Else) })
	case *ast.WhileStmt:
		r.expr(s.Condition)
		r.guarded(nil, func() { r.block(s.Stmts) })
	case *ast.RepeatStmt:
		defer r.endScope(len(r.shadowed))
		r.list(s.Stmts)
		r.expr(s.Condition)
	case *ast.NumberForStmt:
		r.count(s)
	case *ast.GenericForStmt:
		r.iterate(s)
	case *ast.ReturnStmt:
		n := r.add(&node{op: opReturn, args: r.exprs(s.Exprs)})
		r.function.returns = append(r.function.returns, n)
		r.exits++
	case *ast.BreakStmt, *ast.GotoStmt:
		r.exits++
	}
}

func (r *reader) count(s *ast.NumberForStmt) {
	defer r.endScope(len(r.shadowed))
	limits := r.exprs([]ast.Expr{s.Init, s.Limit, s.Step})
	r.declareAs(s.Name, &node{op: opNumber})
	r.guarded(limits, func() { r.list(s.Stmts) })
}

func (r *reader) iterate(s *ast.GenericForStmt) {
	defer r.endScope(len(r.shadowed))
	loop := r.add(&node{op: opLoop, args: r.exprs(s.Exprs)})
	for i, name := range s.Names {
		if i == 1 {
			r.declare(name)
			r.store(r.name(name), r.add(&node{op: opElement, args: loop.args[:1]}))
		} else {
			r.declareAs(name, new(node))
		}
	}
	r.guarded(loop.args[:1], func() { r.list(s.Stmts) })
}

func (r *reader) local(s *ast.LocalAssignStmt) {
	if isLocalFunction(s) {
		r.declare(s.Names[0])
		r.store(r.name(s.Names[0]), r.expr(s.Exprs[0]))
		return
	}
	values := r.exprs(s.Exprs)
	var targets []*node
	for _, name := range s.Names {
		r.declare(name)
		targets = append(targets, r.name(name))
	}
	r.assign(targets, values)
}

// isLocalFunction tells "local function f", which sees itself, from "local f = function".
func isLocalFunction(s *ast.LocalAssignStmt) bool {
	if len(s.Names) != 1 || len(s.Exprs) != 1 {
		return false
	}
	_, ok := s.Exprs[0].(*ast.FunctionExpr)
	return ok && s.LastLine() > 0
}

func (r *reader) define(s *ast.FuncDefStmt) {
	if s.Name.Func != nil {
		r.store(r.expr(s.Name.Func), r.closure(s.Func))
		return
	}
	r.store(r.index(r.expr(s.Name.Receiver), r.string(s.Name.Method)), r.closure(s.Func, "self"))
}

func (r *reader) assign(targets, values []*node) {
	for i, target := range targets {
		switch last := len(values) - 1; {
		case i <= last:
			r.store(target, values[i])
		case last >= 0 && (values[last].op == opCall || values[last].op == opOther):
			r.store(target, r.add(&node{})) // perhaps a further result
		default:
			r.store(target, r.add(&node{op: opLiteral}))
		}
	}
}

func (r *reader) store(target, value *node) {
	if v := target.variable; v != nil {
		v.sources = append(v.sources, value)
	}
	r.add(&node{op: opStore, left: target, right: value}).line = target.line
}
