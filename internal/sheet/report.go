package sheet

import (
	"io"
	"regexp"
	"strings"
	"time"
	"unicode"
)

// NewReport returns a writer for a file that people open with a double click. It begins with the mark by which
// Excel knows UTF-8. With semicolons between the cells, numbers have a decimal comma.
// A cell may also be a time.Time, which is written to the second, since Excel would otherwise show minutes and seconds alone.
func NewReport(out io.Writer, semicolons bool) *Writer {
	_, _ = io.WriteString(out, "\ufeff") // the next write fails too
	w := NewWriter(out)
	if semicolons {
		w.separator = ";"
	}
	w.field = func(cell any) string {
		switch cell := cell.(type) {
		case time.Time:
			return cell.Format(time.DateTime)
		case float64:
			if semicolons {
				return strings.Replace(field(cell), ".", ",", 1)
			}
			return field(cell)
		case string:
			return reportText(cell)
		}
		return quote(field(cell), eitherSeparator)
	}
	return w
}

// eitherSeparator is quoted, since a spreadsheet may split at both, whichever the file has.
const eitherSeparator = ",;"

func reportText(s string) string {
	if s = strings.Map(printable, s); convertible.MatchString(s) {
		s = "'" + s
	}
	return quote(text(s), eitherSeparator)
}

func printable(r rune) rune {
	switch {
	case !unicode.IsControl(r):
		return r
	case unicode.IsSpace(r):
		return ' '
	}
	return unicode.ReplacementChar
}

// convertible matches the texts that a spreadsheet takes for a number, a date or a truth value, such as 007, 1E5, 3-4 and MAR1.
var convertible = regexp.MustCompile(`(?i)^\s*(true|false|[$€£(.,]*\d[\d\s.,:/%)$€£-]*(e[+-]?\d+|[ap]m)?|` +
	`\d+[\s./-]*` + month + `[\d\s.,/-]*|` + month + `[\s./-]*\d[\d\s.,/-]*)\s*$`)

const month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}`
