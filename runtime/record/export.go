package record

import (
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"strings"

	"takt/internal/diag"
	"takt/internal/sheet"
	"takt/runtime/project"
	"takt/scan"
)

// An Export writes tags and programs' variables as CSV, a row for each cycle.
// What is not good, or not there in some version, is left empty.
type Export struct {
	*csv.Writer
	patterns, names []string
	allNames        func() []string // of every version in the recording
}

// NewExport takes names, groups and patterns with *. Flush it at the end.
func NewExport(w io.Writer, patterns []string) *Export {
	return &Export{Writer: csv.NewWriter(w), patterns: patterns}
}

func (e *Export) begin(p *player) error {
	all := append(p.build.Layout.AllNames(), p.build.Set.Variables()...)
	for _, pattern := range e.patterns {
		before := len(e.names)
		if _, err := p.read(pattern); err == nil && !strings.Contains(pattern, "*") {
			e.names = append(e.names, pattern)
			continue
		}
		if e.add(pattern, all); len(e.names) == before {
			e.add(pattern, e.allNames())
		}
		if len(e.names) == before {
			return fmt.Errorf("the recording has no tag or variable %s%s", pattern, diag.Suggest(pattern, e.allNames()))
		}
	}
	return e.Write(sheet.Record(append([]string{"cycle", "time", "clock"}, e.names...)...))
}

func (e *Export) add(pattern string, names []string) {
	covers := scan.Matcher(pattern)
	for _, name := range names {
		if covers(name) {
			e.names = append(e.names, name)
		}
	}
}

// allNames reads the whole recording for the tags and variables of its versions. It passes over
// what is damaged or cannot be loaded, since the replay reports that if it gets there.
func (r *Recording) allNames() (names []string) {
	known := map[string]bool{}
	var last *version
	note := func(v *version) {
		if v == nil || last != nil && maps.Equal(v.Sources, last.Sources) {
			return
		}
		build, err := project.LoadEdition(v.Sources, nil, v.edition())
		if last = v; err != nil {
			return
		}
		for _, name := range append(build.Layout.AllNames(), build.Set.Variables()...) {
			if !known[name] {
				known[name], names = true, append(names, name)
			}
		}
	}
	for _, b := range r.blocks {
		if !b.isCheckpoint() {
			_ = b.eachCycle(func(c *cycle) error { note(c.reload); return nil })
		} else if c, err := b.checkpoint(); err == nil {
			note(&c.Version)
		}
	}
	return names
}

func (e *Export) row(c *cycle, p *player) error {
	if e == nil {
		return nil
	}
	if e.names == nil {
		if err := e.begin(p); err != nil {
			return err
		}
	}
	cells := []any{c.number, scan.Number(float64(c.Time) / 1e9), c.Clock.UTC().Format("2006-01-02T15:04:05.000Z")}
	for _, name := range e.names {
		v, _ := p.read(name)
		cells = append(cells, v)
	}
	return e.Write(sheet.Record(cells...))
}
