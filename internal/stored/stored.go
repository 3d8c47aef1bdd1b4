// Package stored holds what all files that outlive a release have in common.
// Whatever makes a file or a folder in the data folder does so here, so that it gets the right owner.
package stored

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// A Format is a kind of file, in the version that this release writes.
type Format struct {
	Name    string
	Version int
}

// String returns the mark that a file carries, such as "takt-history/1".
func (f Format) String() string { return fmt.Sprintf("takt-%s/%d", f.Name, f.Version) }

// ErrNewer means that a file is sound, and beyond this release.
var ErrNewer = errors.New("a later release of Takt wrote it; use that release")

// Check explains why a file with that mark cannot be read, or returns nil.
func (f Format) Check(mark string) error {
	number, ours := strings.CutPrefix(mark, "takt-"+f.Name+"/")
	switch version, err := strconv.Atoi(number); {
	case !ours || err != nil || version < 1:
		return fmt.Errorf("it is damaged or of another kind: its format is %.40q, not %s", mark, f)
	case version > f.Version:
		return fmt.Errorf("its format is %s: %w", mark, ErrNewer)
	}
	return nil
}

// A Draft is a file's next content, on disk beside it.
type Draft struct{ path, temporary string }

// NewDraft writes all but the last step, so that most that can fail does so here.
func NewDraft(path string, data []byte, mode fs.FileMode) (Draft, error) {
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return Draft{}, err
	}
	d := Draft{path, f.Name()}
	handOver(f, path)
	_, err = f.Write(data)
	if err = errors.Join(err, f.Chmod(mode), f.Sync(), f.Close()); err != nil {
		d.Discard()
	}
	return d, err
}

// Commit replaces the file in one step.
func (d Draft) Commit() error { return Rename(d.temporary, d.path) }

// Rename returns once the new name would outlast a power cut.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(to))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}

// Discard does nothing after Commit.
func (d Draft) Discard() { _ = os.Remove(d.temporary) }

// Write replaces a file in one step, for its owner alone.
func Write(path string, data []byte) error {
	d, err := NewDraft(path, data, 0o600)
	if err != nil {
		return err
	}
	defer d.Discard()
	return d.Commit()
}
