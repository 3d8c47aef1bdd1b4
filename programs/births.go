package programs

import (
	"strings"

	"takt/programs/internal/lua"
)

// A birth is what loading the source has shown about one object. The finished objects alone cannot
// tell "saw = motor()", which names a motor, from "last = m" or "now = find(2)", which refer to one.
type birth struct {
	number   int        // counts up
	names    []string   // the variables and fields that got it from the statement that made it
	handedOn bool       // a parameter or a short-lived local has passed it to some other name
	place    *lua.Table // the table that got it from that statement, under a key that is no name
	traits   traits     // of the calls and loops in which it was made
}

// births is a lua.Witness for a program's file level.
type births struct {
	next    lua.Observer // may be nil
	objects map[any]*birth
	slots   map[slot]traits // for a number or a text in a list
	derived map[slot]bool   // fields that a function has worked out, such as a running number
	began   []int           // by depth of call, how many objects there were when its statement began

	holds      map[string]any // by name of a variable or field, the object that it got, or several
	assigned   map[slot]bool
	reassigned map[string]bool // names that got one object after another
}

type (
	slot struct {
		table *lua.Table // nil for a variable
		key   any
	}
	several struct{}
)

func newBirths(globals *lua.Table) *births {
	b := &births{
		objects: map[any]*birth{}, slots: map[slot]traits{}, derived: map[slot]bool{},
		holds: map[string]any{}, assigned: map[slot]bool{}, reassigned: map[string]bool{},
	}
	b.addBuiltins(globals)
	return b
}

func (b *births) addBuiltins(library *lua.Table) {
	for key, v := range library.Pairs() {
		name, _ := key.Text()
		if known := b.objects[v.Plain()]; known != nil {
			known.names = append(known.names, name)
		} else if b.objects[v.Plain()] = (&birth{names: []string{name}}); v.Table() != nil {
			b.addBuiltins(v.Table())
		}
	}
}

func (b *births) before(next lua.Observer) lua.Witness {
	b.next = next
	return b
}

func (b *births) Statement(at lua.Place) {
	for len(b.began) <= at.Depth {
		b.began = append(b.began, len(b.objects))
	}
	b.began = append(b.began[:at.Depth], len(b.objects))
	if b.next != nil {
		b.next.Statement(at)
	}
}

func (b *births) Access(at lua.Place, a lua.Access) {
	if a.Write && !isScalar(a.Value) && !strings.ContainsAny(a.Name, ".[") {
		b.name(at, a.Name, a.Value)
		if !a.Declares {
			b.assign(nil, a.Name)
		}
	}
	if b.next != nil {
		b.next.Access(at, a)
	}
}

func (b *births) Made(at lua.Place, v lua.Value) {
	if !isScalar(v) && b.objects[v.Plain()] == nil {
		b.objects[v.Plain()] = &birth{number: len(b.objects), traits: circumstances(at)}
	}
}

func (b *births) Stored(at lua.Place, t *lua.Table, key, v lua.Value) {
	name, isName := key.Text()
	isFresh := !isScalar(v) && b.isFresh(at, v)
	switch {
	case isName && !isScalar(v):
		b.name(at, name, v)
		b.assign(t, name)
	case isFresh:
		b.objects[v.Plain()].place = t
	case isScalar(v) && key.Kind() == lua.NumberKind && len(b.slots) < mostSlots:
		b.slots[slot{t, key.Plain()}] = circumstances(at)
	}
	if isName && !isFresh && !at.IsFileLevel() && !isGiven(at, v) {
		b.derived[slot{t, name}] = true
	}
}

// isFresh reports whether the statement in progress has made an object.
func (b *births) isFresh(at lua.Place, v lua.Value) bool {
	b.Made(at, v)
	return at.Depth < len(b.began) && b.objects[v.Plain()].number >= b.began[at.Depth]
}

// isGiven reports whether a value was passed to a call in progress. A number could be equal by chance.
func isGiven(at lua.Place, v lua.Value) bool {
	if v.Kind() == lua.NumberKind {
		return false
	}
	for _, given := range at.Circumstances() {
		if given.Equal(v) {
			return true
		}
	}
	return false
}

// mostSlots bounds the work for a large table of figures.
const mostSlots = 10_000

func (b *births) name(at lua.Place, name string, v lua.Value) {
	if b.isFresh(at, v) {
		born := b.objects[v.Plain()]
		born.names = append(born.names, name)
	} else if isGiven(at, v) {
		b.objects[v.Plain()].handedOn = true
	}
	if held := b.holds[name]; held == nil {
		b.holds[name] = v.Plain()
	} else if held != v.Plain() {
		b.holds[name] = several{}
	}
}

func (b *births) assign(t *lua.Table, name string) {
	if b.assigned[slot{t, name}] {
		b.reassigned[name] = true
	}
	b.assigned[slot{t, name}] = true
}

// circumstances notes the plain values of the locals, and of the first fields of those that are tables.
func circumstances(at lua.Place) (all traits) {
	const mostLocals, mostFields = 24, 8
	locals := 0
	for c, v := range at.Circumstances() {
		label := "(" + c.Name
		if c.IsIndex {
			label = indexLabel + c.Name
		}
		if all.add(label, v); v.Table() != nil {
			fields := 0
			for key, field := range v.Table().Pairs() {
				if fields++; fields > mostFields {
					break
				}
				if name, isName := key.Text(); isName {
					all.add(label+"."+name, field)
				}
			}
		}
		if locals++; locals == mostLocals {
			break
		}
	}
	return all
}
