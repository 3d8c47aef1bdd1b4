package scan

import (
	"iter"
	"slices"
)

// An ID is a tag's place in the image. It stays the same across reloads.
type ID int32

// The tags that come with every cycle.
const (
	TimeTag ID = iota
	CycleTag
	FirstScanTag
	ClockTag
)

var systemTags = []Tag{
	TimeTag:      {Name: "sys.time", Type: Real, Unit: "s", Help: "Time since the controller started; never jumps"},
	CycleTag:     {Name: "sys.cycle", Type: Int, Help: "Number of this cycle, from 1"},
	FirstScanTag: {Name: "sys.first_scan", Type: Bool, Help: "True in a program's first scan after a start or a reset"},
	ClockTag:     {Name: "sys.clock", Type: Real, Unit: "s", Help: "Wall clock, since 1970 UTC; may jump"},
}

// A Layout is the set of tags. It never changes; a reload brings a new one.
type Layout struct {
	tags     []Tag // by ID; a tag that a reload removed has no name
	order    []ID  // as declared
	retained []ID
	byName   map[string]ID
	signals  signals
	bounds   []bounds // by ID; compact, because every write of a number looks here

	edited          []ID // tags that are new, or whose initial value, safe value, choices or range differ from the layout before
	unwired         []ID // the devices' tags of the layout before that are gone
	narrowed        []ID // those that stay, with another range
	rewired         bool // a device's tag has come or gone
	sameNames       bool
	sameButPrograms bool
	hasSafeMemory   bool
}

// NewLayout returns the system tags and the given ones, whose names must be unique.
func NewLayout(tags []Tag) *Layout { return new(Layout).Next(tags) }

// Next returns the layout that follows this one. A tag keeps its ID unless its type or its place in a device changes.
func (l *Layout) Next(tags []Tag) *Layout {
	next := &Layout{tags: make([]Tag, len(l.tags), max(len(l.tags), len(systemTags)+len(tags))), byName: make(map[string]ID, len(tags))}
	for _, t := range slices.Concat(systemTags, tags) {
		id, existed := l.byName[t.Name]
		if existed = existed && l.tags[id].isSameAs(&t); !existed {
			id = ID(len(next.tags))
			next.tags = append(next.tags, Tag{})
		}
		if !existed || !sameValues(&l.tags[id], &t) {
			next.edited = append(next.edited, id)
		}
		next.tags[id], next.byName[t.Name] = t, id
		if next.order = append(next.order, id); t.Retain {
			next.retained = append(next.retained, id)
		}
	}
	next.bounds = make([]bounds, len(next.tags))
	for id := range next.tags {
		t := &next.tags[id]
		next.bounds[id], next.hasSafeMemory = boundsOf(t), next.hasSafeMemory || t.isSafeMemory()
	}
	next.noteRewiring(l)
	next.sameNames = len(next.tags) == len(l.tags) && len(next.order) == len(l.order)
	next.sameButPrograms = l.covers(next) && next.covers(l)
	return next
}

func sameValues(a, b *Tag) bool {
	return a.Initial == b.Initial && a.Safe == b.Safe && a.SafeHold == b.SafeHold && slices.Equal(a.Choices, b.Choices) &&
		(a.Kind != MemoryTag || a.Min == b.Min && a.Max == b.Max)
}

// covers reports whether the layout has all tags of the one before or after it, but for those of programs.
func (l *Layout) covers(other *Layout) bool {
	return !slices.ContainsFunc(other.order, func(id ID) bool {
		return (int(id) >= len(l.tags) || l.tags[id].Name == "") && !other.tags[id].IsRunningTag()
	})
}

// SameButPrograms is SameNames, but passes over the tags that come and go with the programs.
func (l *Layout) SameButPrograms() bool { return l.sameButPrograms }

// SameNames reports whether every name means what it meant in the layout before.
func (l *Layout) SameNames() bool { return l.sameNames }

// Retained returns the memory that outlives a restart.
func (l *Layout) Retained() []ID { return l.retained }

// Len returns one more than the highest ID.
func (l *Layout) Len() int { return len(l.tags) }

// Tag returns the description of a tag. The caller must not change it.
func (l *Layout) Tag(id ID) *Tag { return &l.tags[id] }

// Find looks a tag up by name.
func (l *Layout) Find(name string) (ID, bool) {
	id, ok := l.byName[name]
	return id, ok
}

// All yields the tags in the order of their declaration.
func (l *Layout) All() iter.Seq2[ID, *Tag] {
	return func(yield func(ID, *Tag) bool) {
		for _, id := range l.order {
			if !yield(id, &l.tags[id]) {
				return
			}
		}
	}
}

// Names returns the names of all tags.
func (l *Layout) Names() []string {
	names := make([]string, 0, len(l.order))
	for _, t := range l.All() {
		names = append(names, t.Name)
	}
	return names
}
