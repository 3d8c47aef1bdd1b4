package docs

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"takt/internal/textfile"
	"takt/runtime/controller"
	"takt/runtime/desk"
)

// ownBlockFile returns the name in the first line of a snippet that belongs to the example of a block of one's own.
func ownBlockFile(b snippet) (name string, ok bool) {
	first, _, _ := strings.Cut(b.text, "\n")
	name = strings.TrimPrefix(first, "-- ")
	return name, name == "lib/pump.lua" || name == "press.lua" || name == "pump_test.lua"
}

func TestTheExampleOfABlockOfOnesOwnPassesItsTest(t *testing.T) {
	files := folderWith(t, readPage(t, "project.md").blocksIn("yaml")[0].text)
	for _, b := range readPage(t, "lua.md").blocksIn("lua") {
		if name, ok := ownBlockFile(b); ok {
			files[name] = b.text
		}
	}
	if _, err := controller.Check(files); err != nil {
		t.Fatal(err)
	}
	report, err := desk.Test(t.Context(), writeFolder(t, files), desk.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, result := range report.Tests {
		if result.Failure != nil {
			t.Errorf("%s: %+v", result.Name, *result.Failure)
		}
	}
}

func writeFolder(t *testing.T, files textfile.Folder) (dir string) {
	dir = t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
