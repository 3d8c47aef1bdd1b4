package retain

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"

	"takt/runtime/journal"
	"takt/scan"
)

// crashed leaves the files of a run that stored these texts in turn, and never ended.
func crashed(t *testing.T, path string, texts ...string) *files {
	t.Helper()
	f := &files{path: path}
	for _, text := range texts {
		if err := f.write(snapshotOf(text)); err != nil {
			t.Fatal(err)
		}
	}
	return f
}

func snapshotOf(text string) []byte { return encode(Values{"x": scan.TextValue(text)}) }

func open(t *testing.T, path string) *Store {
	j := journal.New(zap.NewNop())
	t.Cleanup(j.Close)
	return Open(path, j)
}

func expectStored(t *testing.T, path, want string) {
	t.Helper()
	if values, _, err := read(path); err != nil || values["x"].Text() != want {
		t.Errorf("it holds %.50v, want %q: %v", values, want, err)
	}
}

func TestAPowerCutLosesOnlyTheSnapshotThatItTears(t *testing.T) {
	path := filepath.Join(t.TempDir(), "r.db")
	f := crashed(t, path, "first", strings.Repeat("long", 3000), "third")
	before, _ := os.ReadFile(path + ".1")
	if err := f.write(snapshotOf("fourth")); err != nil {
		t.Fatal(err)
	}
	expectStored(t, path, "fourth")
	after, _ := os.ReadFile(path + ".1")
	for written := range 200 {
		for _, rest := range [][]byte{before[written:], make([]byte, 4096), nil} {
			_ = os.WriteFile(path+".1", append(after[:written:written], rest...), 0o600)
			if values, _, err := read(path); err != nil || values["x"].Text() != "third" && values["x"].Text() != "fourth" {
				t.Fatalf("after %d bytes: %.50v, %v", written, values, err)
			}
		}
	}
}

func TestAnOutdatedFileNeverComesBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "r.db")
	f := crashed(t, path, "a", "b")
	left, _ := os.ReadFile(path + ".1")
	if err := errors.Join(f.commit(snapshotOf("a")), os.WriteFile(path+".1", left, 0o600)); err != nil {
		t.Fatal(err)
	}
	expectStored(t, path, "a")

	_ = os.Remove(path) // as for a cold start
	expectStored(t, path, "")
	crashed(t, path, "a")
	expectStored(t, path, "a")
}

func TestTheDatabaseAloneCatchesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "r.db")
		expectAlone := func(when, want string) {
			t.Helper()
			if values, _, err := readDatabase(path); err != nil || values["x"].Text() != want {
				t.Errorf("%s it holds %v: %v", when, values, err)
			}
		}
		f := crashed(t, path, "a", "b")
		expectAlone("at first", "a")
		time.Sleep(commitTime)
		_ = f.write(snapshotOf("c"))
		expectAlone("in time", "c")
		_ = f.write(snapshotOf("d"))

		s := open(t, path)
		_ = s.Flush()
		expectAlone("after a crash", "d")
		s.values["x"], s.dirty = scan.TextValue("e"), true
		_, _ = s.Flush(), s.flush(true)
		expectAlone("after an exit", "e")
	})
}

func TestDamageToBothFilesIsALoss(t *testing.T) {
	path := filepath.Join(t.TempDir(), "r.db")
	crashed(t, path, "a", "b", "c")
	_, _ = os.Truncate(path+".1", 30), os.Truncate(path+".2", 0)
	if lost := open(t, path).Lost(); !lost {
		t.Error("old values pass for the latest")
	}
	if aside, _ := filepath.Glob(path + ".damaged-*"); len(aside) != 3 {
		t.Errorf("it has set aside %v", aside)
	}
}

func TestASimulationCopiesWhatACrashHasLeft(t *testing.T) {
	original, path := filepath.Join(t.TempDir(), "r.db"), filepath.Join(t.TempDir(), "simulated/r.db")
	crashed(t, original, "a", "b", "c")
	if _, err := refresh(path, original); err != nil {
		t.Fatal(err)
	}
	expectStored(t, path, "c")
}

// The fixture is what a crash left in takt-retained-recent/1. Never make it anew.
func TestTheFirstFormatOfRecentFilesOpens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/recent1")); err != nil {
		t.Fatal(err)
	}
	expectStored(t, filepath.Join(dir, "r.db"), "Crème")
}
