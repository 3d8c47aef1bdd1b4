// Package regtable turns a maker's table of Modbus registers, saved as CSV, into a profile.
//
// What the table leaves open for all its rows is a question, which an option answers. A row that
// cannot be read for certain is left out. No row becomes an output.
package regtable

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"takt/devices/anymodbus"
	"takt/internal/diag"
	"takt/internal/textfile"
)

// Options answer what a table leaves open. Each is the flag of the same name, and "" is no answer.
type Options struct {
	First    string            // what the table calls the first holding register
	Radix    string            // of addresses that are bare digits
	Table    string            // of the rows that name none
	Type     string            // of the registers that name none
	Order    string            // of the values of several registers that name none
	Scale    string            // what a bare number in the scale's column does
	Decimal  string            // the mark, for a number such as 1,000
	Columns  map[string]string // headings by role
	Settings bool              // holding registers that can be written become settings
}

// Validate reports an option that has none of its values.
func (o Options) Validate() error {
	var errs []error
	check := func(flag, value string, choices ...string) {
		if value != "" && !slices.Contains(choices, value) {
			errs = append(errs, fmt.Errorf("--%s cannot be %q%s", flag, value, diag.SuggestOrList(value, choices)))
		}
	}
	check("first", o.First, "0", "1", "40000", "40001", "400000", "400001")
	check("radix", o.Radix, "10", "16")
	check("table", o.Table, "holding", "input", "coil", "discrete")
	check("type", o.Type, "uint16", "int16", "uint32", "int32", "uint64", "int64", "float32", "float64")
	check("order", o.Order, anymodbus.Orders...)
	check("scale", o.Scale, multiply, divide, exponent)
	check("decimal", o.Decimal, "point", "comma")
	for name := range o.Columns {
		check("column", name, roleNames()...)
	}
	return errors.Join(errs...)
}

// A Result is a profile, and what its user should know of it.
type Result struct {
	Profile string    `json:"profile"`
	Tags    int       `json:"tags"`
	Notes   []string  `json:"notes"` // how the table was read
	LeftOut diag.List `json:"left_out"`
}

// A job is the import of one file.
type job struct {
	Options
	file      string
	notes     []string
	questions diag.List
	asked     map[string]bool // by flag
}

// ask refuses the import until a flag is given. It names the first line that needs it.
func (j *job) ask(flag string, line int, format string, args ...any) {
	if !j.asked[flag] {
		j.asked[flag] = true
		j.questions.Addf(j.file, line, format, args...)
	}
}

func (j *job) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(j.notes, text) {
		j.notes = append(j.notes, text)
	}
}

// ImportFile reads a file in any usual encoding. The error is a diag.List.
func ImportFile(path string, opts Options) (Result, error) {
	if ext := filepath.Ext(path); slices.Contains([]string{".xlsx", ".xls", ".ods", ".pdf"}, ext) {
		return Result{}, diag.List{{File: path, Message: "this is no CSV file; open the table in a spreadsheet, and save it as CSV"}}
	}
	text, err := textfile.Read(os.DirFS(filepath.Dir(path)), filepath.Base(path))
	if err != nil {
		return Result{}, diag.List{{File: path, Message: err.Error()}}
	}
	return Import(path, text, opts)
}

// Import reads the text of a file. The error is a diag.List, which has all open questions.
func Import(file, text string, opts Options) (Result, error) {
	j := &job{Options: opts, file: file, notes: []string{}, asked: map[string]bool{}}
	sheets, err := j.findSheets(text)
	if err != nil {
		return Result{}, err
	}
	var rows []*row
	for _, s := range sheets {
		s.read()
		rows = append(rows, s.rows...)
	}
	if len(j.questions) > 0 {
		return Result{}, j.questions.Err()
	}
	slices.SortFunc(rows, func(a, b *row) int { return cmp.Compare(a.line, b.line) })
	leaveOutOverlaps(rows)
	giveNames(rows)
	return j.finish(rows)
}

// Save writes the profile to a new file.
func (r Result) Save(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, os.ErrExist) {
		return fmt.Errorf("%s is there already, and may have your edits; remove it, or choose another name", path)
	} else if err != nil {
		return err
	}
	_, err = f.WriteString(r.Profile)
	if err = errors.Join(err, f.Close()); err != nil {
		_ = os.Remove(path) // half a profile may well pass the check
	}
	return err
}
