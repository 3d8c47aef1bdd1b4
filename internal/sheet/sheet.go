// Package sheet writes CSV in which a text stays a text: a spreadsheet never takes one for a formula.
package sheet

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
)

// A Value is a tag's value, as scan.Value is.
type Value interface {
	fmt.Stringer
	IsSet() bool
	Text() string // "" unless it is a text
}

// A Writer writes rows. Flush it at the end.
type Writer struct {
	out       *bufio.Writer
	separator string
	field     func(cell any) string // with its quotes
}

// NewWriter returns a writer with commas between the cells.
func NewWriter(w io.Writer) *Writer {
	return &Writer{bufio.NewWriter(w), ",", func(cell any) string { return quote(field(cell), ",") }}
}

// quote protects a field that has one of the separators.
func quote(field, separators string) string {
	if strings.ContainsAny(field, separators+"\"\r\n") || strings.IndexFunc(field, unicode.IsSpace) == 0 {
		return `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
	}
	return field
}

// Heading writes a row of texts.
func (w *Writer) Heading(names ...string) error { return writeRow(w, names) }

// Row writes cells of the kinds that Record takes.
func (w *Writer) Row(cells ...any) error { return writeRow(w, cells) }

func writeRow[T any](w *Writer, cells []T) error {
	fields := make([]string, len(cells))
	for i, cell := range cells {
		fields[i] = w.field(cell)
	}
	_, err := w.out.WriteString(strings.Join(fields, w.separator) + "\n")
	return err
}

// Flush returns the first error of any write.
func (w *Writer) Flush() error { return w.out.Flush() }

// Record turns cells into the fields of a row. An int, an int64, a float64 and a Value that is a number
// stay numbers. nil, and a Value that is not set, are empty. All else is a text.
func Record[T any](cells ...T) []string {
	fields := make([]string, len(cells))
	for i, cell := range cells {
		fields[i] = field(cell)
	}
	return fields
}

func field(cell any) string {
	switch cell := cell.(type) {
	case nil:
		return ""
	case int, int64:
		return fmt.Sprint(cell)
	case float64:
		return strconv.FormatFloat(cell, 'f', -1, 64)
	case Value:
		if !cell.IsSet() {
			return ""
		} else if cell.Text() == "" {
			return cell.String()
		}
		return text(cell.Text())
	}
	return text(fmt.Sprint(cell))
}

// text puts an apostrophe before what could start a formula. Some spreadsheets trim spaces first.
func text(s string) string {
	if strings.IndexAny(strings.TrimLeft(s, " "), "=+-@\t\r\n") == 0 {
		return "'" + s
	}
	return s
}
