// Package watch tells when a project's files have been saved.
package watch

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/fsnotify/fsnotify"
	"golang.org/x/sys/unix"

	"takt/runtime/internal/panel"
)

// quiet is how long the files must rest. It spans an editor's steps of renaming and writing,
// and the saving of several files at once.
const quiet = 80 * time.Millisecond

// A Watcher watches folders, not files, since an editor may replace a file with a new one.
// All its paths are real ones, with no link in them.
type Watcher struct {
	events  *fsnotify.Watcher
	project string
	folders map[string]bool // in which every source matters
	linked  map[string]bool // files that a link names, whose neighbours do not matter
	touched map[string]bool
}

// New begins to watch a folder and all below it, except the hidden ones. It follows links, as a reload does.
func New(dir string) (*Watcher, error) {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &Watcher{events: events, folders: map[string]bool{}, linked: map[string]bool{}, touched: map[string]bool{}}
	if dir, err = filepath.Abs(dir); err == nil {
		w.project, err = filepath.EvalSymlinks(dir)
	}
	if err == nil {
		err = w.add(w.project)
	}
	if err != nil {
		return nil, errors.Join(err, events.Close())
	}
	return w, nil
}

func (w *Watcher) add(top string) error {
	return filepath.WalkDir(top, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case path != top && (err != nil || entry.IsDir() && isHidden(path)):
			return fs.SkipDir
		case err != nil:
			return err
		case entry.IsDir():
			w.folders[path] = true
			return w.events.Add(path)
		case entry.Type() == fs.ModeSymlink && !isHidden(path):
			w.follow(path)
		}
		return nil
	})
}

// follow passes over a link that leads nowhere, in a circle, or to where this user may not look.
func (w *Watcher) follow(link string) {
	target, err := filepath.EvalSymlinks(link)
	if err != nil {
		return
	}
	switch info, err := os.Stat(target); {
	case err != nil:
	case !info.IsDir() && isSource(link):
		w.linked[target] = true
		_ = w.events.Add(filepath.Dir(target))
	case info.IsDir() && !w.folders[target]:
		if above := strings.HasPrefix(w.project, strings.TrimSuffix(target, "/")+"/"); !above { // that may be the whole disk
			_ = w.add(target)
		}
	}
}

func isSource(path string) bool {
	return filepath.Ext(path) == ".lua" || filepath.Ext(path) == ".yaml" || panel.IsDrawing(path)
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

// Run calls saved after each save, until the context ends.
func (w *Watcher) Run(ctx context.Context, saved func()) {
	defer func() { _ = w.events.Close() }()
	var settled <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return
		case e := <-w.events.Events:
			if w.matters(e) {
				w.touched[e.Name], settled = true, time.After(quiet)
			}
		case err := <-w.events.Errors:
			if err != nil { // events were lost, so anything may have changed
				settled = time.After(quiet)
			}
		case <-settled:
			if w.stillWriting() {
				settled = time.After(quiet)
				continue
			}
			clear(w.touched)
			saved()
		}
	}
}

func (w *Watcher) matters(e fsnotify.Event) bool {
	if e.Has(fsnotify.Remove | fsnotify.Rename) {
		delete(w.folders, e.Name)
	}
	if e.Op == fsnotify.Chmod || isHidden(e.Name) || !w.folders[filepath.Dir(e.Name)] {
		return e.Op != fsnotify.Chmod && w.linked[e.Name]
	}
	if e.Has(fsnotify.Create) {
		info, err := os.Stat(e.Name)
		if w.add(e.Name) == nil && err == nil && info.IsDir() {
			return true
		}
	}
	return isSource(e.Name) || w.linked[e.Name]
}

// stillWriting keeps half a file from being loaded, which may well be valid Lua.
// The kernel refuses a read lease on a file that any process has open for writing.
func (w *Watcher) stillWriting() bool {
	for name := range w.touched {
		fd, err := unix.Open(name, unix.O_RDONLY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
		if err != nil {
			continue
		}
		_, err = unix.FcntlInt(uintptr(fd), unix.F_SETLEASE, unix.F_RDLCK)
		_ = unix.Close(fd) // which ends the lease
		if errors.Is(err, unix.EAGAIN) {
			return true
		}
	}
	return false
}
