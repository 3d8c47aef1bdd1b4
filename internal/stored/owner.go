package stored

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Create makes a file that must not exist yet, for its owner alone.
// A library that would make its own file should be given an empty one from here.
func Create(path string) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		handOver(f, path)
	}
	return f, err
}

// MakeDir makes a folder for its owner alone, and any that are missing above it.
func MakeDir(path string) error {
	path = filepath.Clean(path)
	err := os.Mkdir(path, 0o700)
	if errors.Is(err, fs.ErrNotExist) && filepath.Dir(path) != path {
		if err = MakeDir(filepath.Dir(path)); err == nil {
			err = os.Mkdir(path, 0o700)
		}
	}
	if err != nil {
		if info, _ := os.Stat(path); info != nil && info.IsDir() {
			return nil
		}
		return err
	}
	dir, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return err
	}
	handOver(dir, path)
	return dir.Close()
}

// handOver keeps a command under sudo from locking the service out. What root has just made goes to
// the owner of its folder or, if that is root, to the owner of the file that it will replace.
func handOver(made *os.File, path string) {
	if os.Geteuid() != 0 {
		return
	}
	for _, model := range []string{filepath.Dir(path), path} {
		var stat syscall.Stat_t
		if syscall.Stat(model, &stat) == nil && stat.Uid != 0 {
			_ = made.Chown(int(stat.Uid), int(stat.Gid)) // some file systems have no owners
			return
		}
	}
}
