// Package history keeps the versions of a project that the controller has accepted, a file for each.
package history

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"takt/internal/stored"
	"takt/internal/textfile"
)

const (
	kept        = 200
	runningFile = "running"
)

var format = stored.Format{Name: "history", Version: 1}

// A Version describes one accepted state of the project's files.
type Version struct {
	Number  int       `json:"version"`
	Time    time.Time `json:"time"`
	Who     string    `json:"who"`
	Parent  int       `json:"parent,omitempty"` // the one that ran before it
	Running bool      `json:"running,omitempty"`
	Summary string    `json:"summary"`
	Diff    string    `json:"diff,omitempty"`
}

// A Record is a version with its files.
type Record struct {
	Format string `json:"format"`
	Version
	Files textfile.Folder `json:"files"`
}

// A History is safe for all goroutines. The zero value keeps its versions in memory.
type History struct {
	dir string

	mu      sync.Mutex
	records []Record // oldest first; without files and difference once they are on disk
	running int
	last    int // the highest number in use, also by a file that cannot be read
}

// Open reads a folder, which need not exist. The error names the files that it passed over.
func Open(dir string) (*History, error) {
	h := &History{dir: dir}
	entries, _ := os.ReadDir(dir) // if it is there and cannot be read, saving will say so
	var errs []error
	for _, entry := range entries {
		number, err := strconv.Atoi(strings.TrimSuffix(entry.Name(), ".json"))
		if err != nil {
			continue
		}
		h.last = max(h.last, number)
		if r, err := h.read(number); err == nil {
			r.Files, r.Diff = nil, ""
			h.records, h.running = append(h.records, r), number
		} else {
			errs = append(errs, err)
		}
	}
	text, _ := os.ReadFile(filepath.Join(dir, runningFile))
	if number, _ := strconv.Atoi(strings.TrimSpace(string(text))); h.index(number) >= 0 {
		h.running = number
	}
	return h, errors.Join(errs...)
}

func (h *History) path(number int) string {
	return filepath.Join(h.dir, fmt.Sprintf("%08d.json", number))
}

func (h *History) index(number int) int {
	return slices.IndexFunc(h.records, func(r Record) bool { return r.Number == number })
}

func (h *History) read(number int) (r Record, err error) {
	data, err := os.ReadFile(h.path(number))
	if err != nil {
		return r, err
	}
	damage := json.Unmarshal(data, &r)
	if err = format.Check(r.Format); !errors.Is(err, stored.ErrNewer) && (damage != nil || r.Files == nil || r.Number != number) {
		err = errors.New("it is damaged")
	}
	if err != nil {
		return r, fmt.Errorf("%s cannot be used: %w", h.path(number), err)
	}
	return r, nil
}

func (h *History) get(number int) (Record, error) {
	i := h.index(number)
	if i < 0 {
		return Record{}, fmt.Errorf("there is no version %d; takt history lists them", number)
	} else if h.records[i].Files != nil {
		return h.records[i], nil
	}
	return h.read(number)
}

// Get returns a version with its difference and its files.
func (h *History) Get(number int) (Record, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	r, err := h.get(number)
	r.Running = number == h.running
	return r, err
}

// Running returns the number of the version that runs or last ran, or 0.
func (h *History) Running() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.running
}

// List returns the versions without their differences, oldest first.
func (h *History) List() []Version {
	h.mu.Lock()
	defer h.mu.Unlock()
	versions := make([]Version, len(h.records))
	for i, r := range h.records {
		r.Diff, r.Running = "", r.Number == h.running
		versions[i] = r.Version
	}
	return versions
}

// Accept notes that these files now run. After an error they are still kept, in memory.
func (h *History) Accept(files textfile.Folder, who string) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	parent, _ := h.get(h.running) // without it, all is new
	if maps.Equal(parent.Files, files) {
		return nil
	} else if newest, _ := h.get(h.last); maps.Equal(newest.Files, files) {
		return h.setRunning(h.last)
	}
	h.last++
	r := Record{format.String(), Version{Number: h.last, Time: time.Now(), Who: who, Parent: h.running}, files}
	r.Diff, r.Summary = Compare(parent.Files, files)
	h.records = append(h.records, r)
	err := errors.Join(h.store(&h.records[len(h.records)-1]), h.setRunning(h.last))
	for ; len(h.records) > kept; h.records = h.records[1:] {
		if h.dir != "" {
			_ = os.Remove(h.path(h.records[0].Number)) // it may never have been stored
		}
	}
	return err
}

func (h *History) store(r *Record) error {
	if h.dir == "" {
		return nil
	}
	data, err := json.MarshalIndent(r, "", " ")
	if err = errors.Join(err, stored.MakeDir(h.dir)); err != nil {
		return err
	}
	if err = stored.Write(h.path(r.Number), data); err == nil {
		r.Files, r.Diff = nil, ""
	}
	return err
}

// Return notes that an earlier version runs again.
func (h *History) Return(number int) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.setRunning(number)
}

func (h *History) setRunning(number int) error {
	if h.running = number; h.dir == "" {
		return nil
	}
	return stored.Write(filepath.Join(h.dir, runningFile), fmt.Appendln(nil, number))
}
