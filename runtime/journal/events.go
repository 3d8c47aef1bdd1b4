package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"takt/internal/stored"
	"takt/scan"
)

// EventFile is the name of the event log in the data folder.
const EventFile = "events.jsonl"

const keptEvents = 10_000

var format = stored.Format{Name: "events", Version: 1}

// An Entry is one line of the event log.
type Entry struct {
	ID      int       `json:"id"`
	Time    time.Time `json:"time"`
	Kind    string    `json:"kind"`
	Source  string    `json:"source"`
	Message string    `json:"message"`
	Who     string    `json:"who,omitempty"`

	// These are for the events of an alarm. The first release stored neither.
	Severity string `json:"severity,omitempty"`
	AlarmID  string `json:"alarm_id,omitempty"`

	Simulated bool `json:"simulated,omitempty"` // it comes from a run with --sim
}

// MarkSimulated marks this run's events from now on as those of a simulation.
func (j *Journal) MarkSimulated() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.simulated = true
}

func (j *Journal) entryOf(e scan.Event, now time.Time) Entry {
	entry := Entry{Time: now, Kind: e.Kind.String(), Source: e.Source, Message: e.Message, Who: e.Who, AlarmID: e.AlarmID, Simulated: j.simulated}
	if e.Kind == scan.AlarmRaised || e.Kind == scan.AlarmCleared || e.Kind == scan.Acknowledged {
		entry.Severity = e.Severity.String()
	}
	return entry
}

// eventLog holds the latest entries, numbered without a gap.
type eventLog struct {
	entries []Entry
	lastID  int
}

func (l *eventLog) add(e Entry) {
	const longest = 2000
	l.lastID++
	e.ID, e.Message = l.lastID, strings.ToValidUTF8(e.Message[:min(len(e.Message), longest)], "")
	l.entries = append(l.entries[max(len(l.entries)+1-keptEvents, 0):], e)
}

// isEvent leaves out programs' own lines, of which one may write enough to push all else out.
func isEvent(e scan.Event) bool { return e.Kind > scan.Error || e.Kind >= scan.Warning && !e.Printed }

// Events returns at most limit of the latest entries whose ID is above after, oldest first.
func (j *Journal) Events(after, limit int) []Entry {
	j.mu.Lock()
	defer j.mu.Unlock()
	all := j.events.entries
	return append([]Entry{}, all[len(all)-max(min(j.events.lastID-after, limit, len(all)), 0):]...)
}

// Keep takes in the events of earlier runs from a file, and adds to that each second until stop.
func (j *Journal) Keep(path string) (stop func()) {
	earlier, err := ReadEvents(path)
	if err != nil {
		j.Trouble("events", path+" is left as it is, and new events are not stored", err)
		return func() {}
	}
	j.mu.Lock()
	all := slices.Concat(earlier, j.events.entries)
	j.events = eventLog{}
	if len(earlier) > 0 {
		j.events.lastID = earlier[0].ID - 1
	}
	for _, e := range all {
		j.events.add(e)
	}
	j.mu.Unlock()

	file, ending, ended := eventFile{path: path}, make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		for ticks, last := time.Tick(time.Second), false; !last; {
			select {
			case <-ticks:
			case <-ending:
				last = true
			}
			j.Trouble("events", "the event log cannot be stored", file.update(j))
		}
	}()
	return func() { close(ending); <-ended }
}

// ReadEvents returns what Keep has stored. It passes over a line that a crash has cut short.
func ReadEvents(path string) (entries []Entry, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	first, rest, _ := bytes.Cut(data, []byte("\n"))
	var header struct{ Format string }
	_ = json.Unmarshal(first, &header) // the check says it better
	for line := range bytes.Lines(rest) {
		if e := (Entry{}); json.Unmarshal(line, &e) == nil {
			entries = append(entries, e)
		}
	}
	return entries, format.Check(header.Format)
}

// An eventFile grows to twice what is kept, and is then written anew. So it is after any failure.
type eventFile struct {
	path          string
	lines, lastID int
}

func (f *eventFile) update(j *Journal) error {
	var text bytes.Buffer
	lines, write := json.NewEncoder(&text), appendTo
	if f.lines == 0 || f.lines > 2*keptEvents {
		f.lines, f.lastID, write = 1, 0, stored.Write
		_ = lines.Encode(map[string]string{"format": format.String()})
	}
	for _, e := range j.Events(f.lastID, keptEvents) {
		_ = lines.Encode(e)
		f.lines, f.lastID = f.lines+1, e.ID
	}
	if text.Len() == 0 {
		return nil
	}
	err := write(f.path, text.Bytes())
	if err != nil {
		f.lines = 0
	}
	return err
}

func appendTo(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}
