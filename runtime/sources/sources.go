// Package sources is the editor's way to a project's files. It reaches takt.yaml, the profiles, the panel
// with its drawings, and the Lua files in the project's folder, and nothing else: no hidden file, and no link.
package sources

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"takt/internal/stored"
	"takt/internal/textfile"
	"takt/runtime/internal/panel"
	"takt/runtime/project"
)

// A Dir is a project's folder.
type Dir string

// A File is a text, with the digest of the file on disk that it is based on.
type File struct {
	Name   string `json:"name"`
	Text   string `json:"text"`
	Digest string `json:"digest"`
}

// The errors that a caller may want to tell apart.
var (
	ErrNotSource = errors.New("it is not one of the project's source files")
	ErrChanged   = errors.New("it has changed on disk since it was read")
)

// sourceTest returns the test for the names of source files. Other YAML files are none of the editor's business.
func (d Dir) sourceTest() func(name string) bool {
	named := sync.OnceValue(func() []string { return project.ProfileFiles(os.DirFS(string(d))) })
	isProfile := func(name string) bool {
		return path.Ext(name) == ".yaml" && (strings.HasPrefix(name, project.ProfileFolder+"/") || slices.Contains(named(), name))
	}
	return func(name string) bool {
		return fs.ValidPath(name) && !strings.Contains("/"+name, "/.") &&
			(name == project.File || path.Ext(name) == ".lua" || isProfile(name) || panel.IsDrawing(name) || name == panel.File && !d.hasOtherPanelFile())
	}
}

// hasOtherPanelFile reports whether a file with the panel's name is there for another purpose, and so might hold a password.
func (d Dir) hasOtherPanelFile() bool {
	text, _ := textfile.Read(os.DirFS(string(d)), panel.File) // Read tells of a failure
	return strings.TrimSpace(text) != "" && !panel.Resembles(text)
}

func (d Dir) path(name string) string { return filepath.Join(string(d), name) }

func (d Dir) check(name string) error {
	allowed := d.sourceTest()(name)
	for part := name; allowed && part != "."; part = path.Dir(part) {
		info, err := os.Lstat(d.path(part))
		allowed = errors.Is(err, fs.ErrNotExist) || err == nil && info.Mode()&fs.ModeSymlink == 0
	}
	if !allowed {
		return fmt.Errorf("%s: %w", name, ErrNotSource)
	}
	return nil
}

// List returns the names of the source files.
func (d Dir) List() []string {
	const most = 2000
	names, isSource := []string{}, d.sourceTest()
	_ = fs.WalkDir(os.DirFS(string(d)), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case len(names) == most:
			return fs.SkipAll
		case err != nil || name != "." && entry.IsDir() && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case entry.Type().IsRegular() && isSource(name):
			names = append(names, name)
		}
		return nil
	})
	return names
}

// Read returns a file as it is on disk.
func (d Dir) Read(name string) (File, error) {
	if err := d.check(name); err != nil {
		return File{}, err
	}
	text, err := textfile.Read(os.DirFS(string(d)), name)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	return File{name, text, fmt.Sprintf("%x", sha256.Sum256([]byte(text)))}, nil
}

// With returns the folder as it would be with the edits saved.
func (d Dir) With(edits []File) (fs.FS, error) {
	texts := textfile.Folder{}
	for _, f := range edits {
		text, err := textfile.Decode([]byte(f.Text))
		if len(text) > textfile.MaxSize {
			err = fmt.Errorf("it is larger than %d MiB; split it", textfile.MaxSize>>20)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		} else if err := d.check(f.Name); err != nil {
			return nil, err
		}
		texts[f.Name] = text
	}
	return texts.Recording(os.DirFS(string(d))), nil
}

// Differing lists the files whose text on disk is not the given one.
func (d Dir) Differing(texts textfile.Folder) []string {
	names := []string{}
	for name, want := range texts {
		if text, err := textfile.Read(os.DirFS(string(d)), name); err != nil || text != want {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Save writes the edits if accept succeeds. That is called once they are sure to fit on the disk.
func (d Dir) Save(edits []File, accept func() error) error {
	if err := d.checkUnchanged(edits); err != nil {
		return err
	}
	var drafts []stored.Draft
	for _, f := range edits {
		draft, err := d.draft(f)
		if err != nil {
			return fmt.Errorf("%s cannot be saved, so nothing was changed: %w", f.Name, err)
		}
		defer draft.Discard()
		drafts = append(drafts, draft)
	}
	if err := accept(); err != nil {
		return err
	}
	err := d.checkUnchanged(edits) // accepting takes a while
	for i := 0; i < len(drafts) && err == nil; i++ {
		err = drafts[i].Commit()
	}
	if err != nil {
		return fmt.Errorf("the edits run, but were not saved: %w", err)
	}
	return nil
}

func (d Dir) checkUnchanged(edits []File) error {
	for _, f := range edits {
		if now, err := d.Read(f.Name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		} else if now.Digest != f.Digest {
			return fmt.Errorf("%s: %w", f.Name, ErrChanged)
		}
	}
	return nil
}

// draft keeps the file's permissions and its line endings.
func (d Dir) draft(f File) (stored.Draft, error) {
	target, mode := d.path(f.Name), fs.FileMode(0o644)
	if info, err := os.Stat(target); err == nil {
		mode = info.Mode().Perm()
	}
	if old, _ := os.ReadFile(target); strings.Contains(string(old), "\r\n") && !strings.Contains(f.Text, "\r") {
		f.Text = strings.ReplaceAll(f.Text, "\n", "\r\n")
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return stored.Draft{}, err
	}
	return stored.NewDraft(target, []byte(f.Text), mode)
}
