// Package production keeps a machine's production data in SQLite: the rows of its logs, and the archive of its tags.
//
// Each has a file of its own, so that the archive never crowds out a part's row. A value is nil, a bool,
// an int64, a float64 or a string. Times are Unix milliseconds.
package production

import (
	"path/filepath"
	"time"
)

// The files in the data folder.
const (
	LogsFile    = "logs.db"
	ArchiveFile = "archive.db"
)

// Limits bound a file. The oldest data goes first.
type Limits struct {
	Keep time.Duration
	Size int64 // bytes
}

// A Range is of times. It includes From, but not To.
type Range struct{ From, To int64 }

// Always is the range of all times.
var Always = Range{-1 << 52, 1 << 52}

// A Store writes a folder's files, and makes each only when there is something for it.
// Its methods are safe for all goroutines.
type Store struct {
	Logs    *Logs
	Archive *Archive
}

// A Notice is something that has happened once, and that people should hear of.
type Notice struct {
	Source, Message string
	IsLoss          bool
}

// Open touches no database yet.
func Open(dir string, tell func(Notice)) *Store {
	return &Store{newLogs(filepath.Join(dir, LogsFile), tell), newArchive(filepath.Join(dir, ArchiveFile), tell)}
}

// Reader also sees the archive's samples that are not on disk yet.
func (s *Store) Reader() Reader {
	return Reader{Dir: filepath.Dir(s.Logs.file.path), live: s.Archive}
}

// A Reader reads a folder's files, whether a controller runs or not.
type Reader struct {
	Dir  string
	live *Archive
}

// An UnknownError names a log or a tag of which nothing is stored.
type UnknownError string

func (e UnknownError) Error() string { return string(e) }

// seconds is how times leave the package.
func seconds(ms int64) float64 { return float64(ms) / 1e3 }

// typed undoes what SQLite does to a truth value.
func typed(v any, typ string) any {
	if n, ok := v.(int64); ok && typ == "bool" {
		return n == 1
	}
	return v
}
