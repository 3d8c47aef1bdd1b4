package retain

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"

	"takt/internal/stored"
)

// A commit to the database costs three pages and two flushes, which wears a flash disk. So a running
// controller overwrites two small files beside it in turn. A power cut can tear only the one that is
// being written. Each holds a line with its format, a recentHeader, a snapshot and a checksum.
var (
	recentFormat   = stored.Format{Name: "retained-recent", Version: 1}
	recentSuffixes = [2]string{".1", ".2"}
)

// commitTime is how far the database alone may be behind.
const commitTime = 10 * time.Minute

type recentHeader struct {
	After  commit // any other commit outdates the file
	Number uint64 // counts the snapshots since
	Size   uint32
}

// files writes the snapshots of one run.
type files struct {
	path        string
	database    fs.FileInfo // nil while the next snapshot must go there
	last        recentHeader
	committedAt time.Time
}

func (f *files) write(snapshot []byte) error {
	if f.hasDatabase() && time.Since(f.committedAt) < commitTime && f.writeRecent(snapshot) == nil {
		return nil
	}
	return f.commit(snapshot)
}

// hasDatabase reports whether the last commit is still there. Without it, the two files count for nothing.
func (f *files) hasDatabase() bool {
	now, err := os.Stat(f.path)
	return err == nil && now.Mode().IsRegular() && os.SameFile(now, f.database)
}

// isBehind reports whether the database lacks the last snapshot.
func (f *files) isBehind() bool { return f.last.Number > 0 }

func (f *files) commit(snapshot []byte) error {
	if f.database = nil; !exists(f.path) {
		f.removeRecent() // a new database counts its commits from the start again
	}
	made, err := write(f.path, snapshot)
	if err != nil {
		return err
	}
	f.removeRecent()
	f.last, f.committedAt = recentHeader{After: made}, time.Now()
	f.database, _ = os.Stat(f.path) // without it, the next snapshot is a commit too
	return nil
}

func (f *files) removeRecent() {
	for _, suffix := range recentSuffixes {
		_ = os.Remove(f.path + suffix) // one that stays is outdated
	}
}

func (f *files) writeRecent(snapshot []byte) error {
	path := f.path + recentSuffixes[f.last.Number%2]
	f.last.Number, f.last.Size = f.last.Number+1, uint32(len(snapshot))
	data, _ := binary.Append([]byte(recentFormat.String()+"\n"), binary.LittleEndian, f.last)
	data = append(data, snapshot...)
	data = binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
	file, err := os.OpenFile(path, os.O_WRONLY|unix.O_DSYNC, 0)
	if errors.Is(err, fs.ErrNotExist) {
		return stored.Write(path, data) // whole or not at all, so that one of the two is always sound
	} else if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, file.Close())
}

// readRecent returns the latest snapshot after a commit, or nil if there is none.
func readRecent(path string, after commit) (snapshot []byte, _ error) {
	var latest uint64
	var damage error
	anySound := false
	for _, suffix := range recentSuffixes {
		data, err := os.ReadFile(path + suffix)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		h, content, err := parseRecent(data)
		if errors.Is(err, stored.ErrNewer) {
			return nil, err
		} else if err != nil {
			damage = fmt.Errorf("%s: %w", path+suffix, err)
		} else if anySound = true; h.After == after && h.Number > latest {
			latest, snapshot = h.Number, content
		}
	}
	if anySound {
		return snapshot, nil
	}
	return nil, damage
}

// parseRecent passes over what a longer snapshot has left at the end.
func parseRecent(data []byte) (h recentHeader, snapshot []byte, err error) {
	mark, rest, _ := bytes.Cut(data, []byte("\n"))
	if err := recentFormat.Check(string(mark)); err != nil {
		return h, nil, err
	}
	n, err := binary.Decode(rest, binary.LittleEndian, &h)
	if rest = rest[n:]; err != nil || int64(h.Size)+crc32.Size > int64(len(rest)) {
		return h, nil, errors.New("it is cut short")
	}
	snapshot, rest = rest[:h.Size], rest[h.Size:]
	if crc32.ChecksumIEEE(data[:len(data)-len(rest)]) != binary.LittleEndian.Uint32(rest) {
		return h, nil, errChecksum
	}
	return h, snapshot, nil
}
