package production

import (
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"takt/internal/stored"
)

// logsKind has small pages, since each transaction writes a few of them for what is often one row.
// A column has a version for each type and unit that it has had, so that the old values keep their meaning.
var logsKind = kind{stored.Format{Name: "logs", Version: 1}, 1024, `
CREATE TABLE takt_columns (
  log TEXT COLLATE NOCASE, name TEXT COLLATE NOCASE, version INTEGER, type TEXT, unit TEXT, position INTEGER, removed INTEGER,
  PRIMARY KEY (log, name, version)
) WITHOUT ROWID;
CREATE TABLE takt_lost (from_ms INTEGER, to_ms INTEGER, count INTEGER);
`}

// A log's table has no types, so that SQLite keeps each value as it was written.
func table(log string) string { return quoted("takt_log_" + log) }

func fieldName(column string, version int) string { return fmt.Sprintf("%s#%d", column, version) }

// storedLogs returns what the file has, with the columns of the project first.
// A version that the project does not have goes by the name of its field, unless it is the only one.
func storedLogs(tx *sql.Tx) (logs []Log, err error) {
	var log string
	var c Column
	var version, versions int
	rows, err := tx.Query(`SELECT log, name, type, unit, removed, version, count(*) OVER (PARTITION BY log, name)
		FROM takt_columns ORDER BY log, removed, position, name, version`)
	err = each(rows, err, []any{&log, &c.Name, &c.Type, &c.Unit, &c.Removed, &version, &versions}, func() error {
		if c.field = fieldName(c.Name, version); c.Removed && versions > 1 {
			c.Name = c.field
		}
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

// provide adds the table and the columns that a log lacks, and returns the fields for its columns.
func provide(tx *sql.Tx, log Log) (fields []string, err error) {
	s := script{tx: tx}
	s.do(`CREATE TABLE IF NOT EXISTS ` + table(log.Name) + ` (row_id INTEGER PRIMARY KEY AUTOINCREMENT, unix_ms INTEGER NOT NULL)`)
	s.do(`CREATE INDEX IF NOT EXISTS ` + quoted("takt_time_"+log.Name) + ` ON ` + table(log.Name) + ` (unix_ms)`)
	grown := false
	for i := 0; i < len(log.Columns) && s.err == nil; i++ {
		c := log.Columns[i]
		var version, versions int
		s.err = tx.QueryRow(`SELECT coalesce(max(version) FILTER (WHERE type = ? AND unit = ?), 0), count(*) FROM takt_columns WHERE log = ? AND name = ?`,
			c.Type, c.Unit, log.Name, c.Name).Scan(&version, &versions)
		if version == 0 { // it takes the name from an earlier version only when it is declared
			version, grown = versions+1, true
			s.do(`ALTER TABLE ` + table(log.Name) + ` ADD COLUMN ` + quoted(fieldName(c.Name, version)))
			s.do(`INSERT INTO takt_columns VALUES (?, ?, ?, ?, ?, ?, ?)`, log.Name, c.Name, version, c.Type, c.Unit, i, versions > 0)
		}
		fields = append(fields, quoted(fieldName(c.Name, version)))
	}
	if s.err != nil || !grown {
		return fields, s.err
	}
	return fields, renewViews(tx)
}

// renewViews gives each log the view for other tools. It writes only those that change.
func renewViews(tx *sql.Tx) error {
	logs, err := storedLogs(tx)
	s := script{tx, err}
	for i := 0; i < len(logs) && s.err == nil; i++ {
		log := logs[i]
		view := fmt.Sprintf(`CREATE VIEW %s AS SELECT row_id, %s AS time, %s, unix_ms FROM %s`, quoted(log.Name), asText("unix_ms"), columnList(log.Columns), table(log.Name))
		var exists bool
		if s.err = tx.QueryRow(`SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE sql = ?)`, view).Scan(&exists); !exists {
			s.do(`DROP VIEW IF EXISTS ` + quoted(log.Name))
			s.do(view)
		}
	}
	return s.err
}

func columnList(columns []Column) string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = quoted(c.field) + " AS " + quoted(c.Name)
	}
	return strings.Join(names, ", ")
}

// declare notes which logs and columns the project has. The others keep their data.
func declare(tx *sql.Tx, logs []Log) error {
	s := script{tx: tx}
	for i := 0; i < len(logs) && s.err == nil; i++ {
		_, s.err = provide(tx, logs[i])
	}
	s.do(`UPDATE takt_columns SET removed = 1`)
	for _, log := range logs {
		for i, c := range log.Columns {
			s.do(`UPDATE takt_columns SET log = ?1, name = ?2, position = ?5, removed = 0 WHERE log = ?1 AND name = ?2 AND type = ?3 AND unit = ?4`,
				log.Name, c.Name, c.Type, c.Unit, i)
		}
	}
	if s.err != nil {
		return s.err
	}
	return renewViews(tx)
}

// insertRows goes by each row's own log, which may be from before or after a reload.
func insertRows(tx *sql.Tx, rows []Entry) error {
	byLog, byText := map[*Log]*sql.Stmt{}, map[string]*sql.Stmt{}
	var args []any
	for _, row := range rows {
		if byLog[row.Log] == nil {
			text := fmt.Sprintf("%#v", *row.Log)
			if byText[text] == nil {
				fields, err := provide(tx, *row.Log)
				if err == nil { // the transaction's end closes the statement
					byText[text], err = tx.Prepare(fmt.Sprintf(`INSERT INTO %s (unix_ms, %s) VALUES (?%s)`,
						table(row.Log.Name), strings.Join(fields, ", "), strings.Repeat(", ?", len(fields))))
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
