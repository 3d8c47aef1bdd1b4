package blocks

import (
	"fmt"
	"testing"

	"takt/programs/internal/lua"
)

func TestABlockThatAReloadAddsWaitsForARealEdge(t *testing.T) {
	for _, c := range []struct{ block, fired string }{
		{"r_trig()", "b(x)"},
		{"tp(0.005)", "b(x)"},
		{"ctu(1)", "b(x) b.cv = 0"},
		{"ctd(1) b.cv = 1", "b(x) b.cv = 1"},
		{"ctud(1)", "b(x, false) b.cv = 0"},
		{"ctud(1) b.cv = 1", "select(2, b(false, x)) b.cv = 1"},
	} {
		source := fmt.Sprintf("b = %s function scan(x) fired = %s end", c.block, c.fired)
		for _, run := range []struct {
			added       bool
			input, want string
			corrections int
		}{{false, "1101", "1001", 0}, {true, "1101", "0001", 1}, {true, "0101", "0101", 0}} {
			r := start(t, source)
			if run.added {
				r = addedAndCarried(t, source)
			}
			if got := r.chart(run.input); got != run.want || len(r.corrected) != run.corrections {
				t.Errorf("%s, %+v: got %s and the corrections %q", c.block, run, got, r.corrected)
			}
		}
	}
}

// addedAndCarried passes the added block on by its pins, as a checkpoint or the next reload does.
func addedAndCarried(t *testing.T, source string) *rig {
	added, next := start(t, source).block(), start(t, source)
	added.AddedOnline()
	for i, p := range next.block().Pins {
		p.CopyFrom(added.Pins[i], nil)
	}
	return next
}

func (r *rig) chart(input string) (fired string) {
	for _, x := range input {
		r.scan(lua.Bool(x == '1'))
		fired += map[bool]string{false: "0", true: "1"}[r.vm.Globals.Field("fired").IsTrue()]
	}
	return fired
}

func TestActiveStep(t *testing.T) {
	r := start(t, "b = steps{idle = function() end} function scan() b() end")
	if _, ok := r.block().ActiveStep(); ok {
		t.Error("a step is active before the first call")
	}
	r.scan()
	if name, ok := r.block().ActiveStep(); name != "idle" || !ok {
		t.Errorf("got %q, %v", name, ok)
	}
}
