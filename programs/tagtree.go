package programs

import (
	"fmt"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/scan"
)

// A tagNode is a tag, a group of them such as meter.setpoint1, or an array.
type tagNode struct {
	name     string    // in full
	tag      *scan.Tag // nil for a group
	id       scan.ID
	children map[string]*tagNode // by the parts that scan.SplitName gives
	order    []*tagNode
	isArray  bool              // order has its elements
	absent   map[string]string // the same for the whole tree
}

func newTagTree(layout *scan.Layout, absent map[string]string) *tagNode {
	root := &tagNode{absent: absent}
	root.child("mem") // so that a project without memory hears of the tag, not of a global
	for id, tag := range layout.All() {
		node := root
		for _, part := range scan.SplitName(tag.Name) {
			node = node.child(part)
		}
		node.tag, node.id = tag, id
	}
	return root
}

func (n *tagNode) child(part string) *tagNode {
	c := n.children[part]
	if c == nil {
		if n.children == nil {
			n.children = map[string]*tagNode{}
		}
		c = &tagNode{name: n.nameOf(part), absent: n.absent}
		_, n.isArray = scan.IndexOf(part)
		n.children[part], n.order = c, append(n.order, c)
	}
	return c
}

func (n *tagNode) nameOf(path ...string) string {
	return strings.TrimPrefix(scan.JoinName(n.name, scan.JoinName(path...)), ".")
}

// find follows a path from this node.
func (n *tagNode) find(path ...string) (*tagNode, error) {
	node := n
	for _, part := range path {
		next := node.children[part]
		if next == nil {
			if node.isArray {
				return nil, node.noElement(strings.Trim(part, "[]"))
			}
			return nil, n.unknown(node, n.nameOf(path...))
		}
		node = next
	}
	return node, nil
}

func (n *tagNode) unknown(reached *tagNode, name string) error {
	if why := n.absent[name]; why != "" {
		return fmt.Errorf("%s is not available: %s", name, why)
	}
	if reached.tag != nil {
		return fmt.Errorf("unknown tag %s; %s is a value, and has no fields", name, reached.name)
	}
	var names []string
	n.walk(func(c *tagNode) { names = append(names, c.name) })
	advice := diag.Suggest(name, names)
	if advice == "" && reached.name == "mem" {
		advice = "; declare it under memory: in takt.yaml"
	} else if advice == "" {
		advice = "; takt tags lists them"
	}
	return fmt.Errorf("unknown tag %s%s", name, advice)
}

func (n *tagNode) noElement(index string) error {
	return fmt.Errorf("there is no %s[%s]; the index of %[1]s goes from 1 to %[3]d", n.name, index, len(n.order))
}

// walk visits all nodes below this one.
func (n *tagNode) walk(visit func(*tagNode)) {
	for _, c := range n.order {
		visit(c)
		c.walk(visit)
	}
}

// isOwner reports whether the node is mem, sys or a device, under that very name.
func (n *tagNode) isOwner() bool {
	for member := range n.tags {
		return n.name == member.tag.Owner()
	}
	return true
}

// isValue reports whether the node is a tag that can be read.
func (n *tagNode) isValue() bool { return n.tag != nil && n.tag.Kind != scan.CommandTag }

// tags yields the node if it is a tag, or else all tags below it.
func (n *tagNode) tags(yield func(*tagNode) bool) { n.yieldTags(yield) }

func (n *tagNode) yieldTags(yield func(*tagNode) bool) (goOn bool) {
	if n.tag != nil {
		return yield(n)
	}
	return !slices.ContainsFunc(n.order, func(c *tagNode) bool { return !c.yieldTags(yield) })
}

// lookUp is find with no explanation.
func (n *tagNode) lookUp(path []string) *tagNode {
	for ; n != nil && len(path) > 0; path = path[1:] {
		n = n.children[path[0]]
	}
	return n
}

// checkWritable allows a group too, if it has only memory and outputs.
func (n *tagNode) checkWritable() error {
	if n.tag != nil {
		return n.tag.CheckWritable()
	}
	for member := range n.tags {
		if kind := member.tag.Kind; kind != scan.MemoryTag && kind != scan.OutputTag {
			return n.notAssignable()
		}
	}
	return nil
}

func (n *tagNode) notAssignable() error {
	return fmt.Errorf("%s is a group of tags, and cannot be assigned", n.name)
}
