package scan

import (
	"cmp"
	"iter"
	"slices"
)

// A Signal is another name for one tag, such as oil.temperature for meter.b.value.
// It has no place of its own in the image, and so shares the tag's writer, force and quality.
type Signal struct {
	Name, Tag string
	ByGroup   bool // the name comes from one that was given to a whole group or array
}

// signals are those of a layout.
type signals struct {
	list   []Signal
	byName map[string]ID
	byTag  map[ID][]string
}

// WithSignals returns a copy of a layout that has none yet. It passes over a signal whose tag is absent.
func (l *Layout) WithSignals(list []Signal) *Layout {
	if len(list) == 0 {
		return l
	}
	next := *l
	next.tags, next.signals = slices.Clone(l.tags), signals{byName: map[string]ID{}, byTag: map[ID][]string{}}
	for _, s := range list {
		if id, ok := l.byName[s.Tag]; ok {
			next.signals.list, next.signals.byName[s.Name] = append(next.signals.list, s), id
		}
	}
	for _, byGroup := range []bool{false, true} { // a name that was chosen for this very tag comes first
		for _, s := range next.signals.list {
			if id := l.byName[s.Tag]; s.ByGroup == byGroup {
				next.signals.byTag[id] = append(next.signals.byTag[id], s.Name)
				next.tags[id].Signal = cmp.Or(next.tags[id].Signal, s.Name)
			}
		}
	}
	return &next
}

// Lookup is Find for a name that a person gives, which may be a signal.
func (l *Layout) Lookup(name string) (ID, bool) {
	if id, ok := l.byName[name]; ok {
		return id, true
	}
	id, ok := l.signals.byName[name]
	return id, ok
}

// Signals returns all signals, as declared. The caller must not change them.
func (l *Layout) Signals() []Signal { return l.signals.list }

// SignalsOf returns a tag's other names, the chief one first. The caller must not change them.
func (l *Layout) SignalsOf(id ID) []string { return l.signals.byTag[id] }

// Named yields every name that Lookup takes: the tags' own, and then the signals.
func (l *Layout) Named() iter.Seq2[string, ID] {
	return func(yield func(string, ID) bool) {
		for _, id := range l.order {
			if !yield(l.tags[id].Name, id) {
				return
			}
		}
		for _, s := range l.signals.list {
			if !yield(s.Name, l.signals.byName[s.Name]) {
				return
			}
		}
	}
}

// AllNames is Names with the signals.
func (l *Layout) AllNames() []string {
	names := l.Names()
	for _, s := range l.signals.list {
		names = append(names, s.Name)
	}
	return names
}

// Label names a tag in a message, as in "oil.temperature (meter.b.value)".
func (t *Tag) Label() string {
	if t.Signal == "" {
		return t.Name
	}
	return t.Signal + " (" + t.Name + ")"
}

// Called returns the tag with the label for one of its names.
func (t *Tag) Called(name string) *Tag {
	if name == t.Name || name == t.Signal {
		return t
	}
	called := *t
	called.Signal = name
	return &called
}

// leaveMovedSignals makes safe what an operator has switched by a name that now stands for another output.
// Otherwise that name could not switch it off again.
func (e *Engine) leaveMovedSignals(before *Layout) {
	if before == e.layout {
		return
	}
	for _, s := range before.signals.list {
		was := before.signals.byName[s.Name]
		if now, stays := e.layout.signals.byName[s.Name]; !stays || now == was || !e.layout.Has(was) {
			continue
		}
		if slot := &e.slots[was]; e.layout.Tag(was).Kind == OutputTag && slot.owner == nil && slot.wanted.IsSet() && slot.wanted != e.safeValue(was) {
			e.makeSafe(was)
			e.noteWiring("%s went safe, since %s now names another tag", s.Tag, s.Name)
		}
	}
}
