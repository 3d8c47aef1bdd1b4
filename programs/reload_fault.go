package programs

import (
	"cmp"
	"slices"

	"takt/internal/diag"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// What an edit does to a faulted program.
const (
	FaultEnded = "ended"
	FaultStays = "stays" // only comments or layout have changed
)

func fateOfFault(effects scan.Effects, program string) string {
	switch {
	case slices.Contains(effects.Restarted, program):
		return FaultEnded
	case slices.Contains(effects.StillFaulted, program):
		return FaultStays
	}
	return ""
}

// relocation returns nil if two versions of a program differ in more than comments and layout.
// Otherwise it returns the function that moves a fault to its line in the new version.
func relocation(old, next *Program) func(error) error {
	if old.Spec != next.Spec || len(old.sources) != len(next.sources) {
		return nil
	}
	moved := map[string]map[int]int{}
	for file, before := range old.sources {
		after, same := next.sources[file]
		if same && before != after {
			moved[file], same = compile.SameCode(before, after)
		}
		if !same {
			return nil
		}
	}
	return func(fault error) error {
		p := diag.Problems(fault)[0]
		p.Line = cmp.Or(moved[p.File][p.Line], p.Line)
		return p
	}
}
