package programs

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
	"takt/scan"
)

// fileLocal returns the last file-level local of that name, or nil.
func (p *Program) fileLocal(file, name string) (cell *lua.Cell) {
	chunk := p.main
	for _, module := range p.modules.chunks {
		if module.File == file {
			chunk = module
		}
	}
	for _, l := range chunk.Locals {
		if base, _, _ := strings.Cut(l.Name, "#"); base == name {
			cell = l.Cell
		}
	}
	return cell
}

// Has reports whether the set has a program of that name.
func (s *Set) Has(program string) bool { return s.find(program) != nil }

// Variables lists the file-level variables that can be watched, such as "press.strokes".
func (s *Set) Variables() []string {
	var names []string
	for _, p := range s.programs {
		for _, name := range p.variableNames() {
			names = append(names, p.Name+"."+name)
		}
	}
	return names
}

func (p *Program) variableNames() []string {
	var names []string
	for _, l := range p.main.Locals {
		if !isCode(p, l.Cell) && !strings.Contains(l.Name, "#") {
			names = append(names, l.Name)
		}
	}
	for _, f := range p.origin.globals.fields {
		if name, ok := f.key.(string); ok && p.usage.declared[name] > 0 && !isCode(p, f.value) {
			names = append(names, name)
		}
	}
	return names
}

// A Watch reads one variable, or a field of it, such as "press.settled.et" or "press.queue[1]".
type Watch struct {
	name    string
	program *Program
	cell    *lua.Cell // nil for a global
	keys    []lua.Value
	known   int // how many of the keys the source gives a value somewhere, and so may be nil
}

// Watch finds a variable. It can be called beside the scan.
func (s *Set) Watch(name string) (Watch, error) {
	parts := strings.FieldsFunc(name, func(r rune) bool { return r == '.' || r == '[' || r == ']' })
	if len(parts) < 2 || !s.Has(parts[0]) {
		return Watch{}, fmt.Errorf("%s is not a variable of a program", name)
	}
	p := s.find(parts[0])
	w := Watch{name: name, program: p, cell: p.fileLocal(p.File, parts[1])}
	shape := p.usage.shape
	if w.cell != nil {
		shape, parts = shape.Field(parts[1]), parts[1:]
	} else if !p.usage.assigned[parts[1]] {
		return Watch{}, fmt.Errorf("the program %s has no file-level variable %s%s", p.Name, parts[1], diag.SuggestOrList(parts[1], p.variableNames()))
	}
	for _, part := range parts[1:] {
		if n, err := strconv.Atoi(part); err == nil {
			w.keys, shape = append(w.keys, lua.Number(float64(n))), shape.Element()
		} else {
			w.keys, shape = append(w.keys, lua.String(part)), shape.Field(part)
		}
		if shape != nil {
			w.known++
		}
	}
	return w, nil
}

// Read returns the variable's value. Only the scan's goroutine may call it.
// A block gives its result, and what no tag could hold is described in a text.
func (w Watch) Read() (scan.Value, error) {
	v := w.program.vm.Globals.Value()
	if w.cell != nil {
		v = w.cell.Get()
	}
	for i, key := range w.keys {
		field, err := fieldOf(v, key, i < w.known)
		if err != nil {
			return scan.Value{}, fmt.Errorf("%s: %w", w.name, err)
		}
		v = field
	}
	return display(v), nil
}

// An AbsentError is for a field that does not exist. A test may ask for one, and gets nil.
type AbsentError struct{ error }

// fieldOf reads a field. One that is nil is an error, unless the source may give it a value.
func fieldOf(v, key lua.Value, known bool) (lua.Value, error) {
	name, _ := lua.ToText(key)
	switch t, b := v.Table(), blocks.Of(v); {
	case b != nil:
		if pin, ok := b.Field(name); ok {
			return pin.Get(), nil
		}
		return lua.Nil, fmt.Errorf("a %s block has no field %v%s", b.Kind.Name, name, diag.SuggestOrList(name, b.FieldNames()))
	case t != nil && (known || !t.Get(key).IsNil()):
		return t.Get(key), nil
	case t != nil:
		return lua.Nil, AbsentError{fmt.Errorf("the table has no field %v%s", name, diag.SuggestOrList(name, firstNames(t)))}
	case nodeOf(v) != nil:
		return lua.Nil, AbsentError{fmt.Errorf("this variable holds the tags of %s; read a tag by its own name", nodeOf(v).name)}
	case v.IsTrue() || !known:
		return lua.Nil, AbsentError{fmt.Errorf("there is no field %v, since the value before it is %s", name, describe(v))}
	}
	return lua.Nil, nil
}

// firstNames looks at the beginning of a table only, since the scan waits for it.
func firstNames(t *lua.Table) (names []string) {
	left := 30
	for key := range t.Pairs() {
		if name, ok := key.Text(); ok {
			names = append(names, name)
		}
		if left--; left == 0 {
			break
		}
	}
	return names
}

func display(v lua.Value) scan.Value {
	if b := blocks.Of(v); b != nil {
		v = b.Pins[slices.IndexFunc(b.Pins, func(p blocks.Pin) bool { return p.Role == blocks.Result })].Get()
	}
	if t := v.Table(); t != nil {
		return scan.TextValue(summarize(t))
	}
	value, ok := scalar(v)
	if !ok || !(math.Abs(value.Float()) <= math.MaxFloat64) {
		return scan.TextValue(describe(v))
	}
	if len(value.Text()) > scan.MaxText {
		return scan.TextValue(value.Text()[:scan.MaxText])
	}
	return value
}

// summarize shows the beginning of a table.
func summarize(t *lua.Table) string {
	const most = 10
	var items []string
	for k, v := range t.Pairs() {
		if len(items) == most {
			items = append(items, "...")
			break
		}
		if k.Is(float64(len(items) + 1)) {
			items = append(items, describe(v))
		} else {
			items = append(items, appendKey("", k.Plain())+" = "+describe(v))
		}
	}
	return "{" + strings.Join(items, ", ") + "}"
}
