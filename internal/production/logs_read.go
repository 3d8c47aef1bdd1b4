package production

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"takt/internal/diag"
)

// A Row is one of a log's. Its values are in the order of the columns.
type Row struct {
	ID     int64     `json:"id"` // counts up in the order of writing, whatever the clock does
	Time   time.Time `json:"time"`
	Values []any     `json:"values"`
}

// A Selection is of a log's rows.
type Selection struct {
	Log string
	Range
	Before int64 // only rows with a lower ID, unless it is 0
	Last   int   // only the newest so many, unless it is 0
}

// A Page is the newest rows of a selection, newest first.
type Page struct {
	Name    string   `json:"name"`
	Columns []Column `json:"columns"`
	Rows    []Row    `json:"rows"`
	Next    int64    `json:"next,omitempty"` // Before, for the older rows
}

func (r Reader) readLogs(ctx context.Context, look func(*sql.Tx) error) error {
	return logsKind.read(ctx, filepath.Join(r.Dir, LogsFile), func() {}, look)
}

// Logs returns all that are stored, by name.
func (r Reader) Logs(ctx context.Context) (logs []Log, err error) {
	err = r.readLogs(ctx, func(tx *sql.Tx) (err error) {
		logs, err = storedLogs(tx)
		return err
	})
	return append([]Log{}, logs...), err
}

// Log returns one of them.
func (r Reader) Log(ctx context.Context, name string) (Log, error) {
	logs, err := r.Logs(ctx)
	if log, ok := findLog(logs, name); ok || err != nil {
		return log, err
	}
	var names []string
	for _, log := range logs {
		names = append(names, log.Name)
	}
	advice := "; no log is stored yet"
	if len(names) > 0 {
		advice = cmp.Or(diag.Suggest(name, names), "; the logs are "+strings.Join(names, ", "))
	}
	return Log{}, UnknownError(fmt.Sprintf("there is no log %.60q%s", name, advice))
}

// Losses returns the times within a range of which rows are missing, in any log.
func (r Reader) Losses(ctx context.Context, within Range) (all []Loss, err error) {
	err = r.readLogs(ctx, func(tx *sql.Tx) error {
		var l Loss
		rows, err := tx.Query(`SELECT from_ms, to_ms, coalesce(count, 0) FROM takt_lost WHERE to_ms >= ? AND from_ms < ? ORDER BY rowid`, within.From, within.To)
		return each(rows, err, []any{&l.From, &l.To, &l.Rows}, func() error {
			all = append(all, l)
			return nil
		})
	})
	return all, err
}

// Page returns the rows of a selection that has Last.
func (r Reader) Page(ctx context.Context, s Selection) (Page, error) {
	log, err := r.Log(ctx, s.Log)
	if err != nil {
		return Page{}, err
	}
	page := Page{Name: log.Name, Columns: log.Columns, Rows: []Row{}}
	s.Last++
	err = r.Rows(ctx, log, s, func(row Row) error {
		page.Rows = append(page.Rows, row)
		return nil
	})
	if slices.Reverse(page.Rows); len(page.Rows) == s.Last {
		page.Rows = page.Rows[:s.Last-1]
		page.Next = page.Rows[len(page.Rows)-1].ID
	}
	return page, err
}

// Rows visits the rows of a selection in the order in which they were written.
func (r Reader) Rows(ctx context.Context, log Log, s Selection, visit func(Row) error) error {
	return r.readLogs(ctx, func(tx *sql.Tx) error {
		first, last, err := s.bounds(tx, table(log.Name))
		if err != nil {
			return err
		}
		var id, ms int64
		values, targets := make([]any, len(log.Columns)), []any{&id, &ms}
		for i := range values {
			targets = append(targets, &values[i])
		}
		rows, err := tx.Query(fmt.Sprintf(`SELECT row_id, unix_ms, %s FROM %s WHERE row_id BETWEEN ? AND ? AND +unix_ms >= ? AND +unix_ms < ? ORDER BY row_id`,
			columnList(log.Columns), table(log.Name)), first, last, s.From, s.To)
		return each(rows, err, targets, func() error {
			row := Row{id, time.UnixMilli(ms), make([]any, len(values))}
			for i, v := range values {
				row.Values[i] = typed(v, log.Columns[i].Type)
			}
			return visit(row)
		})
	})
}

// bounds returns the first and the last ID, so that the rows need no sorting. A plus sign keeps SQLite from using an index.
func (s Selection) bounds(tx *sql.Tx, table string) (first, last int64, err error) {
	first, last = 1, cmp.Or(s.Before, 1<<62)-1
	if s.Range != Always {
		err = tx.QueryRow(`SELECT coalesce(min(row_id), 1), coalesce(max(row_id), 0) FROM `+table+` WHERE unix_ms >= ? AND unix_ms < ? AND +row_id <= ?`,
			s.From, s.To, last).Scan(&first, &last)
	}
	if s.Last > 0 && err == nil {
		err = tx.QueryRow(`SELECT coalesce(min(row_id), ?1) FROM (SELECT row_id FROM `+table+
			` WHERE row_id BETWEEN ?1 AND ?2 AND +unix_ms >= ?3 AND +unix_ms < ?4 ORDER BY row_id DESC LIMIT ?5)`, first, last, s.From, s.To, s.Last).Scan(&first)
	}
	return first, last, err
}
