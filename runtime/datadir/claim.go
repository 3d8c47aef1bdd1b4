package datadir

import (
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"takt/internal/stored"
)

// A Hold makes a controller the only one of its project and of its data folder.
// The kernel ends it with the last process that has its files, however that ends.
type Hold struct {
	// Files are for the core to inherit, so that no other controller starts before its outputs are safe.
	Files []*os.File

	dir Dir
	own []*os.File
}

// Beside the lock itself, a folder has two marks, which tell a running controller from the core of one that has died.
const (
	byShell = iota
	byEither
)

// Hold waits for a core that is still sending its safe values.
func (d Dir) Hold(project string) (*Hold, error) {
	h := &Hold{dir: d}
	err := h.lock(project)
	if err == nil {
		if err = stored.MakeDir(string(d)); err != nil {
			err = fmt.Errorf("the controller needs a folder for its data; name one with --data: %w", err)
		}
	}
	if err == nil && !sameFile(project, string(d)) {
		err = h.lock(string(d))
	}
	if err != nil {
		h.close()
		return nil, err
	}
	return h, nil
}

// Claim is Hold, for a controller that is one process.
func (d Dir) Claim(project string) (release func(), err error) {
	h, err := d.Hold(project)
	if err != nil {
		return nil, err
	}
	return h.Release, nil
}

// Release ends this process's share.
func (h *Hold) Release() {
	_ = os.Remove(h.dir.Path(urlFile))
	h.close()
}

func (h *Hold) close() {
	for _, f := range append(h.Files, h.own...) {
		_ = f.Close() // it was only read
	}
}

func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

func (h *Hold) lock(folder string) error {
	shared, err := os.Open(folder)
	if err != nil {
		return err
	}
	h.Files = append(h.Files, shared)
	if err := h.dir.await(shared); err != nil {
		return err
	}
	own, err := os.Open(folder)
	if err != nil {
		return err
	}
	h.own = append(h.own, own)
	mark(own, byShell)
	mark(shared, byEither)
	return nil
}

func (d Dir) await(folder *os.File) error {
	const dying, leaving = 500 * time.Millisecond, 90 * time.Second // a shell that was killed; and its core, on slow buses
	for began := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		err := unix.Flock(int(folder.Fd()), unix.LOCK_EX|unix.LOCK_NB)
		switch isOrphan := isMarked(folder, byEither) && !isMarked(folder, byShell); {
		case err == nil:
			return nil
		case !errors.Is(err, unix.EWOULDBLOCK):
			return fmt.Errorf("cannot lock %s: %w", folder.Name(), err)
		case isOrphan && time.Since(began) > leaving:
			return errors.New("the core of an earlier takt run does not end; look for the process takt-core, and kill it")
		case !isOrphan && time.Since(began) > dying && unix.Flock(int(folder.Fd()), unix.LOCK_EX|unix.LOCK_NB) != nil:
			return d.alreadyRunning()
		}
	}
}

func (d Dir) alreadyRunning() error {
	where := ""
	if url, err := d.read(urlFile); err == nil {
		where = ", at " + url
	}
	return fmt.Errorf("this project is already running%s; use takt reload to change it, or stop that process first", where)
}

// mark does nothing on a file system without such locks. A start is then refused, where it could have waited.
func mark(f *os.File, which int64) {
	_ = unix.FcntlFlock(f.Fd(), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_RDLCK, Start: which, Len: 1})
}

func isMarked(f *os.File, which int64) bool {
	lock := unix.Flock_t{Type: unix.F_WRLCK, Start: which, Len: 1}
	return unix.FcntlFlock(f.Fd(), unix.F_OFD_GETLK, &lock) == nil && lock.Type != unix.F_UNLCK
}
