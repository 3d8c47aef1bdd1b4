package regtable

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"takt/internal/diag"
)

// maxRecords is the most keys that a profile's tags can have.
const maxRecords = 10_000

// A record is a line of the file that is not empty, or several if a cell has line breaks.
type record struct {
	line  int
	cells []string
}

func (r record) filled() []string {
	return slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" })
}

// records splits the text at the separator that gives the best header.
func (j *job) records(text string) ([]record, error) {
	var best []record
	separator, most := ',', 0
	for _, candidate := range ",;\t|" {
		records, _ := split(text, candidate, true)
		if i := slices.IndexFunc(records, j.isHeader); i >= 0 && j.countHeadings(records[i]) > most {
			best, separator, most = records, candidate, j.countHeadings(records[i])
		}
	}
	switch {
	case best == nil:
		return nil, diag.List{{File: j.file, Message: "no row has the headings of an address and of a name; " +
			`add such a row, or say which they are, as in --column address="Reg." --column name=Signal`}}
	case len(best) > maxRecords:
		return nil, diag.List{{File: j.file, Line: best[maxRecords].line, Message: "the table is too long; keep only the rows that the project needs"}}
	}
	// A stray quote is harmless, unless it opens a cell that swallows the rows below.
	_, err := split(text, separator, false)
	if bad, ok := errors.AsType[*csv.ParseError](err); ok {
		return nil, diag.List{{File: j.file, Line: bad.StartLine, Message: `a cell begins with " and does not end with one; add it, or save the table again`}}
	}
	return best, nil
}

// split returns the first error that spans lines.
func split(text string, separator rune, lazy bool) (records []record, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, lazy, separator != '\t'
	for len(records) <= maxRecords {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if bad, ok := errors.AsType[*csv.ParseError](err); ok && bad.Line == bad.StartLine {
			continue
		} else if err != nil {
			return nil, err
		}
		for i := range cells {
			cells[i] = tidy(cells[i])
		}
		if line, _ := reader.FieldPos(0); strings.Trim(strings.Join(cells, ""), "-:= ") != "" {
			records = append(records, record{line, cells})
		}
	}
	return records, nil
}
