package record

import (
	"fmt"
	"strings"

	"takt/programs"
	"takt/scan"
)

// A correctedError is a cycle that differs from its recording because a wrong result was corrected.
type correctedError struct {
	cycle uint64
	cases []scan.Correction
}

func (e *correctedError) Error() string {
	cases := make([]string, len(e.cases))
	for i, c := range e.cases {
		cases[i] = fmt.Sprintf("%s (cycle %d)", c.What, c.Cycle)
	}
	return fmt.Sprintf("cycle %d differs from the recording, because the release that made it had a fault that is now corrected: %s",
		e.cycle, strings.Join(cases, "; "))
}

// mismatch explains a cycle whose outputs are not the recorded ones.
func (p *player) mismatch(cycle uint64) error {
	if cases := p.engine.Corrections(); len(cases) > 0 && p.version.edition() == programs.FirstEdition {
		return &correctedError{cycle, cases}
	}
	if p.inexact {
		return fmt.Errorf("cycle %d does not give the outputs that were recorded, since the checkpoint before it lacks an iterator; replay from the start of the run", cycle)
	}
	return fmt.Errorf("cycle %d does not give the outputs that were recorded; replay it with the release that made the recording, and if that differs too, please report it", cycle)
}
