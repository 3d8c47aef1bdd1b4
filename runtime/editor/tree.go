package editor

import (
	"strings"

	"takt/scan"
)

// A node is a tag, or a group of them such as meter.setpoint1.
type node struct {
	name     string    // the last part of path
	path     string    // from the root
	tag      *scan.Tag // nil for a group
	children []*node   // in the order of declaration
	byName   map[string]*node
}

func (n *node) add(name string, t *scan.Tag) {
	for _, part := range scan.SplitName(name) {
		if index, isIndex := scan.IndexOf(part); isIndex && index > 1 { // the first element stands for all
			return
		}
		n = n.child(part)
	}
	n.tag = t
}

// element returns the first of an array, and nil for anything else.
func (n *node) element() *node { return n.byName["[1]"] }

// child makes the child if there is none.
func (n *node) child(name string) *node {
	if n.byName == nil {
		n.byName = map[string]*node{}
	}
	if n.byName[name] == nil {
		c := &node{name: name, path: strings.TrimPrefix(scan.JoinName(n.path, name), ".")}
		n.byName[name], n.children = c, append(n.children, c)
	}
	return n.byName[name]
}

// descendants lists each group before its members.
func (n *node) descendants() (all []*node) {
	for _, c := range n.children {
		all = append(append(all, c), c.descendants()...)
	}
	return all
}

// describe says what a tag is, as in "The delay (setting, 0 to 10 s)".
func describe(t *scan.Tag) string {
	facts := []string{t.Kind.String()}
	if t.HasRange() {
		facts = append(facts, strings.TrimSpace(t.Range()+" "+t.Unit))
	} else if t.Unit != "" {
		facts = append(facts, t.Unit)
	}
	if t.Locked {
		facts = append(facts, "commissioning only")
	}
	return strings.TrimSpace(t.Help + " (" + strings.Join(facts, ", ") + ")")
}
