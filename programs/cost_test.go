package programs

import (
	"maps"
	"testing"
)

func TestEachProgramHasItsOwnCost(t *testing.T) {
	sources := files{
		"a.lua": "function scan() end",
		"b.lua": "local rounds = 10000 function scan() for i = 1, rounds do end rounds = 10 end",
		"c.lua": "function scan() for i = 1, 5000 do end end",
	}
	r := start(t, sources)
	if r.set.Cost("a") != nil {
		t.Fatal("a set is measured though nobody asked")
	}
	r.set.Measure()
	r.run(3)
	if last, most := r.set.Cost("b").Instructions(); last < 10 || last > 100 || most < 10000 || most > 30000 {
		t.Errorf("b took %d instructions, and %d at most", last, most)
	}
	if _, most := r.set.Cost("a").Instructions(); most > 20 {
		t.Errorf("a took %d instructions", most)
	}

	edited := maps.Clone(sources)
	edited["a.lua"], edited["c.lua"] = "function scan() return end", "function scan() end"
	if _, err := r.reload(edited); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]uint64{"a": 1, "b": 4, "c": 1} {
		if cost := r.set.Cost(name); cost.Time.Count(1<<62) != want {
			t.Errorf("%s has %d timed scans, want %d", name, cost.Time.Count(1<<62), want)
		}
	}
}

func TestMeasuringAllocatesNothing(t *testing.T) {
	r := startOne(t, "function scan() end")
	step := func() { r.in.Updates = nil; r.in.Time += cycle; r.engine.Step(&r.in) }
	r.run(2)
	plain := testing.AllocsPerRun(100, step)
	r.set.Measure()
	if measured := testing.AllocsPerRun(100, step); measured > plain {
		t.Errorf("a scan allocates %v times, and %v without measuring", measured, plain)
	}
}
