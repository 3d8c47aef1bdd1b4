package lint

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/scan"
)

func (r *reader) moveTo(at ast.PositionHolder) {
	if at.Line() > 0 {
		r.line = at.Line()
	}
}

// add gives a node its place, and makes it the parent of its operands.
func (r *reader) add(n *node) *node {
	n.id, n.file, n.line, n.in, n.guard = len(r.nodes), r.file, r.line, r.function, r.guard
	for _, operands := range [][]*node{{n.left, n.right}, n.args} {
		for _, operand := range operands {
			if operand != nil {
				operand.parent = n
			}
		}
	}
	r.nodes = append(r.nodes, n)
	return n
}

func (r *reader) exprs(list []ast.Expr) (nodes []*node) {
	for _, e := range list {
		if e != nil {
			nodes = append(nodes, r.expr(e))
		}
	}
	return nodes
}

func (r *reader) expr(e ast.Expr) *node {
	r.moveTo(e)
	line := r.line
	n := r.convert(e)
	n.line = line
	return n
}

func (r *reader) convert(expr ast.Expr) *node {
	switch e := expr.(type) {
	case *ast.NilExpr:
		return r.constant(scan.Value{})
	case *ast.TrueExpr:
		return r.constant(scan.BoolValue(true))
	case *ast.FalseExpr:
		return r.constant(scan.BoolValue(false))
	case *ast.StringExpr:
		return r.string(e.Value)
	case *ast.NumberExpr:
		if n, ok := scan.ParseNumber(e.Value); ok {
			return r.constant(scan.Number(n))
		}
	case *ast.IdentExpr:
		n := r.name(e.Value)
		n.variable.uses = append(n.variable.uses, n)
		return n
	case *ast.AttrGetExpr:
		return r.index(r.expr(e.Object), r.expr(e.Key))
	case *ast.FuncCallExpr:
		return r.call(e)
	case *ast.TableExpr:
		return r.table(e)
	case *ast.FunctionExpr:
		return r.closure(e)
	}
	return r.operation(expr)
}

func (r *reader) operation(expr ast.Expr) *node {
	n := new(node)
	switch e := expr.(type) {
	case *ast.LogicalOpExpr:
		if n.op, n.left = opOr, r.expr(e.Lhs); e.Operator == "and" {
			n.op = opAnd
		}
		r.guarded(nil, func() { n.right = r.expr(e.Rhs) })
	case *ast.RelationalOpExpr:
		if n.op, n.left, n.right = opOrder, r.expr(e.Lhs), r.expr(e.Rhs); e.Operator == "==" || e.Operator == "~=" {
			n.op = opEqual
		}
	case *ast.StringConcatOpExpr:
		n.op, n.left, n.right = opConcat, r.expr(e.Lhs), r.expr(e.Rhs)
	case *ast.ArithmeticOpExpr:
		n.op, n.args = opNumber, []*node{r.expr(e.Lhs), r.expr(e.Rhs)}
	case *ast.UnaryNotOpExpr:
		n.op, n.left = opNot, r.expr(e.Expr)
	case *ast.UnaryLenOpExpr:
		n.op, n.left = opLength, r.expr(e.Expr)
	case *ast.UnaryMinusOpExpr:
		if n.args = []*node{r.expr(e.Expr)}; n.args[0].literal.Form() == scan.Real {
			return r.constant(scan.Number(-n.args[0].literal.Float()))
		}
	}
	return r.add(n)
}

func (r *reader) constant(v scan.Value) *node { return r.add(&node{op: opLiteral, literal: v}) }

func (r *reader) string(s string) *node {
	r.strings[s] = true
	return r.constant(scan.TextValue(s))
}

func (r *reader) name(name string) *node {
	v := r.locals[name]
	if v == nil {
		if r.globals[name] == nil {
			r.globals[name] = &variable{name: name}
		}
		v = r.globals[name]
	}
	return r.add(&node{op: opName, variable: v})
}

func (r *reader) index(object, key *node) *node {
	return r.add(&node{op: opIndex, left: object, right: key})
}

func (r *reader) call(e *ast.FuncCallExpr) *node {
	if e.Func != nil {
		return r.add(&node{op: opCall, left: r.expr(e.Func), args: r.exprs(e.Args)})
	}
	object := r.expr(e.Receiver)
	method := r.index(object, r.string(e.Method))
	return r.add(&node{op: opCall, left: method, args: append([]*node{object}, r.exprs(e.Args)...)})
}

// table reads each field as an assignment to the new table.
func (r *reader) table(e *ast.TableExpr) *node {
	t, position := r.add(&node{op: opTable}), 0.0
	for _, f := range e.Fields {
		var key *node
		if f.Key != nil {
			key = r.expr(f.Key)
		} else {
			position++
			key = r.constant(scan.Number(position))
		}
		r.store(r.index(t, key), r.expr(f.Value))
	}
	t.parent = nil
	return t
}

func (r *reader) closure(e *ast.FunctionExpr, implicit ...string) *node {
	n := r.add(&node{op: opFunction, body: new(function)})
	n.body.node = n
	exits, scope := r.exits, len(r.shadowed)
	r.function, r.guard = n.body, nil
	for _, name := range append(implicit, e.ParList.Names...) {
		n.body.params = append(n.body.params, r.declareAs(name, &node{op: opParam}))
	}
	r.list(e.Stmts)
	r.endScope(scope)
	r.function, r.guard, r.exits = n.in, n.guard, exits
	return n
}
