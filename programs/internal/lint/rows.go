package lint

import (
	"slices"

	"takt/internal/diag"
)

// A Log is a function that takes a table with a value for each of its columns.
type Log interface {
	Path() string // as a program spells it
	Column(name string) (Tag, error)
	Usage() error
}

// CheckRows returns what is wrong in the calls of logs.
func (p *Program) CheckRows(logs []Log) diag.List {
	if len(logs) == 0 {
		return nil
	}
	c := &checker{resolver: p.values, tested: map[*node]bool{}}
	for _, n := range p.nodes {
		c.noteTest(n)
	}
	for _, n := range p.nodes {
		if n.op != opCall || c.isFull() || c.isProbe(n) {
			continue
		}
		if i := slices.IndexFunc(logs, func(l Log) bool { return c.value(n.left).isBuiltin(l.Path()) }); i >= 0 {
			c.checkRow(logs[i], n)
		}
	}
	var problems diag.List
	for _, found := range c.found {
		problems.Addf(found.File, found.Line, "%s", found.Message)
	}
	return problems
}

func (c *checker) checkRow(log Log, call *node) {
	if len(call.args) != 1 {
		c.warn(call, "%v", log.Usage())
		return
	}
	row := call.args[0]
	if v := c.value(row); v.kind == isLiteral || v.kind == isNumber || v.kind == isTag {
		c.warn(call, "%v", log.Usage())
	}
	if row.op != opTable {
		return
	}
	for _, store := range c.nodes[row.id:call.id] {
		if store.op != opStore || store.left.op != opIndex || store.left.left != row {
			continue
		}
		key := store.left.right
		if name, isName := key.text(); isName {
			if column, err := log.Column(name); err != nil {
				c.warn(store.right, "%v", err)
			} else if c.value(store.right).kind != nothing {
				c.checkGiven([]Tag{column}, store.right)
			}
		} else if key.op == opLiteral {
			c.warn(store.right, "%v", log.Usage())
			return
		}
	}
}
