package lint

import "takt/scan"

func isArray(t Tag) bool { return t.Member("[1]") != nil }

// indexPart returns the part of a name, such as [2], that an index always is.
func (r *resolver) indexPart(index *node) (string, bool) {
	if v := r.value(index); v.kind == isLiteral {
		return partOf(v.node)
	}
	return "", false
}

func partOf(literal *node) (string, bool) {
	return "[" + literal.literal.String() + "]", literal.op == opLiteral && literal.literal.Form() == scan.Real
}

// element lets the first stand for any, since all elements of an array are alike.
func (r *resolver) element(array Tag, index *node) []Tag {
	part, fixed := r.indexPart(index)
	if !fixed {
		part = "[1]"
	}
	if m := array.Member(part); m != nil {
		return []Tag{m}
	}
	return nil
}

// iteratedElement is the value in a loop over an array of tags.
func (r *resolver) iteratedElement(call *node) value {
	if !r.isWalk(call) {
		return value{}
	}
	var first []Tag
	for _, array := range r.value(call.args[0]).tags {
		if !isArray(array) {
			return value{}
		}
		first = append(first, array.Member("[1]"))
	}
	return oneOf(first)
}

// isElement reports whether an index is a number that follows the full name of an array.
func (p *Program) isElement(n *node) bool {
	if _, fixed := partOf(n.right); !fixed {
		return false
	}
	array := p.namedInFull(n.left, maxDepth)
	return array != nil && isArray(array)
}

func (p *Program) namedInFull(n *node, depth int) Tag {
	switch {
	case n.op == opName:
		return p.device(n.variable)
	case n.op != opIndex || depth == 0:
		return nil
	}
	part, fixed := n.right.text()
	if !fixed {
		part, fixed = partOf(n.right)
	}
	if group := p.namedInFull(n.left, depth-1); fixed && group != nil {
		return group.Member(part)
	}
	return nil
}

// appendTags adds a tag, or all that are in a group.
func appendTags(tags []Tag, t Tag) []Tag {
	if !isGroup(t) {
		return append(tags, t)
	}
	for _, m := range t.Members() {
		tags = appendTags(tags, m)
	}
	return tags
}

// checkRecord looks at what is assigned to a whole record or array.
func (c *checker) checkRecord(groups []Tag, source *node) {
	v := c.value(source)
	if v.kind == isLiteral || v.kind == isNumber {
		c.warn(source, "%s is a group of tags, and takes a table or another group", groups[0].Name())
	}
	if source.op != opTable || len(groups) > 1 {
		return
	}
	for _, store := range c.nodes[source.id:source.parent.id] {
		if store.op == opStore && store.left.op == opIndex && store.left.left == source {
			c.checkEntry(groups[0], store)
		}
	}
}

// checkEntry looks at one entry of a table's constructor.
func (c *checker) checkEntry(group Tag, store *node) {
	part, fixed := c.word(store.left.right)
	if !fixed {
		part, fixed = c.indexPart(store.left.right)
	}
	switch member := group.Member(part); {
	case !fixed:
	case member == nil:
		c.warn(store.right, "%v", group.Missing(part))
	case isGroup(member):
		c.checkRecord([]Tag{member}, store.right)
	default:
		c.checkGiven([]Tag{member}, store.right)
	}
}
