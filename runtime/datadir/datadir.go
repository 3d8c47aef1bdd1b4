// Package datadir is the folder in which a controller keeps its own files, .takt by default.
package datadir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"takt/internal/stored"
)

// A Dir is the folder's path.
type Dir string

// Of returns a project's data folder. The override may be empty.
func Of(project, override string) Dir {
	if override != "" {
		return Dir(override)
	}
	return Dir(filepath.Join(project, ".takt"))
}

// Path returns the path of a file in the folder.
func (d Dir) Path(name string) string { return filepath.Join(string(d), name) }

// For returns the folder for the data that a run produces. A simulation has one of its own, so that it
// never changes the real machine's. It may not exist yet; see stored.MakeDir.
func (d Dir) For(simulated bool) Dir {
	if simulated {
		return Dir(d.Path("simulated"))
	}
	return d
}

const (
	urlFile         = "url"
	certificateFile = "certificate.der"
)

func (d Dir) read(name string) (string, error) {
	data, err := os.ReadFile(d.Path(name))
	return strings.TrimSpace(string(data)), err
}

// Write replaces a file in one step, for its owner alone.
func (d Dir) Write(name string, data []byte) error { return stored.Write(d.Path(name), data) }

// An Address is where a controller listens.
type Address struct {
	URL         string
	Certificate []byte // with TLS; clients here accept this one, whoever signed it
	Token       string // the engineer's
}

// Announce tells the live commands where the controller listens.
func (d Dir) Announce(at Address) (err error) {
	if at.Certificate != nil {
		err = d.Write(certificateFile, at.Certificate)
	}
	return errors.Join(err, d.Write(urlFile, []byte(at.URL+"\n")))
}

// ErrNotRunning means that no controller was found.
var ErrNotRunning = errors.New("no controller is running for this project; start one with takt run, or name another with -C or --at")

// Find returns the address of the running controller.
func (d Dir) Find() (at Address, err error) {
	if at.URL, err = d.read(urlFile); errors.Is(err, fs.ErrNotExist) {
		return at, ErrNotRunning
	} else if err == nil {
		at.Token, err = d.read(engineerFile)
	}
	if err == nil && strings.HasPrefix(at.URL, "https:") {
		at.Certificate, err = os.ReadFile(d.Path(certificateFile))
	}
	if errors.Is(err, fs.ErrPermission) {
		err = fmt.Errorf("%s belongs to another user; act as that user, or use --at with TAKT_TOKEN", d)
	}
	return at, err
}
