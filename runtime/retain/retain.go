// Package retain keeps memory tags across restarts. It takes its snapshots from a view,
// which shows one whole cycle and never makes the scan wait.
package retain

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"
	"time"

	"takt/internal/stored"
	"takt/runtime/journal"
	"takt/scan"
)

// Values are by tag name.
type Values map[string]scan.Value

// A Store holds what was ever retained and not purged. It is safe for all goroutines.
type Store struct {
	path    string
	journal *journal.Journal
	lost    bool

	mu     sync.Mutex
	values Values
	layout *scan.Layout // of the last snapshot
	dirty  bool

	writing sync.Mutex
	files   files
	first   func() error // nil unless something must be on disk before the values
	closed  error        // why nothing may be written
}

// Open reads a file, which need not exist. If that fails, it raises an alarm, and Lost is true.
func Open(path string, j *journal.Journal) *Store {
	s := &Store{path: path, journal: j, files: files{path: path}}
	var lost error
	if s.values, s.dirty, lost = read(path); lost != nil {
		s.values, s.dirty = Values{}, false
		if s.closed, lost = setAside(path, lost); s.closed == nil {
			_ = stored.Write(s.marker(), []byte(lost.Error())) // without it, only this start is in stop
		}
	} else if why, err := os.ReadFile(s.marker()); err == nil {
		lost = errors.New(string(why))
	}
	s.lost = lost != nil
	j.Trouble("retain", lostAlarm, lost)
	return s
}

const lostAlarm = "the controller is in stop, since retained memory has only its initial values; set them, then start it"

// marker names a file that keeps a second start from running the machine on values that nobody has looked at.
func (s *Store) marker() string { return s.path + lostSuffix }

const lostSuffix = ".lost"

// Await has each write wait for another, which is called once the values are taken. Its error holds them back.
func (s *Store) Await(first func() error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.first = first
}

// Lost reports whether values were missing at the start, so that the machine must not run by itself.
func (s *Store) Lost() bool { return s.lost }

// Accept notes that someone has started the machine on the values as they are.
func (s *Store) Accept() {
	_ = os.Remove(s.marker()) // it is seldom there
	s.journal.Trouble("retain", lostAlarm, nil)
}

// Restore returns the stored values of the retained tags that the old layout, which may be nil, lacks.
func (s *Store) Restore(old, next *scan.Layout) (list []scan.Assignment) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for id, t := range next.All() {
		v, stored := s.values[t.Name]
		if !t.Retain || !stored || has(old, t.Name) {
			continue
		}
		if converted, err := t.Convert(v); err == nil {
			list = append(list, scan.Assignment{Tag: id, Value: converted})
		} else {
			s.journal.Trouble(t.Name, "it starts from its initial value", fmt.Errorf("%w; the old value is kept as %s", err, t.Name+unconverted))
			s.journal.Trouble(t.Name, "it starts from its initial value", nil) // it waits to be acknowledged
		}
	}
	return list
}

func has(layout *scan.Layout, name string) (found bool) {
	if layout != nil {
		_, found = layout.Find(name)
	}
	return found
}

// unconverted marks a value that a tag of another type, or with other choices, has displaced.
const unconverted = "~"

// Take notes a view's values. A tag that a reload has removed still has its last value there.
func (s *Store) Take(v *scan.View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if v.Cycles == 0 {
		return
	}
	if s.layout != nil && s.layout != v.Layout {
		left := slices.DeleteFunc(slices.Clone(s.layout.Retained()), func(id scan.ID) bool { return int(id) >= v.Layout.Len() || v.Layout.Tag(id).Retain })
		s.take(s.layout, left, v.Samples)
	}
	s.layout = v.Layout
	s.take(v.Layout, v.Layout.Retained(), v.Samples)
}

func (s *Store) take(layout *scan.Layout, ids []scan.ID, samples []scan.Sample) {
	for _, id := range ids {
		t := layout.Tag(id)
		if old, now := s.values[t.Name], samples[id].Value; old != now {
			if _, err := t.Convert(old); old.IsSet() && err != nil {
				s.values[t.Name+unconverted] = old
			}
			s.values[t.Name], s.dirty = now, true
		}
	}
}

// Flush writes the values if they have changed. A failure is an alarm until a later call succeeds.
func (s *Store) Flush() error { return s.flush(false) }

// flush leaves all in the database alone if this is the last time.
func (s *Store) flush(isLast bool) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	var values Values
	if s.dirty || isLast && s.files.isBehind() {
		values, s.dirty = maps.Clone(s.values), false
	}
	s.mu.Unlock()
	if values == nil {
		return nil
	}
	err := s.closed
	if err == nil && s.first != nil {
		err = s.first()
	}
	if err == nil && isLast {
		err = s.files.commit(encode(values))
	} else if err == nil {
		err = s.files.write(encode(values))
	}
	s.journal.Trouble("retain", "retained memory is not being stored", err)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.dirty = s.dirty || err != nil
	return err
}

// Follow stores each change within the given time, as long as a write takes less than half of that.
// Stop takes a last snapshot.
func (s *Store) Follow(mirror interface{ Read(func(*scan.View)) }, within time.Duration) (stop func() error) {
	ending, ended := make(chan struct{}), make(chan error)
	go func() {
		for ticks := time.Tick(within / 2); ; {
			select {
			case <-ticks:
				mirror.Read(s.Take)
				_ = s.Flush() // it raises its own alarm
			case <-ending:
				mirror.Read(s.Take)
				ended <- s.flush(true)
				return
			}
		}
	}()
	return func() error {
		close(ending)
		if err := <-ended; err != nil {
			return fmt.Errorf("retained memory was not stored: %w", err)
		}
		return nil
	}
}

// An Entry is a stored value.
type Entry struct {
	Name  string     `json:"name"`
	Value scan.Value `json:"value"`
	InUse bool       `json:"in_use"`
}

// List returns all that is stored, by name.
func (s *Store) List(layout *scan.Layout) []Entry {
	s.mu.Lock()
	defer s.mu.Unlock()
	entries := []Entry{}
	for _, name := range slices.Sorted(maps.Keys(s.values)) {
		id, exists := layout.Find(name)
		entries = append(entries, Entry{name, s.values[name], exists && layout.Tag(id).Retain})
	}
	return entries
}

// Purge forgets the values that no retained tag has.
func (s *Store) Purge(layout *scan.Layout) error {
	for _, e := range s.List(layout) {
		s.mu.Lock()
		if !e.InUse {
			delete(s.values, e.Name)
			s.dirty = true
		}
		s.mu.Unlock()
	}
	return s.Flush()
}
