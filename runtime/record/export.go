package record

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"takt/internal/diag"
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
	return e.Write(append([]string{"cycle", "time", "clock"}, e.names...))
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
	cells := []string{strconv.FormatUint(c.number, 10), scan.Number(float64(c.Time) / 1e9).String(), c.Clock.UTC().Format("2006-01-02T15:04:05.000Z")}
	for _, name := range e.names {
		v, _ := p.read(name)
		cells = append(cells, cell(v))
	}
	return e.Write(cells)
}

// cell keeps a spreadsheet from taking a text for a formula.
func cell(v scan.Value) string {
	switch text := v.Text(); {
	case !v.IsSet():
		return ""
	case text != "" && strings.ContainsAny(text[:1], "=+-@\t\r"):
		return "'" + text
	}
	return v.String()
}
