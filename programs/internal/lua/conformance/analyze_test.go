package conformance

import (
	"errors"

	"takt/programs/internal/lint"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// analyze takes a source through the checker's analysis, with the tags T.a and T.g.a.
func analyze(source string) {
	syntax, err := compile.Parse("test.lua", source)
	if err != nil {
		return
	}
	tags := &group{members: []lint.Tag{&group{"T", []lint.Tag{&group{name: "a"}, &group{"g", []lint.Tag{&group{name: "a"}}}}}}}
	p := lint.Read([]lint.File{{Name: "test.lua", Syntax: syntax}}, tags)
	p.MayAssign()
	p.Warnings()
	p.Shape()
}

// A group with no members is an output.
type group struct {
	name    string
	members []lint.Tag
}

func (g *group) Name() string         { return g.name }
func (g *group) Members() []lint.Tag  { return append([]lint.Tag(nil), g.members...) }
func (g *group) Missing(string) error { return errors.New("unknown tag") }

func (g *group) Definition() *scan.Tag {
	if g.members != nil {
		return nil
	}
	return &scan.Tag{Name: g.name, Kind: scan.OutputTag, Type: scan.Bool}
}

func (g *group) Member(name string) lint.Tag {
	for _, m := range g.members {
		if m.Name() == name {
			return m
		}
	}
	return nil
}

func (g *group) Writable() error { return nil }
