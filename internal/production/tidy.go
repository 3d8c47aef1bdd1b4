package production

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"time"
)

// clockIsSet is the beginning of 2020. An earlier time comes from a computer that has not learnt the date yet.
const clockIsSet int64 = 1_577_836_800_000

// An ageClock is the time by which data ages. It follows the wall clock, but at no more than ten times
// the true speed, so that a clock which is set years ahead by mistake does not empty the file.
type ageClock struct {
	now, saved int64
	running    time.Duration // when it last moved
}

func (c *ageClock) advance(tx *sql.Tx, wall int64, running time.Duration) (err error) {
	if c.now == 0 {
		if err := tx.QueryRow(`SELECT coalesce(max(value), 0) FROM takt_meta WHERE key = 'aged_to'`).Scan(&c.saved); err != nil {
			return err
		}
		c.now, c.running = c.saved, running
	}
	if c.now == 0 {
		c.now = wall
	}
	c.now, c.running = max(c.now, min(wall, c.now+10*(running-c.running).Milliseconds())), running
	if c.now-c.saved >= (10 * time.Minute).Milliseconds() {
		c.saved = c.now
		_, err = tx.Exec(`REPLACE INTO takt_meta VALUES ('aged_to', ?)`, c.now)
	}
	return err
}

// A pruner removes a portion of the oldest data, and reports whether there was any.
type pruner interface {
	pruneBefore(tx *sql.Tx, time int64) (bool, error)
	pruneOldest(tx *sql.Tx) (bool, error)
}

// tidy removes one portion of what is beyond the limits, and reports whether to call it again.
func (f *file) tidy(p pruner, limits Limits, wall time.Time, running time.Duration) (more bool, err error) {
	if !f.exists() {
		return false, nil
	}
	err = f.write(func(tx *sql.Tx) error {
		if now := wall.UnixMilli(); now >= clockIsSet {
			if err := f.age.advance(tx, now, running); err != nil {
				return err
			}
			if more, err = p.pruneBefore(tx, min(now, f.age.now)-limits.Keep.Milliseconds()); more || err != nil {
				return err
			}
		}
		var used int64
		err := tx.QueryRow(`SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size`).Scan(&used)
		if err != nil || used <= limits.Size {
			return err
		}
		if more, err = p.pruneOldest(tx); more && !f.wasFull {
			f.wasFull = true
			f.tell(Notice{Source: f.format.Name, Message: fmt.Sprintf(
				"%s has reached its size of %d MB, so the oldest data is removed before its time; raise size to keep more", filepath.Base(f.path), limits.Size>>20)})
		}
		return err
	})
	return more && err == nil, err
}

func changedAny(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	n, err := result.RowsAffected()
	return n > 0, err
}
