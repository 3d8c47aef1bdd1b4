package programs

import (
	"maps"
	"slices"

	"takt/programs/internal/lint"
	"takt/scan"
)

// A Handover is memory that one program writes and others read.
type Handover struct {
	Tag, Writer string
	Readers     []string
}

// named is the tags that a program's source spells out, in full or behind a variable that holds their group.
type named struct{ reads, writes map[scan.ID]bool }

func findNamed(source *lint.Program) named {
	ids := func(tags []lint.Tag) map[scan.ID]bool {
		set := map[scan.ID]bool{}
		for _, tag := range tags {
			set[tag.(*tagNode).id] = true
		}
		return set
	}
	read, assigned := source.Named()
	return named{ids(read), ids(assigned)}
}

// UnsafeHandovers returns the bools that would go on saying "ready" to other programs after their
// writer has faulted. It leaves out the readers that ask whether the writer runs.
func (s *Set) UnsafeHandovers() (all []Handover) {
	for _, writer := range s.programs {
		for _, id := range slices.Sorted(maps.Keys(writer.named.writes)) {
			t := s.cfg.Layout.Tag(id)
			if t.Kind != scan.MemoryTag || t.Type != scan.Bool || t.Safe.IsSet() || t.SafeHold {
				continue
			}
			if readers := s.trustingReaders(id, writer); readers != nil {
				all = append(all, Handover{t.Name, writer.Name, readers})
			}
		}
	}
	return all
}

func (s *Set) trustingReaders(id scan.ID, writer *Program) (names []string) {
	for _, p := range s.programs {
		if p != writer && p.named.reads[id] && !p.asksAfter(writer) {
			names = append(names, p.Name)
		}
	}
	return names
}

// asksAfter reports whether the program reads another's tag running, or holds a group in order to do so.
func (p *Program) asksAfter(other *Program) bool {
	all, err := p.tags.root.find("sys", "programs")
	if err != nil || all.children[other.Name] == nil {
		return false
	}
	own := all.children[other.Name]
	return p.usage.groups[all] || p.usage.groups[own] || p.named.reads[own.children["running"].id]
}
