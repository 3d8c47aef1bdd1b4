package lint

import "takt/scan"

// A Write is a place that assigns a tag.
type Write struct {
	Tag  Tag
	File string
	Line int
}

// IndirectWrites returns the places that certainly assign a tag, but through a variable or by a constant index.
func (p *Program) IndirectWrites() (all []Write) {
	for _, n := range p.nodes {
		if n.op != opStore || n.left.op != opIndex || p.isFullName(n.left) {
			continue
		}
		if target := p.certainTag(n.left, maxDepth); target != nil && target.Writable() == nil {
			for _, tag := range appendTags(nil, target) {
				all = append(all, Write{tag, n.file, n.line})
			}
		}
	}
	return all
}

// certainTag returns the one tag or group that an expression always is, or nil.
func (p *Program) certainTag(n *node, depth int) Tag {
	switch {
	case depth == 0:
	case n.op == opName && p.device(n.variable) == nil && len(n.variable.sources) == 1:
		return p.certainTag(n.variable.sources[0], depth-1)
	case n.op == opName:
		return p.device(n.variable)
	case n.op == opIndex:
		group, keys := p.certainTag(n.left, depth-1), p.choices(n.right)
		if group == nil || len(keys) != 1 {
			return nil
		} else if key := keys[0].Value; key.Form() == scan.Real {
			return group.Member("[" + key.String() + "]")
		}
		return group.Member(keys[0].Value.Text())
	}
	return nil
}

// checkSwaps finds "a, b = b, a" with records. Each side is the record itself and no copy, so one's values would be lost.
func (c *checker) checkSwaps() {
	var last *node // the assignment of a group before this one
	for _, n := range c.nodes {
		if n.op != opStore || n.left.op != opIndex {
			continue
		}
		if v := c.value(n.left); v.kind != isTag || !isGroup(v.tags[0]) {
			continue
		}
		if last != nil && last.in == n.in && last.guard == n.guard && isAlike(last.left, origin(n.right)) && isAlike(n.left, origin(last.right)) {
			c.warn(n, "this does not swap two records, since the first is already overwritten; copy it to a spare record in memory first")
		}
		last = n
	}
}

// origin looks through a variable that is given one value.
func origin(n *node) *node {
	if n.op == opName && len(n.variable.sources) == 1 && n.variable.sources[0].op == opIndex {
		return n.variable.sources[0]
	}
	return n
}

// isAlike is samePlace, but takes any two calculated indices for the same.
func isAlike(a, b *node) bool {
	if a.op == opIndex && b.op == opIndex {
		return isAlike(a.left, b.left) && isAlike(a.right, b.right)
	}
	return a.op == opNumber && b.op == opNumber || samePlace(a, b)
}
