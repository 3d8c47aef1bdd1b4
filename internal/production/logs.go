package production

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"takt/internal/stored"
)

// A Log is a table with a row for each part or batch.
type Log struct {
	Name    string   `json:"name"`
	Columns []Column `json:"columns"`
	Removed bool     `json:"removed,omitempty"` // from the project; its rows stay
}

// A Column is one of a log's.
type Column struct {
	Name    string `json:"name"`
	Type    string `json:"type"`
	Unit    string `json:"unit,omitempty"`
	Removed bool   `json:"removed,omitempty"`

	field string // its name in the log's table, once it has been read from the file
}

// An Entry is a row on its way to the disk. It has a value for each column of its log.
type Entry struct {
	Log    *Log
	Time   int64
	Values []any
}

func (e Entry) size() int {
	size := 48 + 32*len(e.Values)
	for _, v := range e.Values {
		if text, ok := v.(string); ok {
			size += len(text)
		}
	}
	return size
}

// A Loss is of the rows between two times. Their number is 0 if it is not known.
type Loss struct {
	From, To int64
	Rows     int
}

// Add makes it cover another as well.
func (l *Loss) Add(other Loss) {
	if *l == (Loss{}) {
		*l = other
	} else if other != (Loss{}) {
		*l = Loss{min(l.From, other.From), max(l.To, other.To), l.Rows + other.Rows}
	}
}

// maxWaiting bounds the bytes of rows in memory, while the disk does not take them.
const maxWaiting = 16 << 20

// Logs writes the logs' file.
type Logs struct {
	mu      sync.Mutex
	waiting []Entry
	size    int
	lost    Loss

	writing    sync.Mutex
	file       file
	declared   []Log
	redeclared atomic.Bool // the file does not know them yet
	unrecorded Loss        // by an earlier run
	marked     bool
}

func newLogs(path string, tell func(Notice)) *Logs {
	l := &Logs{file: file{kind: logsKind, path: path, tell: tell}}
	if info, err := os.Stat(l.marker()); err == nil {
		l.marked, l.unrecorded = true, Loss{From: info.ModTime().UnixMilli(), To: time.Now().UnixMilli()}
		tell(Notice{"logs", "the rows since " + clockTime(l.unrecorded.From) + " are lost, since Takt ended while it could not store them", true})
	}
	return l
}

func clockTime(ms int64) string { return time.UnixMilli(ms).Format("2006-01-02 15:04:05 MST") }

// Declare names the logs that the project has now. The next Flush tells the file.
func (l *Logs) Declare(logs []Log) {
	l.writing.Lock()
	defer l.writing.Unlock()
	l.declared = logs
	l.redeclared.Store(len(logs) > 0 || l.file.exists())
}

// IsRedeclared reports whether the file has yet to learn of the last Declare.
func (l *Logs) IsRedeclared() bool { return l.redeclared.Load() }

// Add takes rows for the next Flush, and what was lost on their way here. It never waits for the disk.
func (l *Logs) Add(rows []Entry, lost Loss) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lost.Add(lost)
	for _, row := range rows {
		if l.size+row.size() > maxWaiting {
			l.lost.Add(Loss{row.Time, row.Time, 1})
		} else {
			l.waiting, l.size = append(l.waiting, row), l.size+row.size()
		}
	}
}

// IsCrowded reports whether so much waits that a Flush should not.
func (l *Logs) IsCrowded() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.size > maxWaiting/16
}

// ErrUnnoted comes with a failure that would go unnoticed after a power cut.
var ErrUnnoted = errors.New("the rows of the logs must be stored first")

// Flush puts all rows so far on disk. If it cannot, they wait for the next call, and it leaves a mark
// that tells the next start of their loss. If it cannot do that either, the error is also ErrUnnoted.
func (l *Logs) Flush() error {
	l.writing.Lock()
	defer l.writing.Unlock()
	l.mu.Lock()
	rows, size, lost := l.waiting, l.size, l.lost
	l.lost = Loss{}
	l.mu.Unlock()
	if len(rows) == 0 && lost == (Loss{}) && l.unrecorded == (Loss{}) && !l.redeclared.Load() {
		return nil
	}
	if err := l.file.write(func(tx *sql.Tx) error { return l.store(tx, rows, lost) }); err != nil {
		l.Add(nil, lost)
		if len(rows) > 0 {
			lost.Add(Loss{From: rows[0].Time, To: rows[0].Time})
		}
		if lost != (Loss{}) && l.mark(lost.From) != nil {
			return fmt.Errorf("%w: %w", ErrUnnoted, err)
		}
		return err
	}
	l.mu.Lock()
	l.waiting, l.size = slices.Clone(l.waiting[len(rows):]), l.size-size
	l.mu.Unlock()
	l.redeclared.Store(false)
	l.unrecorded = Loss{}
	if l.marked {
		l.marked = false
		_ = os.Remove(l.marker()) // or the next start tells of a loss that is none
	}
	if lost.Rows > 0 {
		l.file.tell(Notice{"logs", fmt.Sprintf("%d rows from %s to %s are lost, since they could not be stored in time", lost.Rows, clockTime(lost.From), clockTime(lost.To)), true})
	}
	return nil
}

func (l *Logs) store(tx *sql.Tx, rows []Entry, lost Loss) error {
	if err := insertRows(tx, rows); err != nil {
		return err
	}
	for _, loss := range []Loss{l.unrecorded, lost} {
		if loss != (Loss{}) {
			if _, err := tx.Exec(`INSERT INTO takt_lost VALUES (?, ?, nullif(?, 0))`, loss.From, loss.To, loss.Rows); err != nil {
				return err
			}
		}
	}
	if l.redeclared.Load() {
		return declare(tx, l.declared)
	}
	return nil
}

// marker names an empty file, since a full disk still has room for one. Its time is that of the first row that waits.
func (l *Logs) marker() string { return l.file.path + ".behind" }

func (l *Logs) mark(since int64) error {
	if l.marked {
		return nil
	}
	if err := stored.Write(l.marker(), nil); err != nil {
		return err
	}
	l.marked = true
	_ = os.Chtimes(l.marker(), time.Time{}, time.UnixMilli(since)) // or it tells of a moment later
	return nil
}

// Tidy removes a portion of the rows that are beyond the limits, and reports whether there may be more.
// Running is a time that never jumps.
func (l *Logs) Tidy(limits Limits, wall time.Time, running time.Duration) (more bool, err error) {
	l.writing.Lock()
	defer l.writing.Unlock()
	return l.file.tidy(logTables{}, limits, wall, running)
}

// Close stores what waits.
func (l *Logs) Close() error {
	err := l.Flush()
	l.writing.Lock()
	defer l.writing.Unlock()
	return errors.Join(err, l.file.close())
}
