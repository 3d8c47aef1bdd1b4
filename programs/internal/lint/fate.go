package lint

import "slices"

// A fate is what becomes of a new block. Where it has several, the last in this list counts.
type fate uint8

const (
	dropped  fate = iota // when its function ends
	called               // and then dropped
	returned             // by its function
	replaced             // stored outside its function, each time that runs
	kept                 // stored under a condition, or gone to where it is not followed
)

// A trail follows one new block, and the tables and closures that hold it.
type trail struct {
	*schedule
	seen   map[step]bool
	budget int
}

type step struct {
	at          any // a node or a variable
	conditional bool
}

func (s *schedule) fateOf(b birth) fate {
	const budget = 300
	return (&trail{s, map[step]bool{}, budget}).follow(b.call, b.conditional)
}

// follow returns the fate of the value of an expression.
func (t *trail) follow(n *node, conditional bool) fate {
	conditional = conditional || !t.isAlways(n.guard)
	if t.budget--; t.budget < 0 {
		return kept
	}
	if n.parent == nil || t.seen[step{n, conditional}] {
		return dropped
	}
	t.seen[step{n, conditional}] = true
	switch p := n.parent; p.op {
	case opAnd, opOr, opElement:
		return t.follow(p, conditional)
	case opNot, opEqual, opOrder, opLength, opNumber, opConcat:
		return dropped
	case opIndex:
		return t.indexed(n, conditional)
	case opCall:
		return t.passed(n, conditional)
	case opStore:
		return t.stored(p.left, conditional)
	case opReturn:
		if p.args[0] == n {
			return returned
		}
	}
	return kept
}

func (t *trail) indexed(n *node, conditional bool) fate {
	field := n.parent
	switch _, fixed := field.right.text(); {
	case field.right == n:
		return kept
	case field.isTarget() || t.value(n).kind == isBlock:
		return dropped
	case !fixed || slices.Contains([]kind{isBlock, isTable, isFunction}, t.value(field).kind):
		return t.follow(field, conditional)
	}
	return dropped
}

func (t *trail) passed(n *node, conditional bool) fate {
	call := n.parent
	switch callee := t.value(call.left); {
	case call.left == n, callee.isBuiltin("pcall", "xpcall") && call.args[0] == n:
		return called
	case callee.isBuiltin("setmetatable", "assert", "pairs", "ipairs", "table.remove") && call.args[0] == n:
		return t.follow(call, conditional)
	case callee.isBuiltin("print", "tostring", "type"), callee.isBuiltin("table.insert") && call.args[0] == n:
		return dropped
	case callee.isBuiltin("table.insert"):
		return t.storedIn(call.args[0], conditional)
	case callee.kind == isBuiltin:
		return kept
	}
	f, i := t.callee(call), slices.Index(call.args, n)
	if f == nil || i >= len(f.params) || t.heldIn(f.params[i], conditional) > called {
		return kept
	}
	return called
}

func (t *trail) stored(target *node, conditional bool) fate {
	switch {
	case target.op == opIndex:
		return t.storedIn(target.left, conditional)
	case target.variable.owner == target.in:
		return t.heldIn(target.variable, conditional)
	}
	return outside(conditional)
}

func (t *trail) storedIn(object *node, conditional bool) fate {
	switch v := t.value(object); {
	case v.kind == isTag:
		return dropped
	case v.kind == isTable && v.node.in == object.in:
		return t.follow(v.node, conditional)
	}
	return outside(conditional)
}

func outside(conditional bool) fate {
	if conditional {
		return kept
	}
	return replaced
}

func (t *trail) heldIn(v *variable, conditional bool) (f fate) {
	if t.seen[step{v, conditional}] {
		return dropped
	}
	t.seen[step{v, conditional}] = true
	for _, use := range v.uses {
		if f == kept || t.budget < 0 {
			return kept
		}
		if t.budget--; !use.isTarget() {
			f = max(f, t.used(use, conditional))
		}
	}
	return f
}

// used follows one use of a variable. A closure that has it holds the block as long as it lasts itself.
func (t *trail) used(use *node, conditional bool) fate {
	f := t.follow(use, conditional)
	if use.in == use.variable.owner {
		return f
	}
	if f > called {
		return kept
	}
	closure := use.in.node
	for closure.in != use.variable.owner {
		closure = closure.in.node
	}
	return max(f, t.follow(closure, conditional))
}
