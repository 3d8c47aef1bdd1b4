package project

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"takt/devices/model"
	"takt/internal/conf"
	"takt/internal/diag"
	"takt/runtime/internal/groups"
	"takt/scan"
)

// Limits on memory, far above real use.
const (
	maxCount     = 100_000
	maxTypeDepth = 8
)

var plainTypes = []string{"bool", "int", "real", "text", "enum"}

// declarations turn the entries under types and memory into plain tags, one for each value.
// A declaration that is wrong, or whose type is, gives none.
type declarations struct {
	types map[string]conf.Node
	done  map[string][]scan.Tag // the tags of each type, whose names begin with the type's
	open  []string              // the types that are being read, each inside the one before
	room  int                   // for further tags
}

func newDeclarations(types conf.Node) *declarations {
	d := &declarations{types: map[string]conf.Node{}, done: map[string][]scan.Tag{}, room: maxTags}
	entries := types.Entries()
	for _, n := range entries {
		if slices.Contains(plainTypes, strings.ToLower(n.Key)) {
			n.Errorf("%s is a built-in type; choose another name", n.Key)
		} else if n.CheckName() {
			d.types[n.Key] = n
		}
	}
	for _, n := range entries {
		if _, sound := d.types[n.Key]; sound {
			d.readType(n.Key, n)
		}
	}
	d.room = maxTags
	return d
}

// readType returns a type's tags. If it cannot be used there, it says so at the place of use.
func (d *declarations) readType(name string, use conf.Node) []scan.Tag {
	if tags, done := d.done[name]; done {
		return tags
	}
	if i := slices.Index(d.open, name); i >= 0 {
		use.Errorf("the type %s contains itself (%s has %[1]s); give this field another type", name, strings.Join(d.open[i:], " has "))
		return nil
	} else if len(d.open) == maxTypeDepth {
		use.Errorf("types are nested more than %d deep here; use fewer levels", maxTypeDepth)
		return nil
	}
	d.open = append(d.open, name)
	d.done[name] = d.readDefinition(d.types[name])
	d.open = d.open[:len(d.open)-1]
	return d.done[name]
}

// readDefinition reads a record, or a name for one declaration, as in percent: {type: real, min: 0, max: 100}.
func (d *declarations) readDefinition(n conf.Node) (tags []scan.Tag) {
	problems := n.Problems()
	if base := n.Fields().Get("type"); base.Exists() && !base.IsMap() {
		return d.read(n, n.Key)
	}
	complete := true
	for _, field := range entriesWithSoundNames(n, n.Key+".") {
		more := d.read(field, n.Key+"."+field.Key)
		tags, complete = append(tags, more...), complete && more != nil
	}
	if complete && n.Problems() == problems && tags == nil {
		n.Errorf("the type %s has no fields; give it some, as in {name: {type: text}}", n.Key)
	}
	if !complete {
		return nil
	}
	return tags
}

// read returns the tags of one declaration.
func (d *declarations) read(n conf.Node, name string) []scan.Tag {
	if !n.IsMap() && !n.IsList() && !n.IsEmpty() {
		n.Errorf("%s needs keys in braces, as in %[1]s: {type: %s}", n.Key, n.String())
		return nil
	}
	keys := n.Fields()
	if inner := n.Entries(); !keys.Get("type").Exists() && len(inner) > 0 && inner[0].IsMap() {
		n.Errorf("%s has no type; to make a group, write the name with a dot, as in %[1]s.%s: {type: int}", n.Key, inner[0].Key)
		return nil
	}
	keys.Allow("type", "count", "initial", "unit", "choices", "min", "max", "help", "retain", "safe")
	tags := d.repeat(d.element(keys), name, keys.Get("count"))
	retain := keys.Get("retain")
	if on := retain.Bool(); retain.Exists() {
		for i := range tags {
			tags[i].Retain = on
		}
	}
	if initial := keys.Get("initial"); initial.Exists() && tags != nil {
		groups.New(name, tags).Spread(initial, func(n conf.Node, t *scan.Tag) { t.Initial = value(n, t) })
	}
	if safe := keys.Get("safe"); safe.Exists() && tags != nil {
		groups.New(name, tags).Spread(safe, readMemorySafe)
	}
	return tags
}

// element returns the tags of one value of the declared type. Their names are only what follows that value's own.
func (d *declarations) element(keys conf.Fields) []scan.Tag {
	kind := keys.Get("type")
	name := strings.TrimSpace(kind.String())
	if _, own := d.types[name]; !own && name != "" && !slices.Contains(plainTypes, strings.ToLower(name)) {
		kind.Errorf("type cannot be %q%s", name, diag.SuggestOrList(name, slices.Concat(plainTypes, slices.Sorted(maps.Keys(d.types)))))
		return nil
	} else if !own {
		t := model.ReadTyped(keys)
		t.Kind = scan.MemoryTag
		readLimitsOf(&t, keys)
		return []scan.Tag{t}
	}
	for _, key := range []string{"unit", "choices", "min", "max"} {
		if keys.Get(key).Exists() {
			keys.Get(key).Errorf("%s belongs in the type %s, under types", key, name)
		}
	}
	tags, help := slices.Clone(d.readType(name, kind)), keys.Get("help").String()
	for i := range tags {
		t := &tags[i]
		if t.Name = strings.TrimPrefix(t.Name, name); strings.Contains(t.Name, ".") {
			t.Help = cmp.Or(t.Help, help) // a field knows best what it is
		} else {
			t.Help = cmp.Or(help, t.Help)
		}
	}
	return tags
}

// repeat names the tags of a value, or of each element of an array.
func (d *declarations) repeat(element []scan.Tag, name string, count conf.Node) (tags []scan.Tag) {
	times := 1
	if count.Exists() {
		times = count.Int(0, 1, maxCount)
	}
	if needed := times * len(element); needed > d.room {
		count.Errorf("%s makes %d tags, and a project has room for %d in all; make an array shorter", name, needed, maxTags)
		return nil
	}
	d.room -= times * len(element)
	for i := range times {
		own := name
		if count.Exists() {
			own = scan.Element(name, i+1)
		}
		for _, t := range element {
			t.Name = own + t.Name
			tags = append(tags, t)
		}
	}
	return tags
}

// readLimitsOf reads min and max. One alone leaves the other side open.
func readLimitsOf(t *scan.Tag, keys conf.Fields) {
	low, high := keys.Get("min"), keys.Get("max")
	if !low.Exists() && !high.Exists() {
		return
	}
	widest := map[scan.Type]float64{scan.Int: scan.MaxInt, scan.Real: math.MaxFloat64}[t.Type]
	from, to := low.Float(-widest), high.Float(widest)
	switch {
	case widest == 0:
		keys.Errorf("min and max limit a number, and %s is a %v", keys.Key, t.Type)
	case from >= to:
		keys.Errorf("min must be below max")
	case t.CheckType(scan.Number(from)) != nil || t.CheckType(scan.Number(to)) != nil:
		keys.Errorf("min and max of an int must be whole numbers; or give %s the type real", keys.Key)
	default:
		t.Min, t.Max = from, to
	}
}

// readMemorySafe takes the word hold as a value only if it is one of an enum's choices.
func readMemorySafe(n conf.Node, t *scan.Tag) {
	text, given := n.Text()
	t.Safe = scan.Value{}
	if t.SafeHold = strings.EqualFold(strings.TrimSpace(text), "hold") && !slices.Contains(t.Choices, "hold"); given && !t.SafeHold {
		t.Safe = value(n, t)
	}
}
