package publish

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"

	"takt/internal/stored"
	"takt/runtime/datadir"
)

const ledgerName = "published.json"

var ledgerFormat = stored.Format{Name: "published", Version: 1}

type ledgerFile struct {
	Format string              `json:"format"`
	Tags   map[string][]string `json:"tags"` // by the broker's address and the prefix
}

// A ledger remembers across runs for which tags a broker may hold a retained message.
// Asking the broker instead would take the right to subscribe.
type ledger struct {
	dir     datadir.Dir // empty where nothing is stored
	key     string
	file    ledgerFile
	names   map[string]bool
	isDirty bool
}

// openLedger returns a ledger even with an error. One that cannot be read starts empty.
func openLedger(dir datadir.Dir, key string) (l *ledger, err error) {
	l = &ledger{dir: dir, key: key, names: map[string]bool{}}
	if l.file, err = readLedger(dir); err != nil {
		l.file, err = ledgerFile{}, fmt.Errorf("%s cannot be read, so the topics of tags that are gone may stay on the broker: %w", dir.Path(ledgerName), err)
	}
	if errors.Is(err, stored.ErrNewer) {
		l.dir = ""
	}
	for _, name := range l.file.Tags[key] {
		l.names[name] = true
	}
	return l, err
}

func readLedger(dir datadir.Dir) (file ledgerFile, err error) {
	if dir == "" {
		return file, nil
	}
	data, err := os.ReadFile(dir.Path(ledgerName))
	if errors.Is(err, fs.ErrNotExist) {
		return file, nil
	} else if err != nil {
		return file, err
	}
	err = json.Unmarshal(data, &file)
	if wrong := ledgerFormat.Check(file.Format); wrong != nil {
		return file, wrong
	}
	return file, err
}

func (l *ledger) note(name string, isHeld bool) {
	if l.isDirty = l.isDirty || l.names[name] != isHeld; isHeld {
		l.names[name] = true
	} else {
		delete(l.names, name)
	}
}

func (l *ledger) list() []string { return slices.Sorted(maps.Keys(l.names)) }

// save does nothing unless something has changed since the last attempt.
func (l *ledger) save() error {
	if !l.isDirty || l.dir == "" {
		return nil
	}
	tags := map[string][]string{}
	maps.Copy(tags, l.file.Tags)
	tags[l.key], l.isDirty = l.list(), false
	data, _ := json.Marshal(ledgerFile{ledgerFormat.String(), tags}) // plain data
	if err := l.dir.Write(ledgerName, data); err != nil {
		return fmt.Errorf("the list of published tags cannot be stored: %w", err)
	}
	return nil
}
