package record

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

// See the README beside the recordings. A failure here means that users' recordings stop verifying.
func TestRecordingsOfTheReleaseVerifyFromEveryCheckpoint(t *testing.T) {
	const cycles = 650
	projects, _ := filepath.Glob("testdata/released/*/takt.yaml")
	if len(projects) == 0 {
		t.Fatal("there are no projects")
	}
	for _, yaml := range projects {
		dir := filepath.Dir(yaml)
		if filepath.Base(dir) == "corrections" {
			continue // it has its own test
		}
		t.Run(filepath.Base(dir), func(t *testing.T) {
			t.Parallel()
			r, err := Open(dir + ".takt")
			if err != nil {
				t.Fatal(err)
			}
			checkSources(t, r.blocks[0], dir)
			checkpoints := 0
			for _, b := range r.blocks {
				if !b.isCheckpoint() {
					continue
				}
				checkpoints++
				if result, err := r.Replay(t.Context(), Replay{From: b.After + 1}); err != nil || result.Cycles != cycles-b.After {
					t.Errorf("from cycle %d, %d cycles were verified: %v", b.After+1, result.Cycles, err)
				}
			}
			if checkpoints != 3 {
				t.Errorf("it has %d checkpoints", checkpoints)
			}
		})
	}
}

func TestAReplayNamesWhatWasCorrectedAndGoesOn(t *testing.T) {
	const dir = "testdata/released/corrections"
	r, err := Open(dir + ".takt")
	if err != nil {
		t.Fatal(err)
	}
	checkSources(t, r.blocks[0], dir)
	result, err := r.Replay(t.Context(), Replay{})
	if err != nil || result.Cycles != 119+104+49 || result.Last != 650 {
		t.Errorf("%d cycles were verified, up to %d: %v", result.Cycles, result.Last, err)
	}
	want := []string{
		`^cycle 120 differs .*: pid wound up when kp was changed at a limit \(cycle 100\);`,
		`goes on from the checkpoint after cycle 301$`,
		`^cycle 406 differs .*: steps kept a step change of a scan that faulted \(cycle 400\);`,
		`goes on from the checkpoint after cycle 601$`,
	}
	matches := func(note, pattern string) bool { return regexp.MustCompile(pattern).MatchString(note) }
	if !slices.EqualFunc(result.Notes, want, matches) {
		t.Errorf("the notes are %q", result.Notes)
	}
}

// checkSources makes sure that the folder shows what was recorded.
func checkSources(t *testing.T, first block, dir string) {
	c, err := first.checkpoint()
	if err != nil {
		t.Fatal(err)
	}
	for name, recorded := range c.Version.Sources {
		if text, _ := os.ReadFile(filepath.Join(dir, name)); string(text) != recorded {
			t.Errorf("%s is not the file that was recorded", name)
		}
	}
}
