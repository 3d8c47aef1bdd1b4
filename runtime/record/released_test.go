package record

import (
	"os"
	"path/filepath"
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
