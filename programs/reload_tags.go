package programs

import (
	"slices"
	"strings"

	"takt/scan"
)

// seesOtherTags reports whether the running instances would miss a tag of this set, or keep one that is gone.
// A program that comes or goes takes its tag along, which matters only to one that looks such tags up as it runs.
func (s *Set) seesOtherTags(old *Set) bool {
	switch layout := s.cfg.Layout; {
	case !slices.Equal(layout.Signals(), old.cfg.Layout.Signals()):
		return true
	case layout == old.cfg.Layout || layout.SameNames():
		return false
	case layout.SameButPrograms():
		return s.cfg.Edition != FirstEdition && slices.ContainsFunc(s.programs, (*Program).looksUpPrograms)
	}
	return true
}

func (p *Program) looksUpPrograms() bool {
	sys := p.tags.root.children["sys"]
	return p.usage.read["_G"] || p.usage.groups[sys] || p.usage.groups[sys.children["programs"]]
}

// sameGroups reports whether the arrays, and the groups of memory, that a program holds still have the same members.
// If not, its indices and loops may go wrong, so it is tried as if it had been edited.
func sameGroups(old, next *Program) bool {
	if next.edition == FirstEdition {
		return true
	}
	for group := range old.usage.groups {
		now := next.tags.root.lookUp(scan.SplitName(group.name))
		if now == nil || !slices.Equal(group.countedNames(), now.countedNames()) {
			return false
		}
	}
	return true
}

func (n *tagNode) countedNames() (names []string) {
	for member := range n.tags {
		if member.tag.Kind == scan.MemoryTag || strings.Contains(member.name, "[") {
			names = append(names, member.name)
		}
	}
	return names
}

// movedTo returns the element of a list of signals that now has an old element's tags, if that is at another place.
func movedTo(element, root *tagNode) *tagNode {
	index := strings.LastIndexByte(element.name, '[')
	if index < 0 || !element.isSignal() {
		return nil
	}
	list, inside, was := root.lookUp(scan.SplitName(element.name[:index])), scan.SplitName(element.name[index:])[2:], element.tagNames()
	if same := root.lookUp(scan.SplitName(element.name)); list == nil || same != nil && slices.Equal(same.tagNames(), was) {
		return nil
	}
	for _, item := range list.order {
		if now := item.lookUp(inside); now != nil && slices.Equal(now.tagNames(), was) {
			return now
		}
	}
	return nil
}

func (n *tagNode) tagNames() (names []string) {
	for member := range n.tags {
		names = append(names, member.tag.Name)
	}
	return names
}
