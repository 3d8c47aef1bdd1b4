package project

import (
	"time"

	"takt/internal/conf"
	"takt/scan"
)

const (
	maxArchived = 10_000
	day         = 24 * time.Hour
)

// An Archive says which tags are kept over time. It has none if the project has no archive.
type Archive struct {
	Tags  []Archived
	Every time.Duration // between two samples
	Flush time.Duration // between two writes to the disk
	Bounds
}

// Archived is a tag under the name that the archive gives it, which may be a signal.
type Archived struct {
	Name, Tag string
	Type      scan.Type
	Unit      string
}

// Bounds limit stored data by its age and its size in bytes.
type Bounds struct {
	Keep time.Duration
	Size int64
}

func readBounds(keys conf.Fields, keep time.Duration) Bounds {
	return Bounds{keys.Get("keep").Age(keep, time.Minute, 36_500*day), keys.Get("size").Size(1<<30, 1, 1<<20)}
}

func (p *Project) readArchive(section conf.Node, tags []scan.Tag) {
	keys, a := section.Fields().Allow("tags", "every", "keep", "size", "flush"), &p.Archive
	a.Every = keys.Get("every").Duration(time.Second, max(p.Cycle, 10*time.Millisecond), time.Hour)
	a.Flush = keys.Get("flush").Duration(10*time.Second, time.Second, time.Hour)
	if a.Bounds = readBounds(keys, 90*day); !section.Exists() || p.incomplete {
		return
	}
	known, places := catalogue{p, scan.NewLayout(tags).WithSignals(p.Signals)}, map[string]int{}
	for _, item := range keys.Need("tags", `[oil.temperature, "mem.shift.*"]`).Items() {
		found, _ := known.match(item, func(t *scan.Tag) bool { return t.Kind != scan.CommandTag })
		for _, t := range found {
			place, listed := places[t.Name]
			switch {
			case t.Kind == scan.CommandTag:
				item.Errorf("%s is a command, and has no value", t.Label())
			case !listed:
				places[t.Name], a.Tags = len(a.Tags), append(a.Tags, Archived{t.as, t.Name, t.Type, t.Unit})
			case a.Tags[place].Name == t.Name: // a signal keeps its history when it moves to another tag
				a.Tags[place].Name = t.as
			}
		}
		if len(a.Tags) > maxArchived {
			item.Errorf("this makes %d archived tags, and the limit is %d", len(a.Tags), maxArchived)
			return
		}
	}
}

// ArchivedIDs returns the places of the archived tags in the layout.
func (b *Build) ArchivedIDs() []scan.ID {
	ids := make([]scan.ID, len(b.Archive.Tags))
	for i, t := range b.Archive.Tags {
		ids[i], _ = b.Layout.Find(t.Tag)
	}
	return ids
}
