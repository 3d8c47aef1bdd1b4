package scan

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"
)

// Two engines get the same writes, faults and forces. One tries WriteNumber first.
func TestWriteNumberDoesWhatWriteDoes(t *testing.T) {
	names := []string{"mem.n", "mem.x", "mem.flag", "d.speed", "d.level", "d.in"}
	numbers := []float64{0, math.Copysign(0, -1), 1, 7, 0.5, MaxInt, 2 * MaxInt, math.Inf(1), math.NaN()}
	taken := 0
	rapid.Check(t, func(rt *rapid.T) {
		var targets []string
		var values []float64
		var fault bool
		start := func(quick bool) (*rig, *[]bool) {
			r, refused := newRig(t, append(testTags(), Tag{Name: "mem.x", Kind: MemoryTag, Type: Real}, Tag{Name: "mem.flag", Kind: MemoryTag, Type: Bool})), new([]bool)
			r.start(r.task("p", func(c *Cycle) error {
				for i, name := range targets {
					done := quick && c.WriteNumber(r.id(name), values[i])
					if *refused = append(*refused, !done && r.write(c, name, values[i]) != nil); done {
						taken++
					}
				}
				if fault {
					return errors.New("on purpose")
				}
				return nil
			}, "mem.n"))
			return r, refused
		}
		after := func(r *rig, refused *[]bool, q Request) string {
			r.in.Time, r.in.Requests = r.in.Time+cycle, []Request{q}
			out := r.engine.Step(&r.in)
			state := fmt.Sprint(*refused, out.Writes, out.Changed)
			for _, name := range names {
				s := r.engine.Sample(r.id(name))
				state += fmt.Sprint(s, math.Signbit(s.Value.Float()))
			}
			return state
		}
		plain, plainRefused := start(false)
		quick, quickRefused := start(true)
		requests := []Request{{Action: Reset}, {Action: Reset}, {Action: Force, Tag: plain.id("mem.x"), Value: Number(3)}, {Action: Unforce, Tag: plain.id("mem.x")}}
		for range 12 {
			targets = rapid.SliceOfN(rapid.SampledFrom(names), 0, 6).Draw(rt, "tags")
			values = rapid.SliceOfN(rapid.SampledFrom(numbers), 6, 6).Draw(rt, "values")
			fault = rapid.IntRange(0, 3).Draw(rt, "fault") == 3
			q := rapid.SampledFrom(requests).Draw(rt, "request")
			if got, want := after(quick, quickRefused, q), after(plain, plainRefused, q); got != want {
				rt.Fatalf("got  %s\nwant %s", got, want)
			}
		}
	})
	if taken == 0 {
		t.Error("the quick way was never taken")
	}
}
