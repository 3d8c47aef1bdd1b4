package lint

import (
	"slices"

	"takt/internal/diag"
	"takt/scan"
)

// An action is a function of a step.
type action struct {
	*function
	steps *node // the table that lists the step
	isRun bool  // and not enter or exit
}

// machines returns the functions of all steps blocks.
func (c *checker) machines() (actions []action) {
	seen := map[*node]bool{}
	for _, n := range c.nodes {
		if n.op != opCall || !c.value(n.left).isBuiltin("steps") {
			continue
		}
		if steps := c.value(n).node; steps != nil && !seen[steps] {
			seen[steps] = true
			for _, step := range c.table(steps).all {
				actions = append(actions, c.actionsOf(c.value(step), steps)...)
			}
		}
	}
	return actions
}

func (c *checker) actionsOf(step value, steps *node) (actions []action) {
	if step.kind == isFunction {
		return []action{{step.node.body, steps, true}}
	}
	if step.kind != isTable {
		return nil
	}
	for _, name := range []string{"enter", "run", "exit"} {
		if f := c.assigned(c.table(step.node), slot{name: name}); f.kind == isFunction {
			actions = append(actions, action{f.node.body, steps, name == "run"})
		}
	}
	return actions
}

// checkReturns leaves out a function that several blocks share, since a return may be meant for one of them.
func (c *checker) checkReturns(actions []action) {
	owner := map[*function]*node{}
	for _, a := range actions {
		if steps, seen := owner[a.function]; a.isRun && !seen {
			owner[a.function] = a.steps
		} else if a.isRun && steps != a.steps {
			owner[a.function] = nil
		}
	}
	for _, a := range actions {
		if steps := owner[a.function]; steps != nil {
			delete(owner, a.function)
			c.checkReturnsOf(a.function, steps)
		}
	}
}

func (c *checker) checkReturnsOf(f *function, steps *node) {
	for _, n := range f.returns {
		if len(n.args) == 0 {
			continue
		}
		for _, o := range c.outcomes(n.args[0]) {
			if !isFalse(o.Value) {
				c.checkStepName(o, steps)
			}
		}
	}
}

func (c *checker) checkStep(source, steps *node) {
	for _, o := range c.outcomes(source) {
		c.checkStepName(o, steps)
	}
}

func (c *checker) checkStepName(o outcome, steps *node) {
	if steps == nil || c.isFull() || !o.IsSet() {
		return
	}
	t, at := c.table(steps), slot{name: o.String()}
	if t.fields[at] != nil || c.isOpen(t) || t.handed && c.loose[at] != nil {
		return
	}
	const most = 200
	names := slices.Clip(t.names[:min(len(t.names), most)])
	if o.Form() == scan.Text {
		c.warn(o.at, "there is no step %s%s", spell(o.Value), diag.SuggestOrList(o.Text(), names))
	} else {
		c.warn(o.at, "%v is not the name of a step%s", o.Value, diag.SuggestOrList("", names))
	}
}
