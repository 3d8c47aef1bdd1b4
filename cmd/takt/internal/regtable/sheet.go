package regtable

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"takt/internal/diag"
)

// A sheet is the rows under one header, however often that is repeated.
type sheet struct {
	*job
	header  record
	columns map[role][]int
	rows    []*row
	mark    *string // the decimal one, once it has been looked for
}

// A row is a record, and the tag that it becomes.
type row struct {
	record
	title string // the table that the title above it names
	why   string // it is left out

	label, name, help, unit string
	table, kind, order      string
	address, bit            int // bit is -1 for none
	span                    int // of an address that is a range
	form                    form
	scale                   float64
	writable                bool
}

func (r *row) leaveOut(format string, args ...any) {
	r.why = cmp.Or(r.why, fmt.Sprintf(format, args...))
}

func (r *row) at(column int) string {
	if column >= len(r.cells) || isBlank(r.cells[column]) {
		return ""
	}
	return r.cells[column]
}

func kept(rows []*row) []*row {
	return slices.DeleteFunc(slices.Clone(rows), func(r *row) bool { return r.why != "" })
}

// findSheets sorts the records into titles, headers and rows.
func (j *job) findSheets(text string) (sheets []*sheet, err error) {
	records, err := j.records(text)
	if err != nil {
		return nil, err
	}
	var current *sheet
	title := ""
	for _, r := range j.joinHeaders(records) {
		switch filled := r.filled(); {
		case j.isHeader(r):
			i := slices.IndexFunc(sheets, func(s *sheet) bool { return slices.Equal(s.header.cells, r.cells) })
			if i < 0 {
				i, sheets = len(sheets), append(sheets, &sheet{job: j, header: r, columns: map[role][]int{}})
			}
			current = sheets[i]
		case len(filled) == 1 && !isAddress(filled[0]):
			if title = tableOfTitle(filled[0]); title == "" && current != nil {
				current.rows = append(current.rows, &row{record: r, label: filled[0], why: "it has no address"})
			}
		case current != nil:
			current.rows = append(current.rows, &row{record: r, title: title, bit: -1, scale: 1})
		}
	}
	return sheets, j.checkChosen(sheets)
}

// checkChosen reports a column that the user has named, and no header has.
func (j *job) checkChosen(sheets []*sheet) error {
	if len(sheets) == 0 {
		return diag.List{{File: j.file, Message: "the header takes two rows, which cannot be joined; make it one row"}}
	}
	header := sheets[0].header
	for name, heading := range j.Columns {
		has := func(cell string) bool { return strings.EqualFold(tidy(heading), cell) }
		if !slices.ContainsFunc(sheets, func(s *sheet) bool { return slices.ContainsFunc(s.header.cells, has) }) {
			message := fmt.Sprintf("there is no column %q for --column %s%s", heading, name, diag.SuggestOrList(heading, header.filled()))
			return diag.List{{File: j.file, Line: header.line, Message: message}}
		}
	}
	return nil
}

func (s *sheet) read() {
	s.assignColumns()
	s.readTexts()
	s.leaveOutShifted()
	s.readAddresses()
	s.readTables()
	s.readForms()
	s.readOrders()
	s.readScales()
}

// assignColumns gives each role its columns. A column that the user has chosen stands alone.
func (s *sheet) assignColumns() {
	var unused []string
	for i, heading := range s.header.cells {
		r, chosen := s.roleOf(heading)
		if !chosen {
			r = s.roleByContent(i, r)
		}
		switch several := r == addressRole || r == helpRole || r == scaleRole; {
		case chosen, r != "" && !s.hasChosen(r) && (several || s.columns[r] == nil):
			s.columns[r] = append(s.columns[r], i)
		case heading != "" && s.share(i, func(string) bool { return true }) > 0:
			unused = append(unused, fmt.Sprintf("%q", heading))
		}
	}
	if unused != nil {
		s.note("These columns are not used: %s. If one changes the values, name it, as in --column scale=HEADING.", strings.Join(unused, ", "))
	}
}

func (s *sheet) hasChosen(wanted role) bool {
	return slices.ContainsFunc(s.header.cells, func(heading string) bool {
		r, chosen := s.roleOf(heading)
		return chosen && r == wanted
	})
}

// roleByContent settles the headings that makers use for several things, such as Type and Register.
func (s *sheet) roleByContent(column int, r role) role {
	isTable := func(cell string) bool { return tables.find(cell) != "" }
	switch {
	case (r == typeRole || r == functionRole) && s.share(column, isTable) > 0.5:
		return tableRole
	case r == typeRole && s.share(column, func(cell string) bool { return accesses.find(cell) != 0 }) > 0.5:
		return accessRole
	case r == tableRole && s.share(column, isType) > 0.5:
		return typeRole
	case r == functionRole && s.share(column, functionCodes.MatchString) < 0.5:
		return helpRole
	case r == addressRole && s.share(column, func(cell string) bool { return !isAddress(cell) }) > 0.9 && s.columns[nameRole] == nil &&
		!slices.ContainsFunc(s.header.cells, func(heading string) bool { return headings[term(heading)] == nameRole }):
		return nameRole
	}
	return r
}

// share returns which part of a column's filled cells passes a test.
func (s *sheet) share(column int, test func(cell string) bool) float64 {
	filled, passed := 0, 0
	for _, r := range kept(s.rows) {
		if cell := r.at(column); cell != "" {
			if filled++; test(cell) {
				passed++
			}
		}
	}
	return float64(passed) / float64(max(filled, 1))
}

// cell returns the first of a row's cells in a role that is not blank.
func (s *sheet) cell(r *row, wanted role) string {
	for _, column := range s.columns[wanted] {
		if cell := r.at(column); cell != "" {
			return cell
		}
	}
	return ""
}

var reserved = glossaryOf(map[bool]string{true: "reserved reserve reserviert unused notused spare frei nichtbelegt libre nonutilise reservado riservato"})

func (s *sheet) readTexts() {
	for _, r := range kept(s.rows) {
		r.help, r.unit = s.cell(r, helpRole), s.cell(r, unitRole)
		if r.label = cmp.Or(s.cell(r, nameRole), r.help); reserved.find(r.label) {
			r.leaveOut("it is reserved")
		}
	}
}

// leaveOutShifted finds the rows in which a separator without quotes, as in 0,1, has split a cell.
func (s *sheet) leaveOutShifted() {
	width, rows := len(s.header.cells), kept(s.rows)
	allLonger := !slices.ContainsFunc(rows, func(r *row) bool { return len(r.cells) <= width }) // a separator may end each row
	for _, r := range rows {
		if len(r.cells) > width && (!allLonger || len(r.cells) > width+1 || r.cells[width] != "") {
			r.leaveOut("it has %d cells, and the header has %d; put a cell that holds the separator in quotes", len(r.cells), width)
		}
	}
}
