package panel

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// This file has the tiles that show an array.

// elements returns the names of an array's elements, or nil for any other name.
func (r *reader) elements(name string) (names []string) {
	for _, part := range r.names.Members(name) {
		if _, isIndex := scan.IndexOf(part); isIndex {
			names = append(names, name+part)
		}
	}
	return names
}

// fields returns the end of each name in a record, such as .kg[2]. A single value has one, which is empty.
func (r *reader) fields(name string) (ends []string) {
	if _, isTag := r.Layout.Lookup(name); isTag {
		return []string{""}
	}
	for _, part := range r.names.Members(name) {
		member := scan.JoinName(name, part)
		for _, end := range r.fields(member) {
			ends = append(ends, member[len(name):]+end)
		}
	}
	return ends
}

// tag returns nil for a name that is none.
func (r *reader) tag(name string) *scan.Tag {
	if id, ok := r.Layout.Lookup(name); ok {
		return r.Layout.Tag(id).Called(name)
	}
	return nil
}

func (r *reader) countCells(name string, cells int) error {
	if r.cells += cells; cells > maxCells {
		return fmt.Errorf("%s has %d values, and a tile shows up to %d; take a part of it", name, cells, maxCells)
	} else if r.cells > maxTotal {
		return fmt.Errorf("the tables and plots have more than %d values in all; show fewer", maxTotal)
	}
	return nil
}

func (t *tileReader) table() {
	editable := !t.keys.Get("editable").Exists() || t.keys.Get("editable").Bool()
	name, ok := t.subject.Text()
	name = strings.TrimSpace(name)
	if t.readDecimals(); !ok || !passes(t.subject, t.names.Check(name)) {
		return
	}
	records := t.elements(name)
	if records == nil {
		records = []string{name}
	}
	all := t.fields(records[0])
	if t.tag(name) != nil || len(all) == 0 {
		t.subject.Errorf("a table needs an array or a record, which %s is not; use value or input", name)
		return
	}
	fields := chosen(all, t.keys.Get("columns"))
	if !passes(t.subject, t.countCells(name, len(records)*len(fields))) || !passes(t.subject, t.fillTable(&t.Tile, name, records, fields)) {
		return
	}
	t.readLabels(t.Columns, "columns")
	for i := range t.Columns {
		t.Columns[i].Editable = editable && t.offerColumn(i)
	}
}

// chosen returns the fields that the key columns names. A field that is an array stands for all its elements.
func chosen(fields []string, columns conf.Node) (kept []string) {
	if !columns.Exists() {
		return fields
	}
	var names []string
	for _, field := range fields {
		names = append(names, strings.TrimPrefix(field, "."))
	}
	before := columns.Problems()
	for _, n := range oneOrMore(columns) {
		column, ok := n.Text()
		covered := func(name string) bool { return name == column || scan.Within(name, column) }
		if ok && !slices.ContainsFunc(names, covered) {
			n.Errorf("the table has no column %q%s", column, diag.SuggestOrList(column, names))
		}
		for i, name := range names {
			if covered(name) && !slices.Contains(kept, fields[i]) {
				kept = append(kept, fields[i])
			}
		}
	}
	if kept == nil && columns.Problems() == before {
		columns.Errorf("columns is empty; list some fields, or leave the key out to show all")
	}
	return kept
}

func (r *reader) fillTable(t *Tile, name string, records, fields []string) error {
	t.Label = labelOf(name)
	t.Tag = &Point{Name: name, Label: t.Label}
	for i, record := range records {
		row := Row{Label: strconv.Itoa(i + 1)}
		for j, field := range fields {
			cell, first := r.tag(record+field), r.tag(records[0]+field)
			if cell == nil || cell.Type != first.Type || cell.Unit != first.Unit {
				return fmt.Errorf("the rows of a table must be alike, and %s differs from %s", record+field, records[0]+field)
			}
			if row.Tags = append(row.Tags, record+field); i == 0 {
				t.Columns = append(t.Columns, describe(strings.TrimPrefix(field, "."), cell))
				t.Columns[j].Label = cmp.Or(t.Columns[j].Name, "Value")
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return nil
}

// offerColumn reports whether it did. Switching an output takes a tile that names it.
func (t *tileReader) offerColumn(column int) bool {
	var cells []*scan.Tag
	for _, row := range t.Rows {
		cell := t.tag(row.Tags[column])
		if cells = append(cells, cell); cell.Kind == scan.OutputTag || cell.CheckWritable() != nil {
			return false
		}
	}
	for _, cell := range cells {
		t.offer(cell, offer{})
	}
	return true
}

func (t *tileReader) plot() {
	t.Limits, t.Range = t.span(limits), t.span(scale)
	t.Y, t.X = t.series(t.subject), t.series(t.keys.Need("against", "mem.travel"))
	if count := t.keys.Get("count"); count.Exists() {
		if t.Count = t.shown(count); t.Count != nil {
			passes(count, t.Count.checkNumber("count"))
		}
	}
	if t.X == nil || t.Y == nil {
		return
	}
	if t.Label = t.Y.Label; len(t.X.Tags) != len(t.Y.Tags) {
		t.subject.Errorf("%s has %d elements and %s has %d; a plot needs the same number in both", t.Y.Name, len(t.Y.Tags), t.X.Name, len(t.X.Tags))
	}
}

func (r *reader) series(n conf.Node) *Series {
	name, ok := n.Text()
	if !ok {
		return nil
	}
	s, err := r.findSeries(strings.TrimSpace(name))
	if !passes(n, err) {
		return nil
	}
	return s
}

func (r *reader) findSeries(name string) (*Series, error) {
	array, field, _ := strings.Cut(name, "[*]")
	if err := r.names.Check(array); err != nil {
		return nil, err
	}
	s := &Series{Name: name, Label: labelOf(array + field)}
	for _, element := range r.elements(array) {
		if r.tag(element+field) == nil && r.names.Check(element+field) == nil {
			return nil, fmt.Errorf(`%s has records; name one field, as in "%s[*]%s"`, array, array, cmp.Or(append(r.fields(element), "")...))
		}
		p, err := r.findValue(element + field)
		if err = cmp.Or(err, p.checkNumber("a plot")); err != nil {
			return nil, err
		}
		s.Tags, s.Unit = append(s.Tags, p.Name), p.Unit
	}
	if s.Tags == nil {
		return nil, errors.New("a plot needs an array, which " + array + " is not; a trend shows one value over time")
	}
	return s, r.countCells(name, len(s.Tags))
}
