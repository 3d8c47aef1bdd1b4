package production

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"takt/internal/stored"
)

// A kind is one of the two kinds of file.
type kind struct {
	format   stored.Format
	pageSize int
	schema   string
}

// A file is a database for writing. It is opened when it is first needed, and anew after each failure.
type file struct {
	kind
	path string
	tell func(Notice)

	db      *sql.DB
	age     ageClock
	wasFull bool // people know that its size is what limits it
}

// maxJournal bounds the write-ahead log, which cannot be emptied while a reader still needs its beginning.
const maxJournal = 128 << 20

func connect(path, options string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path, RawQuery: options + "&_pragma=temp_store(memory)&_pragma=cache_size(-512)"}).String())
	if err == nil {
		db.SetMaxOpenConns(1)
	}
	return db, err
}

// write runs one transaction, which is on disk when it returns nil. A damaged file is set aside for the next call.
func (f *file) write(change func(*sql.Tx) error) error {
	err := f.open()
	if err == nil {
		err = f.boundJournal()
	}
	if err == nil {
		err = transact(f.db, change)
	}
	if err == nil {
		return nil
	}
	_ = f.close() // the first error says more
	if code(err) == codes.SQLITE_CORRUPT || code(err) == codes.SQLITE_NOTADB {
		f.setAside()
	}
	return explain(f.path, err)
}

func transact(db *sql.DB, change func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // it does nothing after Commit
	if err := change(tx); err != nil {
		return err
	}
	return tx.Commit()
}

func (f *file) open() (err error) {
	if f.db != nil && f.exists() {
		return nil
	}
	_ = f.close() // somebody has deleted or moved it
	if err := f.create(); err != nil {
		return err
	}
	if f.db, err = connect(f.path, "_txlock=immediate&_pragma=busy_timeout(1000)"); err != nil {
		return err
	}
	empty, err := f.check(f.db)
	if err != nil {
		return err
	}
	// The page size counts only for a new file, and must come first.
	_, err = f.db.Exec(fmt.Sprintf(`PRAGMA page_size = %d; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = %d`, f.pageSize, 8<<20))
	if err != nil || !empty {
		return err
	}
	return transact(f.db, func(tx *sql.Tx) error {
		_, err := tx.Exec(`CREATE TABLE takt_meta (key TEXT PRIMARY KEY, value) WITHOUT ROWID;` + f.schema +
			`INSERT INTO takt_meta VALUES ('format', '` + f.format.String() + `')`)
		return err
	})
}

// create gives the file its owner and its mode, which SQLite passes on to the journal.
func (f *file) create() error {
	if err := stored.MakeDir(filepath.Dir(f.path)); err != nil {
		return err
	}
	made, err := stored.Create(f.path)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return made.Close()
}

func (f *file) exists() bool {
	_, err := os.Stat(f.path)
	return err == nil
}

type querier interface {
	QueryRow(query string, args ...any) *sql.Row
}

// check refuses a file of another kind, or of a later release.
func (k kind) check(db querier) (empty bool, err error) {
	var objects, ours int
	if err := db.QueryRow(`SELECT count(*), count(*) FILTER (WHERE name = 'takt_meta') FROM sqlite_schema`).Scan(&objects, &ours); err != nil || objects == 0 {
		return true, err
	}
	var mark string
	if ours > 0 {
		if err := db.QueryRow(`SELECT coalesce(max(value), '') FROM takt_meta WHERE key = 'format'`).Scan(&mark); err != nil {
			return false, err
		}
	}
	return false, k.format.Check(mark)
}

func (f *file) boundJournal() error {
	if info, _ := os.Stat(f.path + "-wal"); info == nil || info.Size() < maxJournal {
		return nil
	}
	var busy, pages, moved int
	if err := f.db.QueryRow(`PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, &pages, &moved); err != nil || busy == 0 {
		return err
	}
	return errors.New("another program has been reading it without a break for too long; close that program")
}

func (f *file) setAside() {
	aside := f.path + ".damaged-" + time.Now().UTC().Format("20060102-150405")
	if stored.Rename(f.path, aside) != nil {
		return // the next write fails again, and says why
	}
	_ = os.Rename(f.path+"-wal", aside+"-wal") // there may be none
	_ = os.Remove(f.path + "-shm")
	f.tell(Notice{f.format.Name, fmt.Sprintf("%s is damaged; it is kept as %s, and a new file is begun", filepath.Base(f.path), filepath.Base(aside)), true})
}

func (f *file) close() (err error) {
	if f.db != nil {
		err, f.db = f.db.Close(), nil
	}
	return err
}

// read shows look a file as it is at one moment, and calls began as soon as that moment has passed.
// It does not call look if nothing is stored yet.
func (k kind) read(ctx context.Context, path string, began func(), look func(*sql.Tx) error) error {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return explain(path, err)
	}
	db, err := connect(path, "mode=ro&_pragma=busy_timeout(5000)")
	if err != nil {
		return err
	}
	defer db.Close()
	tx, err := db.BeginTx(ctx, &sql.TxOptions{ReadOnly: true})
	if err != nil {
		return explain(path, err)
	}
	defer func() { _ = tx.Rollback() }() // it has changed nothing
	empty, err := k.check(tx)
	if began(); err != nil || empty {
		return explain(path, err)
	}
	if err = look(tx); code(err) != 0 {
		return explain(path, err)
	}
	return err
}

// each calls next for every row of a query, after it has filled the targets.
func each(rows *sql.Rows, err error, targets []any, next func() error) error {
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if err := next(); err != nil {
			return err
		}
	}
	return rows.Err()
}

func code(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xff
	}
	return 0
}

func explain(path string, err error) error {
	switch c := code(err); {
	case err == nil:
		return nil
	case c == codes.SQLITE_FULL:
		err = errors.New("the disk is full")
	case c == codes.SQLITE_IOERR:
		err = errors.New("the disk is full, or it fails")
	case c == codes.SQLITE_BUSY:
		err = errors.New("another program has locked it for writing; close that program")
	case c == codes.SQLITE_CORRUPT, c == codes.SQLITE_NOTADB:
		err = errors.New("it is damaged")
	case c == codes.SQLITE_CANTOPEN, c == codes.SQLITE_READONLY, errors.Is(err, fs.ErrPermission):
		err = errors.New("it cannot be opened; it may belong to another user, or the disk may be full or read-only")
	}
	return fmt.Errorf("%s: %w", filepath.Base(path), err)
}

func quoted(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

// asText is SQL for a time as people and most tools read it.
func asText(ms string) string {
	return `strftime('%Y-%m-%dT%H:%M:%fZ', (` + ms + `) / 1000.0, 'unixepoch')`
}
