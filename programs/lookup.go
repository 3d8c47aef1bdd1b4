package programs

import "takt/scan"

// A Namespace is the names of tags and their groups, as programs see them.
type Namespace struct{ root *tagNode }

// Namespace returns the names that the set's programs can use.
func (s *Set) Namespace() Namespace { return Namespace{newTagTree(s.cfg.Layout, s.cfg.Absent)} }

// Owners returns the first parts of the names: mem, sys and the devices.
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
