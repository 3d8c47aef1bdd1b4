package programs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"takt/programs/internal/lua"
)

// traits are what the source says about an entry of a list: its constant fields, and the values of
// the calls and loops that made it. A value is a figure (a number or a bool) or a word (a string).
type traits map[string]any

const (
	indexLabel = "(for " // begins the label of a loop's first variable
	pinLabel   = "<pin>" // is in that of a block's parameter
)

// add takes a plain value or a group of tags. The first value of a label stays.
func (t *traits) add(label string, v lua.Value) {
	switch n := nodeOf(v); {
	case n != nil:
		t.set(label, "tags "+n.name)
	case isScalar(v) && !v.IsNil():
		t.set(label, v.Plain())
	}
}

func (t *traits) set(label string, value any) {
	if *t == nil {
		*t = traits{}
	}
	if (*t)[label] == nil {
		(*t)[label] = value
	}
}

func isWord(value any) bool {
	_, ok := value.(string)
	return ok
}

// signature is equal for traits that agree in all that counts.
func (t traits) signature(counts func(label string, value any) bool) string {
	var b strings.Builder
	for _, label := range slices.Sorted(maps.Keys(t)) {
		if counts(label, t[label]) {
			fmt.Fprintf(&b, "%q=%#v ", label, t[label])
		}
	}
	return b.String()
}

// contradict reports whether the two have different words for the same thing.
func (t traits) contradict(other traits) bool {
	for label, value := range t {
		if isWord(value) && isWord(other[label]) && value != other[label] {
			return true
		}
	}
	return false
}

// A survey gathers the traits of one entry.
type survey struct {
	*snapshot
	traits
	code func(*lua.Proto) string
	met  map[*node]bool
}

func (s *survey) value(label string, v any, depth int) {
	const deepest, most = 6, 200
	n := s.byObject[v]
	if n == nil {
		s.traits.add(label, valueOf(v))
		return
	}
	if depth > deepest || len(s.traits) > most || s.met[n] {
		return
	}
	s.met[n] = true
	if fn, ok := v.(*lua.Function); ok && fn.Proto != nil {
		s.set(label, s.code(fn.Proto))
	} else if u, ok := v.(*lua.Userdata); ok {
		s.set(label, blockOf(u).Kind.Name)
	}
	for _, f := range n.fields {
		if !isObject(f.key) && !s.derived[slot{valueOf(v).Table(), f.key}] {
			s.field(label, n, f, depth)
		}
	}
}

// field follows only what belongs to the entry. Of a thing with a name of its own, it notes that name.
func (s *survey) field(label string, n *node, f field, depth int) {
	if i, isPin := f.key.(pinIndex); isPin && !n.isKnownBy(i) {
		return
	} else if isPin {
		label += pinLabel + blockOf(n.object).Pins[i].Name
	} else {
		label = appendKey(label, f.key)
	}
	switch to := s.byObject[f.value]; {
	case to != nil && to.titled && (!n.titled || to.holder != n):
		s.set(label, "called "+to.path())
	case to == nil || to.referrers == 1 || s.isNaming(link{n, to, f.key}):
		s.value(label, f.value, depth+1)
	}
}

// isKnownBy reports whether a block's pin is a trait. An alarm is known by its id, or else by its message,
// and never by its severity.
func (n *node) isKnownBy(pin pinIndex) bool {
	b := blockOf(n.object)
	if b.Kind.Name != "alarm" {
		return true
	}
	hasID := slices.ContainsFunc(n.fields, func(f field) bool { return b.Pins[f.key.(pinIndex)].Name == "id" && f.value != "" })
	switch b.Pins[pin].Name {
	case "id":
		return hasID
	case "message":
		return !hasID
	}
	return b.Pins[pin].Name != "severity"
}
