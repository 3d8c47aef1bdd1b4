package project_test

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"takt/runtime/project"
	"takt/scan"
)

// The count is of the whole process, whose runtime allocates now and then. What a scan allocates would be in every run.
func TestTheShowcaseAllocatesNothingBetweenParts(t *testing.T) {
	if n := min(allocationsInAPause(t), allocationsInAPause(t), allocationsInAPause(t)); n != 0 {
		t.Errorf("30 cycles allocate %v times", n)
	}
}

func allocationsInAPause(t *testing.T) float64 {
	b, err := project.Load(os.DirFS("../../examples/press"), nil)
	if err != nil {
		t.Fatal(err)
	}
	b.Set.StopWatchdog()
	engine, in := scan.NewEngine(b.Set.Version()), scan.Input{}
	for id, tag := range b.Layout.All() {
		if v := cmp.Or(tag.Initial, tag.Zero()); tag.Kind != scan.MemoryTag && tag.Kind != scan.CommandTag && tag.Owner() != "sys" {
			if tag.Name == "ram.cam1.active" || strings.HasSuffix(tag.Name, ".online") {
				v = scan.BoolValue(true)
			} else if tag.Name == "meter.a.value" {
				v = scan.Number(120)
			}
			in.Updates = append(in.Updates, scan.Update{Tag: id, Sample: scan.Sample{Value: v, Quality: scan.Good}})
		}
	}
	// Several cycles count as one run, or rounding would hide what a slower program allocates.
	pause := func() {
		for range 30 {
			for _, e := range engine.Step(&in).Events {
				if e.Kind == scan.Faulted {
					t.Fatal(e.Message)
				}
			}
			in.Time, in.Updates = in.Time+b.Cycle, nil
		}
	}
	n := testing.AllocsPerRun(1, pause)
	if ready, _ := b.Layout.Find("mem.ready"); engine.Sample(ready).Value != scan.BoolValue(true) {
		t.Error("the press is not ready, so its programs did not run as they do between parts")
	}
	return n
}
