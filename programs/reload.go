package programs

import (
	"maps"
	"slices"

	"takt/scan"
)

// A Report says what a reload did to one program's state.
type Report struct {
	Program string   `json:"program"`
	Action  string   `json:"action"` // "reloaded", "added", "removed" or "restarted"
	Tried   bool     `json:"tried"`  // its trial scan ran; it did not if the program was not running
	Kept    []string `json:"kept,omitempty"`
	Changed []string `json:"changed,omitempty"`
	Added   []string `json:"added,omitempty"`
	Dropped []string `json:"dropped,omitempty"`
	Lost    []string `json:"lost,omitempty"` // state that could not be carried, and why

	Fault string `json:"fault,omitempty"` // of a program that was faulted: FaultEnded or FaultStays
}

// A Change is a reload that is ready for the engine.
type Change struct {
	Version scan.Version
	reports []*Report
	merges  map[*Report]*merge
}

// Replace prepares this set to take over from a running one, and keeps the running instances
// of the programs that need not change. Programs for which cold is true start from their
// initial state. It reads nothing that the scan changes, so it can run beside it.
func (s *Set) Replace(old *Set, cold func(program string) bool) *Change {
	c := &Change{Version: scan.Version{Layout: s.cfg.Layout}, merges: map[*Report]*merge{}}
	s.keepMeasuring(old)
	first, end := s.replacedRange(old, cold)
	for i, p := range s.programs {
		before := old.find(p.Name)
		if i < first || i >= end {
			s.programs[i] = before
			c.Version.Tasks = append(c.Version.Tasks, s.task(before))
			continue
		}
		task, report := s.task(p), &Report{Program: p.Name}
		task.Edited = before == nil || cold(p.Name) || !sameSource(before, p)
		switch {
		case before == nil:
			report.Action = "added"
		case cold(p.Name):
			report.Action = "restarted"
		default:
			report.Action = "reloaded"
			c.merges[report] = planMerge(before, p)
			task.Inherit = c.merges[report].apply
			task.Relocate = relocation(before, p)
			if slices.Equal(p.loading, before.loading) {
				p.logged = true // said already
			}
		}
		if task.Edited {
			c.reports = append(c.reports, report)
		}
		c.Version.Tasks = append(c.Version.Tasks, task)
	}
	for _, p := range old.programs {
		if s.find(p.Name) == nil {
			c.reports = append(c.reports, &Report{Program: p.Name, Action: "removed"})
		}
	}
	return c
}

// replacedRange spans the programs from the first that differs to the last. Those between get new
// instances too, so that a failed trial can give the whole stretch back to the old ones.
func (s *Set) replacedRange(old *Set, cold func(string) bool) (first, end int) {
	end = len(s.programs)
	if s.cfg.Limits != old.cfg.Limits || s.seesOtherTags(old) {
		return 0, end
	}
	stays := func(a, b *Program) bool { return sameSource(a, b) && !cold(a.Name) }
	oldEnd := len(old.programs)
	for first < min(end, oldEnd) && stays(old.programs[first], s.programs[first]) {
		first++
	}
	for first < min(end, oldEnd) && stays(old.programs[oldEnd-1], s.programs[end-1]) {
		end, oldEnd = end-1, oldEnd-1
	}
	return first, end
}

func sameSource(a, b *Program) bool { return a.Spec == b.Spec && maps.Equal(a.sources, b.sources) }

// Reports describes the change, once the engine has accepted it.
func (c *Change) Reports(reply scan.Reply) []Report {
	for report, m := range c.merges {
		m.describe(report)
		if len(report.Lost) > 0 && !slices.Contains(c.reports, report) {
			c.reports = append(c.reports, report)
		}
	}
	reports := make([]Report, len(c.reports))
	for i, r := range c.reports {
		reports[i] = *r
		reports[i].Tried = slices.Contains(reply.Tried, r.Program)
		reports[i].Fault = fateOfFault(reply.Effects, r.Program)
	}
	return reports
}
