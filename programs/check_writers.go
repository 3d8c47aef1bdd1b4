package programs

import (
	"maps"
	"slices"

	"takt/internal/diag"
	"takt/programs/internal/lint"
	"takt/scan"
)

// checkWriters reports each tag that a second program assigns.
func checkWriters(programs []*Program, layout *scan.Layout) (problems diag.List) {
	writers := map[scan.ID][]*Program{}
	for _, p := range programs {
		for id := range p.usage.writes {
			writers[id] = append(writers[id], p)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(writers)) {
		first, tag := writers[id][0], layout.Tag(id).Label()
		there, instances := first.usage.writes[id], []string{first.Name}
		for _, p := range writers[id][1:] {
			if here := p.usage.writes[id]; p.File == first.File && here.File == there.File && here.Line == there.Line {
				instances = append(instances, p.Name)
			} else {
				problems.Addf(here.File, here.Line, "%s is written by %s here and by %s at %s:%d; a tag has one writing program",
					tag, p.Name, first.Name, there.File, there.Line)
			}
		}
		if len(instances) > 1 {
			problems.Addf(there.File, there.Line, "%s is written by %s here; a tag has one writing program, so give each its own under tags in takt.yaml",
				tag, enumerate(instances))
		}
	}
	return problems
}

// warnOfWriters is checkWriters for the assignments that do not name their tag in full.
func warnOfWriters(programs []*Program) (found diag.Warnings) {
	first, told := map[scan.ID]*Program{}, map[lint.Write]bool{}
	for _, p := range programs {
		for id := range p.usage.writes {
			first[id] = p
		}
	}
	for _, p := range programs {
		for _, w := range p.usage.indirect {
			n, place := w.Tag.(*tagNode), lint.Write{File: w.File, Line: w.Line}
			if first[n.id] == nil {
				first[n.id] = p
			} else if first[n.id] != p && !told[place] {
				told[place] = true
				found.Addf(w.File, w.Line, "%s is written by %s here and by %s too; a tag has one writing program, so the second to write it will fault",
					n.tag.Label(), p.Name, first[n.id].Name)
			}
		}
	}
	return found
}
