package record

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"takt/internal/stored"
)

const (
	extension  = ".takt"
	faultsDir  = "faults"
	faultShare = 4                // of the limit, for the stretches before faults
	faultRest  = 10 * time.Second // faults often come in a bunch, and the first tells most
)

// A flight is a folder of recordings, one for each checkpoint, of which the oldest are deleted.
type flight struct {
	dir     string
	limit   int64
	current *file
	keptAt  time.Time
}

// recordings returns a folder's, oldest first.
func recordings(dir string) (paths []string) {
	entries, _ := os.ReadDir(dir) // then it has none
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == extension {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths
}

// nextName goes by number, not by a clock that may jump.
func nextName(dir, suffix string) (string, error) {
	last := 0
	if paths := recordings(dir); paths != nil {
		number, _, _ := strings.Cut(strings.TrimSuffix(filepath.Base(paths[len(paths)-1]), extension), "-")
		last, _ = strconv.Atoi(number)
	}
	return filepath.Join(dir, fmt.Sprintf("%09d%s%s", last+1, suffix, extension)), stored.MakeDir(dir)
}

// prune deletes the oldest recordings beyond a size, but never the newest.
func prune(dir string, size int64) {
	paths := recordings(dir)
	for i, path := range slices.Backward(paths) {
		if info, err := os.Stat(path); err == nil {
			if size -= info.Size(); size < 0 && i < len(paths)-1 {
				_ = os.Remove(path) // if that fails, so will the next write
			}
		}
	}
}

func (f *flight) write(h header, block []byte) error {
	if !h.isCheckpoint() {
		return f.current.write(h, block)
	}
	_ = f.close()
	prune(f.dir, f.limit-f.limit/faultShare-f.limit/8-2*int64(len(block)))
	path, err := nextName(f.dir, "")
	if err != nil {
		return err
	}
	next, err := create(path)
	if err != nil {
		return err
	}
	if f.current, err = next, next.write(h, block); err != nil {
		_ = os.Remove(path)
	}
	return err
}

func (f *flight) close() (err error) {
	if f.current != nil {
		err, f.current = f.current.close(), nil
	}
	return err
}

// keep copies the last two recordings into one that the passing of time does not delete.
func (f *flight) keep(program string) (path string, err error) {
	if time.Since(f.keptAt) < faultRest {
		return "", nil
	}
	f.keptAt = time.Now()
	paths, joined := recordings(f.dir), []byte(firstLine)
	for _, path := range paths[max(len(paths)-2, 0):] {
		if r, err := Open(path); err == nil && len(r.Notes) == 0 && r.damage == nil { // an earlier run may have ended in a crash
			data, _ := os.ReadFile(path)
			_, blocks, _ := bytes.Cut(data, []byte("\n")) // the format, which may be an earlier one
			joined = append(joined, blocks...)
		}
	}
	dir := filepath.Join(f.dir, faultsDir)
	if path, err = nextName(dir, "-"+program); err != nil {
		return "", err
	}
	defer prune(dir, f.limit/faultShare)
	return path, stored.Write(path, joined)
}
