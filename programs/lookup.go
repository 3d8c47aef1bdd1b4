package programs

import "takt/scan"

// A Namespace is the names of tags and their groups, as programs see them.
type Namespace struct{ root *tagNode }

// Namespace returns the names that the set's programs can use.
func (s *Set) Namespace() Namespace { return Namespace{newNameTree(&s.cfg)} }

// Owners returns the first parts of the names: mem, sys, the devices and the signals.
func (n Namespace) Owners() []string {
	var names []string
	for _, owner := range n.root.order {
		names = append(names, owner.name)
	}
	return names
}

// Check explains why a name is neither a tag nor a group of tags, or returns nil.
func (n Namespace) Check(name string) error {
	_, err := n.root.find(scan.SplitName(name)...)
	return err
}

// Members returns the parts that can follow the name of a group or an array: fields, or indices in brackets.
func (n Namespace) Members(name string) (parts []string) {
	if group := n.root.lookUp(scan.SplitName(name)); group != nil {
		for _, member := range group.order {
			if member.tag == nil || member.isValue() {
				path := scan.SplitName(member.name)
				parts = append(parts, path[len(path)-1])
			}
		}
	}
	return parts
}

// Len returns the number of elements of an array or of members of a group, and 0 for any other name.
func (n Namespace) Len(name string) int {
	if group := n.root.lookUp(scan.SplitName(name)); group != nil {
		return len(group.order)
	}
	return 0
}
