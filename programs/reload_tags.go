package programs

import "slices"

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
