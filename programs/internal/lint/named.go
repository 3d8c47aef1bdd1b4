package lint

// Named returns the tags that the program reads and assigns by a fixed name, also through a variable
// that holds their group, as in m.ready after local m = mem.
func (p *Program) Named() (read, assigned []Tag) {
	t := &tracker{Program: p, ofNode: map[*node]holding{}, ofVariable: map[*variable]holding{}, subgroups: map[Tag][]Tag{}, escaped: map[Tag]bool{}}
	for _, n := range p.nodes {
		if n.op == opIndex && n.isTarget() {
			assigned = append(assigned, t.tagsAt(n)...)
		} else if n.op == opIndex {
			read = append(read, t.tagsAt(n)...)
		}
	}
	return read, assigned
}

func (t *tracker) tagsAt(index *node) (tags []Tag) {
	name, fixed := index.right.text()
	if !fixed {
		return nil
	}
	for _, group := range t.holds(index.left).groups {
		if m := group.Member(name); m != nil && m.Definition() != nil {
			tags = append(tags, m)
		}
	}
	return tags
}
