package docs

import (
	"flag"
	"os"
	"testing"

	"takt/devices"
	"takt/programs"
	"takt/runtime/project"
)

var update = flag.Bool("update", false, "rewrite the generated pages")

func TestGeneratedPagesAreCurrent(t *testing.T) {
	pages := map[string]string{"blocks.md": programs.BlockReference(), "tiles.md": project.TileReference()}
	for _, m := range devices.Models {
		pages["devices/"+m.Name+".md"] = m.Reference()
	}
	for file, want := range pages {
		if *update {
			if err := os.WriteFile(file, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := os.ReadFile(file); string(got) != want {
			t.Errorf("%s is out of date; run make docs", file)
		}
	}
}
