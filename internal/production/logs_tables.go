package production

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"takt/internal/stored"
)

// logsKind has small pages, since each transaction writes a few of them for what is often one row.
var logsKind = kind{stored.Format{Name: "logs", Version: 1}, 1024, `
CREATE TABLE takt_columns (
  log TEXT COLLATE NOCASE, name TEXT COLLATE NOCASE, type TEXT, unit TEXT, position INTEGER, removed INTEGER,
  PRIMARY KEY (log, name)
) WITHOUT ROWID;
CREATE TABLE takt_lost (from_ms INTEGER, to_ms INTEGER, count INTEGER);
`}

// A log's table has no types, so that SQLite keeps each value as it was written, whatever becomes of its column.
func table(log string) string { return quoted("takt_log_" + log) }

// storedLogs returns what the file has, with the columns of the project first.
func storedLogs(tx *sql.Tx) (logs []Log, err error) {
	var log string
	var c Column
	rows, err := tx.Query(`SELECT log, name, type, unit, removed FROM takt_columns ORDER BY log, removed, position, name`)
	err = each(rows, err, []any{&log, &c.Name, &c.Type, &c.Unit, &c.Removed}, func() error {
		if len(logs) == 0 || !strings.EqualFold(logs[len(logs)-1].Name, log) {
			logs = append(logs, Log{Name: log, Removed: c.Removed})
		}
		last := &logs[len(logs)-1]
		last.Columns = append(last.Columns, c)
		return nil
	})
	return logs, err
}

func findLog(logs []Log, name string) (Log, bool) {
	if i := slices.IndexFunc(logs, func(l Log) bool { return strings.EqualFold(l.Name, name) }); i >= 0 {
		return logs[i], true
	}
	return Log{}, false
}

// A script runs statements until one fails.
type script struct {
	tx  *sql.Tx
	err error
}

func (s *script) do(statement string, args ...any) {
	if s.err == nil {
		_, s.err = s.tx.Exec(statement, args...)
	}
}

// provide adds the table and the columns that a log lacks, and the view for other tools.
func provide(tx *sql.Tx, log Log) error {
	all, err := storedLogs(tx)
	s := script{tx, err}
	old, exists := findLog(all, log.Name)
	if !exists {
		s.do(`CREATE TABLE ` + table(log.Name) + ` (row_id INTEGER PRIMARY KEY AUTOINCREMENT, unix_ms INTEGER NOT NULL)`)
		s.do(`CREATE INDEX ` + quoted("takt_time_"+log.Name) + ` ON ` + table(log.Name) + ` (unix_ms)`)
	}
	columns := old.Columns
	for i, c := range log.Columns {
		if !slices.ContainsFunc(old.Columns, func(o Column) bool { return strings.EqualFold(o.Name, c.Name) }) {
			s.do(`ALTER TABLE ` + table(log.Name) + ` ADD COLUMN ` + quoted(c.Name))
			s.do(`INSERT INTO takt_columns VALUES (?, ?, ?, ?, ?, 0)`, log.Name, c.Name, c.Type, c.Unit, i)
			columns = append(columns, c)
		}
	}
	if len(columns) > len(old.Columns) {
		s.do(`DROP VIEW IF EXISTS ` + quoted(log.Name))
		s.do(fmt.Sprintf(`CREATE VIEW %s AS SELECT row_id, %s AS time, %s, unix_ms FROM %s`, quoted(log.Name), asText("unix_ms"), columnList(columns), table(log.Name)))
	}
	return s.err
}

func columnList(columns []Column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = quoted(c.Name)
	}
	return strings.Join(names, ", ")
}

// declare notes which logs and columns the project has. The others keep their data.
func declare(tx *sql.Tx, logs []Log) error {
	s := script{tx: tx}
	s.do(`UPDATE takt_columns SET removed = 1`)
	for _, log := range logs {
		if s.err == nil {
			s.err = provide(tx, log)
		}
		for i, c := range log.Columns {
			s.do(`REPLACE INTO takt_columns VALUES (?, ?, ?, ?, ?, 0)`, log.Name, c.Name, c.Type, c.Unit, i)
		}
	}
	return s.err
}

// insertRows goes by each row's own log, which may be from before or after a reload.
func insertRows(tx *sql.Tx, rows []Entry) error {
	byLog, byText := map[*Log]*sql.Stmt{}, map[string]*sql.Stmt{}
	var args []any
	for _, row := range rows {
		if byLog[row.Log] == nil {
			text := fmt.Sprintf(`INSERT INTO %s (unix_ms, %s) VALUES (?%s)`, table(row.Log.Name), columnList(row.Log.Columns), strings.Repeat(", ?", len(row.Values)))
			if byText[text] == nil {
				err := provide(tx, *row.Log)
				if err == nil {
					byText[text], err = tx.Prepare(text) // the transaction's end closes it
				}
				if err != nil {
					return err
				}
			}
			byLog[row.Log] = byText[text]
		}
		args = append(append(args[:0], row.Time), row.Values...)
		if _, err := byLog[row.Log].Exec(args...); err != nil {
			return err
		}
	}
	return nil
}

type logTables struct{}

// portion is the most rows that one transaction removes from a log.
const portion = 5000

// pruneBefore keeps a row that was written before the clock was set for as long as the rows after it.
func (logTables) pruneBefore(tx *sql.Tx, time int64) (some bool, err error) {
	logs, err := storedLogs(tx)
	for i := 0; i < len(logs) && err == nil && !some; i++ {
		some, err = changedAny(tx.Exec(fmt.Sprintf(`DELETE FROM %[1]s WHERE row_id IN (SELECT row_id FROM %[1]s WHERE unix_ms < ?1 AND +row_id <=
			(SELECT max(row_id) FROM (SELECT row_id FROM %[1]s WHERE unix_ms >= ?2 AND unix_ms < ?1 ORDER BY unix_ms LIMIT ?3)) LIMIT ?3)`,
			table(logs[i].Name)), time, clockIsSet, portion))
	}
	return some, err
}

// pruneOldest takes from the log with the most rows, so that a busy log does not push out a quiet one.
func (logTables) pruneOldest(tx *sql.Tx) (bool, error) {
	logs, err := storedLogs(tx)
	var longest string
	var most int64
	for i := 0; i < len(logs) && err == nil; i++ {
		var rows int64
		err = tx.QueryRow(fmt.Sprintf(`SELECT coalesce((SELECT max(row_id) FROM %[1]s) - (SELECT min(row_id) FROM %[1]s) + 1, 0)`, table(logs[i].Name))).Scan(&rows)
		if rows > most {
			longest, most = logs[i].Name, rows
		}
	}
	if err != nil || most == 0 {
		return false, err
	}
	return changedAny(tx.Exec(fmt.Sprintf(`DELETE FROM %[1]s WHERE row_id IN (SELECT row_id FROM %[1]s ORDER BY row_id LIMIT ?)`, table(longest)), min(most/20+1, portion)))
}
