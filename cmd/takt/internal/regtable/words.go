package regtable

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

var spelledOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss", "œ", "oe", "æ", "ae", "ø", "o")

// words returns a text's words in lower case and without accents.
func words(text string) []string {
	plain := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(spelledOut.Replace(norm.NFC.String(strings.ToLower(text)))))
	return strings.FieldsFunc(plain, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// key is the same for all spellings of a term, such as "Data type", "DataType" and "data_type".
func key(text string) string { return strings.Join(words(text), "") }

// A glossary gives the meaning of terms, by their keys.
type glossary[T comparable] map[string]T

// glossaryOf takes each meaning's keys, with spaces between them.
func glossaryOf[T comparable](terms map[T]string) glossary[T] {
	g := glossary[T]{}
	for meaning, keys := range terms {
		for k := range strings.FieldsSeq(keys) {
			g[k] = meaning
		}
	}
	return g
}

func (g glossary[T]) find(text string) T { return g[key(text)] }

var typography = strings.NewReplacer("“", `"`, "”", `"`, "„", `"`, "‘", "'", "’", "'", "‚", "'", "−", "-", "–", "-", "—", "-")

// tidy puts a cell on one line, with plain digits, spaces, quotes and dashes.
func tidy(cell string) string {
	if inner, isFormula := strings.CutPrefix(cell, `="`); isFormula { // by which a spreadsheet keeps leading zeros
		cell = strings.TrimSuffix(inner, `"`)
	}
	cell = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) && !unicode.IsSpace(r) {
			return -1
		}
		return r
	}, typography.Replace(width.Fold.String(cell)))
	return strings.Join(strings.Fields(cell), " ")
}

// isBlank reports whether a cell is empty, or has one of the usual signs for nothing.
func isBlank(cell string) bool {
	switch strings.ToLower(strings.Trim(cell, "-/_ ")) {
	case "", "n/a", "na", "n.a.", "none", "null", "keine", "aucun", "aucune":
		return true
	}
	return false
}
