package programs

import (
	"maps"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/scan"
)

// A Report says what a reload did to one program's state.
type Report struct {
	Program string   `json:"program"`
	Action  string   `json:"action"`          // "reloaded", "added", "removed" or "restarted"
	Tried   bool     `json:"tried"`           // its trial scan ran; it did not if the program was not running
	Waits   bool     `json:"waits,omitempty"` // it was running, and now waits for a device that could not be asked before
	Kept    []string `json:"kept,omitempty"`
	Changed []string `json:"changed,omitempty"`
	Added   []string `json:"added,omitempty"`
	Dropped []string `json:"dropped,omitempty"`
	Lost    []string `json:"lost,omitempty"` // state that could not be carried, and why

	Moved []string `json:"moved,omitempty"` // entries of lists
	Reset []string `json:"reset,omitempty"` // on request
	Notes []string `json:"notes,omitempty"`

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
	return s.replace(old, cold, nil)
}

// ReplaceAndReset is Replace, but some variables start from their initial values. They are named as in "press.stroke".
func (s *Set) ReplaceAndReset(old *Set, cold func(program string) bool, variables []string) (*Change, error) {
	resets, err := old.sortResets(variables)
	if err != nil {
		return nil, err
	}
	return s.replace(old, cold, resets), nil
}

func (s *Set) replace(old *Set, cold func(program string) bool, resets map[string][]string) *Change {
	c := &Change{Version: scan.Version{Layout: s.cfg.Layout}, merges: map[*Report]*merge{}}
	s.keepMeasuring(old)
	isWanted := func(program string) bool { return cold(program) || resets[program] != nil }
	first, end := s.replacedRange(old, isWanted)
	for i, p := range s.programs {
		before := old.find(p.Name)
		if i < first || i >= end {
			s.programs[i] = before
			c.Version.Tasks = append(c.Version.Tasks, s.task(before))
			continue
		}
		task, report := s.task(p), &Report{Program: p.Name}
		task.Edited = before == nil || isWanted(p.Name) || !sameSource(before, p) || !sameGroups(before, p)
		switch {
		case before == nil:
			report.Action = "added"
		case cold(p.Name):
			report.Action = "restarted"
			task.Verdict = func(bool) (bool, error) { return true, nil }
		default:
			report.Action = "reloaded"
			c.merges[report] = inherit(&task, before, p, resets[p.Name])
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

// inherit tells the engine how a program takes over from its last version.
func inherit(task *scan.Task, old, next *Program, reset []string) *merge {
	m := planMerge(old, next, reset)
	task.Inherit, task.Verdict = m.apply, m.verdict
	if !sameSource(old, next) || !sameGroups(old, next) {
		task.Forsakes, task.MayForsake = m.reviewOutputs()
	}
	m.findDeleted(func(id scan.ID) bool {
		return (slices.Contains(task.Writes, id) || slices.Contains(task.Reaches, id)) && !slices.Contains(task.Forsakes, id)
	})
	if reset == nil {
		task.Relocate = relocation(old, next)
	}
	if slices.Equal(next.loading, old.loading) {
		next.logged = true // said already
	}
	return m
}

// replacedRange spans the programs from the first that differs to the last. Those between get new
// instances too, so that a failed trial can give the whole stretch back to the old ones.
func (s *Set) replacedRange(old *Set, isWanted func(string) bool) (first, end int) {
	end = len(s.programs)
	if s.cfg.Limits != old.cfg.Limits || s.seesOtherTags(old) || !slices.EqualFunc(s.cfg.Logs, old.cfg.Logs, scan.Log.Equal) {
		return 0, end
	}
	stays := func(a, b *Program) bool {
		return sameSource(a, b) && slices.Equal(a.instance.Tags, b.instance.Tags) && !isWanted(a.Name)
	}
	oldEnd := len(old.programs)
	for first < min(end, oldEnd) && stays(old.programs[first], s.programs[first]) {
		first++
	}
	for first < min(end, oldEnd) && stays(old.programs[oldEnd-1], s.programs[end-1]) {
		end, oldEnd = end-1, oldEnd-1
	}
	return first, end
}

func sameSource(a, b *Program) bool { return sameSetting(a, b) && maps.Equal(a.sources, b.sources) }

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
		reports[i].Waits = slices.Contains(reply.Effects.Waiting, r.Program)
		if safe := reply.Effects.MadeSafe[r.Program]; safe != nil {
			reports[i].Notes = append(reports[i].Notes, "these outputs went safe, since it does not assign them now: "+strings.Join(safe, " "))
		}
		reports[i].Fault = fateOfFault(reply.Effects, r.Program)
	}
	return reports
}

// Refusal says why the engine has refused a change: for state that cannot be carried, or for a fault in the trial scan.
func Refusal(err error) diag.List {
	var problems diag.List
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, one := range joined.Unwrap() {
			problems.Add(one)
		}
		return problems
	}
	p := diag.Problems(err)[0]
	p.Message = "the trial scan failed" + inInstance(err) + ": " + p.Message
	return diag.List{p}
}
