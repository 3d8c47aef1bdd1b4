package sources

import (
	"errors"
	"os"
	"slices"
	"testing"

	"takt/internal/textfile"
)

func TestTheEditorReachesProfilesAndNoOtherYAML(t *testing.T) {
	dir := Dir(t.TempDir())
	files := textfile.Folder{"takt.yaml": "devices: {d: {profile: io.yaml}}", "io.yaml": "", "profiles/new.yaml": "", "compose.yaml": ""}
	if err := os.CopyFS(string(dir), files); err != nil {
		t.Fatal(err)
	}
	if got := dir.List(); !slices.Equal(got, []string{"io.yaml", "profiles/new.yaml", "takt.yaml"}) {
		t.Errorf("got %v", got)
	}
	if _, err := dir.Read("io.yaml"); err != nil {
		t.Error(err)
	}
	if _, err := dir.Read("compose.yaml"); !errors.Is(err, ErrNotSource) {
		t.Errorf("got %v", err)
	}
}
