package panel

import (
	"cmp"
	"fmt"
	"strings"

	"takt/scan"
)

const variable = "variable"

// find describes a tag, a signal or a program's variable. The tag is nil for a variable.
func (r *reader) find(name string) (Point, *scan.Tag, error) {
	if id, ok := r.Layout.Lookup(name); ok {
		t := r.Layout.Tag(id).Called(name)
		return describe(name, t), t, nil
	}
	owner, _, _ := strings.Cut(name, ".")
	_, notVariable := r.Programs.Watch(name)
	switch err := r.names.Check(name); {
	case notVariable == nil:
		return Point{Name: name, Label: name, Kind: variable}, nil, nil
	case err == nil:
		return Point{}, nil, fmt.Errorf("%s is a group of tags; name one of them, or show them in a table", name)
	case r.Programs.Has(owner) && r.names.Check(owner) != nil:
		return Point{}, nil, notVariable
	default:
		return Point{}, nil, err
	}
}

// findValue is find for what is to be shown.
func (r *reader) findValue(name string) (Point, error) {
	p, t, err := r.find(name)
	if t != nil && t.Kind == scan.CommandTag {
		err = fmt.Errorf("%s is a command, and has no value; use a button", name)
	}
	return p, err
}

func describe(name string, t *scan.Tag) Point {
	p := Point{Name: name, Label: labelOf(name), Kind: t.Kind.String(), Type: t.Type.String(), Unit: t.Unit, Choices: t.Choices, Help: t.Help}
	if t.HasRange() && t.Min > -scan.MaxInt {
		p.Min = new(t.Min)
	}
	if t.HasRange() && t.Max < scan.MaxInt {
		p.Max = new(t.Max)
	}
	return p
}

func labelOf(name string) string { return strings.TrimPrefix(name, "mem.") }

// check explains why the point is of none of the types, or returns nil. A variable may be of any.
func (p Point) check(user, wanted string, types ...scan.Type) error {
	for _, t := range types {
		if p.Type == t.String() || p.Kind == variable {
			return nil
		}
	}
	return fmt.Errorf("%s needs %s, and %s is of the type %s", user, wanted, p.Name, cmp.Or(p.Type, "command"))
}

func (p Point) checkNumber(user string) error { return p.check(user, "a number", scan.Int, scan.Real) }
