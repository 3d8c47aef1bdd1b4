package lint

import (
	"fmt"
	"slices"

	"takt/internal/diag"
	"takt/programs/internal/blocks"
	"takt/scan"
)

// maxWarnings bounds the work, since a suggestion takes a search.
const maxWarnings = 1000

// A checker gathers the warnings of one program.
type checker struct {
	*resolver
	found  diag.Warnings
	tested map[*node]bool // literals that the program compares with other literals
}

// Warnings returns what a compiler for typed programs would refuse.
func (p *Program) Warnings() diag.Warnings {
	c := &checker{resolver: p.values, tested: map[*node]bool{}}
	for _, n := range p.nodes {
		c.noteTest(n)
	}
	for _, n := range p.nodes {
		if !c.isFull() {
			c.check(n)
		}
	}
	c.checkSwaps()
	machines := c.machines()
	c.checkReturns(machines)
	c.checkFreshBlocks(machines)
	return c.found
}

func (c *checker) isFull() bool { return len(c.found) >= maxWarnings }

func (c *checker) warn(at *node, format string, args ...any) {
	if !c.isFull() {
		c.found.Addf(at.file, at.line, format, args...)
	}
}

func (c *checker) check(n *node) {
	switch n.op {
	case opIndex:
		c.checkField(n)
	case opStore:
		if n.left.op == opIndex {
			c.checkAssignment(n.left, n.right)
		}
	case opCall:
		c.checkCall(n)
	case opEqual, opOrder:
		c.checkComparison(n, n.left, n.right)
		c.checkComparison(n, n.right, n.left)
	}
}

func (c *checker) checkField(n *node) {
	name, fixed := c.word(n.right)
	if object := c.value(n.left); object.kind == isTag && isArray(object.tags[0]) && !fixed {
		name, fixed = c.indexPart(n.right)
	}
	if !fixed || c.isProbe(n) {
		return
	}
	switch object := c.value(n.left); object.kind {
	case isTag:
		if !c.isFullName(n) && c.value(n).kind != isTag && !slices.ContainsFunc(object.tags, holdsText) {
			c.warn(n, "%v", object.tags[max(0, slices.IndexFunc(object.tags, isGroup))].Missing(name))
		}
	case isBlock:
		t := blockTypes[object.block.Name]
		if _, exists := t.pins[name]; !exists {
			c.warn(n, "a %s block has no field %.40q%s", object.block.Name, name, diag.SuggestOrList(name, t.names))
		}
	}
}

// isProbe reports whether the code is in pcall(function() ... end), and so may expect an error.
func (c *checker) isProbe(n *node) bool {
	f := n.in.node
	return f != nil && f.parent != nil && f.parent.op == opCall && c.value(f.parent.left).isBuiltin("pcall", "xpcall")
}

func isGroup(t Tag) bool { return t.Definition() == nil }

// holdsText matters since a string has methods.
func holdsText(t Tag) bool {
	return !isGroup(t) && (t.Definition().Type == scan.Text || t.Definition().Type == scan.Enum)
}

// wrongForAll returns the complaint about the first tag, if there is one about each.
func wrongForAll(tags []Tag, complain func(Tag) error) (first error) {
	for _, tag := range slices.Backward(tags) {
		if first = complain(tag); first == nil {
			return nil
		}
	}
	return first
}

func (c *checker) checkAssignment(target, source *node) {
	if c.isProbe(target) {
		return
	}
	switch v := c.value(target); {
	case v.kind == isTag && c.value(target.left).kind == isTag:
		if err := wrongForAll(v.tags, Tag.Writable); err == nil && isGroup(v.tags[0]) {
			c.checkRecord(v.tags, source)
		} else if err == nil {
			c.checkGiven(v.tags, source)
		} else if !c.isFullName(target) {
			c.warn(target, "%v", err)
		}
	case v.kind != isPin || c.value(target.left).kind != isBlock:
	case v.isStep():
		c.checkStep(source, v.node)
	default:
		pin := blockTypes[v.block.Name].pins[v.name]
		if pin.Role != blocks.Parameter && !pin.Settable {
			c.warn(target, "the field %s of a %s block cannot be assigned; give the block its inputs in a call", v.name, v.block.Name)
		} else {
			c.checkPin(v.block, pin, source)
		}
	}
}

func checkCallable(t Tag) error {
	if isGroup(t) || t.Definition().Kind != scan.CommandTag {
		return fmt.Errorf("%s is not a command, and cannot be called", t.Name())
	}
	return t.Definition().CheckCallable()
}

func (c *checker) checkCall(call *node) {
	if c.isProbe(call) {
		return
	}
	switch callee := c.value(call.left); callee.kind {
	case isTag:
		c.checkCommand(call, callee.tags)
	case isBlock:
		inputs := blockTypes[callee.block.Name].inputs
		for i, arg := range call.args[:min(len(call.args), len(inputs))] {
			c.checkPin(callee.block, inputs[i], arg)
		}
	}
}

func (c *checker) checkCommand(call *node, commands []Tag) {
	name := commands[0].Name()
	switch err := wrongForAll(commands, checkCallable); {
	case err != nil:
		if !c.isFullName(call.left) {
			c.warn(call, "%v", err)
		}
	case call.left.op == opIndex && len(call.args) > 0 && call.args[0] == call.left.left:
		c.warn(call, "call %s() with a dot, not a colon", name)
	case len(call.args) > 0:
		c.checkGiven(commands, call.args[0])
	case wrongForAll(commands, func(t Tag) error { return checkValue(t, scan.Value{}) }) != nil:
		c.warn(call, "%s needs an argument; put it between the brackets", name)
	}
}
