package retain

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"takt/internal/stored"
	"takt/runtime/journal"
	"takt/scan"
)

// OpenCopy is Open for a simulation, which only ever reads the real machine's file. Its own file
// starts as a copy of that, and is copied afresh whenever the real one has changed.
func OpenCopy(path, original string, j *journal.Journal) *Store {
	copied, err := refresh(path, original)
	if err != nil {
		j.Event(scan.Event{Kind: scan.Warning, Source: "retain", Message: "the simulation cannot copy the real machine's retained memory: " + err.Error()})
	} else if copied {
		j.Event(scan.Event{Kind: scan.Info, Source: "retain", Message: "the simulation starts with a copy of the real machine's retained memory"})
	}
	return Open(path, j)
}

func refresh(path, original string) (copied bool, err error) {
	if err := stored.MakeDir(filepath.Dir(path)); err != nil || !exists(original) {
		return false, err
	}
	contents, err := readFiles(original)
	if err != nil {
		return false, err
	}
	origin, digest := path+".origin", fmt.Sprintf("%x\n", sha256.Sum256(fmt.Appendf(nil, "%x", contents))) // a clock may jump
	if last, _ := os.ReadFile(origin); string(last) == digest && exists(path) {
		return false, nil
	}
	for _, suffix := range append(recentSuffixes[:], lostSuffix) {
		_ = os.Remove(path + suffix) // it was about the copy before
	}
	for suffix, data := range contents {
		if err := stored.Write(path+suffix, data); err != nil {
			return false, err
		}
	}
	return true, stored.Write(origin, []byte(digest))
}

// readFiles returns the database and the files beside it, by suffix.
func readFiles(path string) (map[string][]byte, error) {
	contents := map[string][]byte{}
	for _, suffix := range append(recentSuffixes[:], "") {
		if data, err := os.ReadFile(path + suffix); err == nil {
			contents[suffix] = data
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return contents, nil
}
