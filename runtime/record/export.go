package record

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"takt/internal/diag"
	"takt/internal/sheet"
	"takt/scan"
)

// An Export writes tags and programs' variables as CSV, a row for each cycle.
// What is not good, or not there in some version, is left empty.
type Export struct {
	*csv.Writer
	patterns, names []string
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
		covers := scan.Matcher(pattern)
		for _, name := range all {
			if covers(name) {
				e.names = append(e.names, name)
			}
		}
		if len(e.names) == before {
			return fmt.Errorf("the recording has no tag or variable %s%s", pattern, diag.Suggest(pattern, all))
		}
	}
	return e.Write(sheet.Record(append([]string{"cycle", "time", "clock"}, e.names...)...))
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
