package watch

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

// watching returns the content that the file has at each save.
func watching(t *testing.T, dir, file string) <-chan string {
	w, err := New(dir)
	if err != nil {
		t.Fatal(err)
	}
	seen := make(chan string, 100)
	go w.Run(t.Context(), func() {
		data, _ := os.ReadFile(filepath.Join(dir, file))
		seen <- string(data)
	})
	return seen
}

func must(t *testing.T, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
}

func await(t *testing.T, seen <-chan string, want string) {
	t.Helper()
	for got := ""; got != want; {
		select {
		case got = <-seen:
		case <-time.After(time.Minute):
			t.Fatalf("never saw %q", want)
		}
	}
}

func TestSavingByRenameIsSeenEveryTime(t *testing.T) {
	dir := t.TempDir()
	seen, file := watching(t, dir, "a.lua"), filepath.Join(dir, "a.lua")
	for _, text := range []string{"one", "two", "three"} {
		must(t, os.WriteFile(file+".tmp", []byte(text), 0o644), os.Rename(file+".tmp", file))
		await(t, seen, text)
	}
}

func TestHalfAFileIsNeverSeen(t *testing.T) {
	dir := t.TempDir()
	seen := watching(t, dir, "a.lua")
	f, err := os.Create(filepath.Join(dir, "a.lua"))
	must(t, err)
	_, first := f.WriteString("first half, ")
	time.Sleep(4 * quiet)
	_, second := f.WriteString("second half")
	must(t, first, second, f.Close())
	if got := <-seen; got != "first half, second half" {
		t.Errorf("saw %q", got)
	}
}

func TestAFolderThatIsMadeLaterIsWatched(t *testing.T) {
	dir := t.TempDir()
	seen := watching(t, dir, "lib/m.lua")
	must(t, os.Mkdir(filepath.Join(dir, "lib"), 0o755))
	<-seen
	must(t, os.WriteFile(filepath.Join(dir, "lib/m.lua"), []byte("module"), 0o644))
	await(t, seen, "module")
}

func TestEditsBehindLinksAreSeen(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(path, text string) error { return os.WriteFile(path, []byte(text), 0o644) }
	must(t, os.Mkdir("project", 0o755), os.MkdirAll("v1/sub", 0o755), os.MkdirAll("v2/sub", 0o755), os.Mkdir("else", 0o755), write("else/m.txt", ""),
		os.Symlink("../v1", "project/lib"), os.Symlink(".", "v1/circle"), os.Symlink("..", "project/up"), os.Symlink("nowhere", "project/broken"))
	seen := watching(t, "project", "lib/sub/m.lua")
	must(t, write("v1/sub/m.lua", "in a linked folder"))
	await(t, seen, "in a linked folder")

	must(t, os.Remove("project/lib"), os.Symlink("../v2", "project/lib"))
	await(t, seen, "")
	must(t, write("v2/sub/m.lua", "after the link has moved"))
	await(t, seen, "after the link has moved")

	must(t, os.Remove("v2/sub/m.lua"), os.Symlink("../../else/m.txt", "v2/sub/m.lua"))
	await(t, seen, "")
	must(t, write("else/m.txt", "in a linked file"))
	await(t, seen, "in a linked file")
}
