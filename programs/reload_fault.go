package programs

import (
	"maps"
	"slices"

	"takt/internal/diag"
	"takt/programs/internal/lint"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// What an edit does to a faulted program.
const (
	FaultEnded = "ended"
	FaultStays = "stays" // its code and its constants are the same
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

// relocation returns nil if two versions of a program differ in more than comments, layout and the tags behind their names.
// Otherwise it returns the function that moves a fault to its line in the new version.
func relocation(old, next *Program) func(error) error {
	if old.Spec != next.Spec || !slices.EqualFunc(old.instance.With, next.instance.With, Constant.equal) ||
		!maps.EqualFunc(old.outlines, next.outlines, (*compile.Outline).SameCode) {
		return nil
	}
	before, after := old.outlines, next.outlines // so that the function does not hold on to the old program
	return func(fault error) error {
		p := diag.Problems(fault)[0]
		if before[p.File] != nil && p.Line > 0 {
			p.Line = before[p.File].LineIn(after[p.File], p.Line)
		}
		return p
	}
}

func outlinesOf(files []lint.File) map[string]*compile.Outline {
	outlines := map[string]*compile.Outline{}
	for _, f := range files {
		outlines[f.Name] = compile.OutlineOf(f.Syntax)
	}
	return outlines
}
