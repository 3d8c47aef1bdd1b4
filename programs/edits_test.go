package programs

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"takt/programs/internal/editgen"
	"takt/scan"
)

var (
	editCount = flag.Int("edits", 500, "how many generated edits to reload")
	editSeed  = flag.Uint64("edit-seed", 0, "run only this seed, and show its sources")
)

const editsPerSeed = 5

// After an edit that leaves their meaning alone, the things that were there go on exactly as with no
// reload, and the outputs of those that are gone go safe. Or else the reload is refused.
func TestEditsLeaveOtherThingsAlone(t *testing.T) {
	if *editSeed != 0 {
		if wrong := tryEdits(t, *editSeed, map[string]int{}); wrong != "" {
			t.Error(wrong)
		}
		return
	}
	refused, wrongs, total := map[string]int{}, 0, 0
	for seed := uint64(1); seed <= uint64(*editCount/editsPerSeed); seed++ {
		if wrong := tryEdits(t, seed, refused); wrong != "" {
			if wrongs++; wrongs <= 10 {
				t.Errorf("-edit-seed %d: %s", seed, wrong)
			}
		}
	}
	for _, n := range refused {
		total += n
	}
	t.Logf("%d edits: %d programs went wrong, and %d edits were refused: %v", *editCount, wrongs, total, refused)
	if total*100 >= *editCount*2 {
		t.Errorf("%d of %d edits were refused; it must be under 2%%", total, *editCount)
	}
}

func tryEdits(t *testing.T, seed uint64, refused map[string]int) (wrong string) {
	program := editgen.New(seed)
	steady, edited := startGenerated(t, program), startGenerated(t, program)
	things, gone, story := program.Things(), []int{}, ""
	for cycle := range (editsPerSeed + 1) * 6 {
		if steady.step(); cycle%6 != 5 || cycle/6 == editsPerSeed {
			edited.step()
		} else {
			next, what := program.Edited()
			if *editSeed != 0 {
				t.Logf("%s\n\nwas edited (%s) to\n\n%s", program.Files()["p.lua"], what, next.Files()["p.lua"])
			}
			if _, err := edited.reload(next.Files()); err == nil {
				program, story = next, what
			} else if first, _, _ := strings.Cut(what, ","); strings.Contains(err.Error(), "--reset") {
				refused[first]++
			} else {
				return fmt.Sprintf("%s: %v", what, err)
			}
			things = slices.DeleteFunc(things, func(id int) bool {
				isGone := !slices.Contains(program.Things(), id)
				if isGone {
					gone = append(gone, id)
				}
				return isGone
			})
		}
		if wrong := compareThings(steady, edited, things, gone); wrong != "" {
			return fmt.Sprintf("after %q, in cycle %d: %s", story, cycle+1, wrong)
		}
	}
	return ""
}

func startGenerated(t *testing.T, program *editgen.Program) *rig {
	r := &rig{failer: t, layout: generatedLayout}
	var err error
	if r.set, err = load(r.layout, program.Files()); err != nil {
		t.Fatalf("%v\n%s", err, program.Files()["p.lua"])
	}
	r.engine = scan.NewEngine(r.set.Version())
	return r
}

var generatedLayout = func() *scan.Layout {
	var tags []scan.Tag
	for i := range editgen.Outputs {
		tags = append(tags, scan.Tag{Name: fmt.Sprint("rio.out", i+1), Kind: scan.OutputTag, Type: scan.Bool})
	}
	return scan.NewLayout(tags)
}()

func compareThings(steady, edited *rig, things, gone []int) string {
	want, got := printed(steady), printed(edited)
	for _, id := range things {
		output, key := fmt.Sprint("rio.out", id), fmt.Sprint(id)
		if want[key] == "" || got[key] != want[key] {
			return fmt.Sprintf("thing %d gives %q, and with no reload %q; all that it printed: %q", id, got[key], want[key], slices.Sorted(maps.Keys(got)))
		}
		if got, want := edited.value(output), steady.value(output); got != want {
			return fmt.Sprintf("%s is %s, and with no reload %s", output, got, want)
		}
	}
	for _, id := range gone {
		if output := fmt.Sprint("rio.out", id); edited.value(output) == "true" {
			return output + " is on, although nothing assigns it"
		}
	}
	return ""
}

// printed takes the last cycle's lines, by the thing's number.
func printed(r *rig) map[string]string {
	results := map[string]string{}
	for _, line := range r.log {
		if words := strings.Fields(line); len(words) == 3 && words[0] == "info" {
			results[words[1]] = words[2]
		} else if words[0] == "fault" {
			results[line] = ""
		}
	}
	r.log = nil
	return results
}
