package realtime

import (
	"slices"
	"testing"
)

func TestOnlyAProcessThatLeavesNothingLosesItsPriorityAndGetsItBackWhenCalm(t *testing.T) {
	calm := slices.Repeat([]float64{0.1}, calmPeriods)
	for _, c := range []struct {
		processors int
		loads      []float64
		changes    []int
	}{
		{1, []float64{0.7, 0.7, 0.7}, nil},
		{2, []float64{1, 1.5, 1}, nil},
		{1, slices.Concat([]float64{0.2, 0.95}, calm), []int{1, 1 + calmPeriods}},
		{1, slices.Concat([]float64{0.95}, calm[1:], []float64{0.6}, calm[1:]), []int{0}},
	} {
		g, changes := governor{processors: c.processors}, []int(nil)
		for i, load := range c.loads {
			if g.judge(load) {
				changes = append(changes, i)
			}
		}
		if !slices.Equal(changes, c.changes) {
			t.Errorf("%+v: it changes at %v", c, changes)
		}
	}
}
