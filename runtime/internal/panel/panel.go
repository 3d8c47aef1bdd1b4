// Package panel reads panel.yaml, describes the operator's panel to its page, and knows what
// that panel lets an operator change.
package panel

import "takt/scan"

// File is the name of the panel's file.
const File = "panel.yaml"

// A Panel is all that the page needs to draw itself, but for the values.
type Panel struct {
	Version     string   `json:"version"` // changes when anything else here does
	Title       string   `json:"title,omitempty"`
	Default     bool     `json:"default,omitempty"` // the project has no panel of its own
	Controls    []string `json:"controls"`
	Acknowledge bool     `json:"acknowledge"`
	Pages       []Page   `json:"pages"`

	offers map[string][]offer // by the tag's own name
}

// A Page is one screen.
type Page struct {
	Title string `json:"title"`
	Tiles []Tile `json:"tiles"`
}

// A Tile has the fields of its kind.
type Tile struct {
	Kind   string `json:"kind"`
	Label  string `json:"label"`
	Width  int    `json:"width"`  // in twelfths of the page
	Height int    `json:"height"` // in rows

	Tag      *Point     `json:"tag,omitempty"`
	Decimals *int       `json:"decimals,omitempty"`
	Limits   *Span      `json:"limits,omitempty"`
	Range    *Span      `json:"range,omitempty"`
	On       string     `json:"on,omitempty"`
	Off      string     `json:"off,omitempty"`
	Abnormal *bool      `json:"abnormal,omitempty"`
	Value    scan.Value `json:"value,omitzero"`
	Confirm  string     `json:"confirm,omitempty"`

	Columns []Point `json:"columns,omitempty"`
	Rows    []Row   `json:"rows,omitempty"`

	Tags    []Point `json:"tags,omitempty"`
	Seconds float64 `json:"span_s,omitempty"`

	X     *Series `json:"x,omitempty"`
	Y     *Series `json:"y,omitempty"`
	Count *Point  `json:"count,omitempty"`

	Log     string `json:"log,omitempty"`
	Latest  int    `json:"latest,omitempty"`
	History bool   `json:"history,omitempty"`

	Mimic *Mimic `json:"mimic,omitempty"`
}

// A Point describes a tag, a program's variable, or a column.
type Point struct {
	Name     string   `json:"name"` // as the file has it, so it may be a signal
	Label    string   `json:"label"`
	Kind     string   `json:"kind,omitempty"`
	Type     string   `json:"type"`
	Unit     string   `json:"unit,omitempty"`
	Min      *float64 `json:"min,omitempty"`
	Max      *float64 `json:"max,omitempty"`
	Choices  []string `json:"choices,omitempty"`
	Help     string   `json:"help,omitempty"`
	Editable bool     `json:"editable,omitempty"`
	Archived bool     `json:"archived,omitempty"`
}

// A Span is a range of numbers. One end may be open.
type Span struct {
	Low  *float64 `json:"low,omitempty"`
	High *float64 `json:"high,omitempty"`
}

// A Row of a table has one tag for each column.
type Row struct {
	Label string   `json:"label"`
	Tags  []string `json:"tags"`
}

// A Series is one axis of a plot.
type Series struct {
	Name  string   `json:"name"` // a pattern for all its tags
	Label string   `json:"label"`
	Unit  string   `json:"unit,omitempty"`
	Tags  []string `json:"tags"`
}

// A Mimic is the cleaned copy of a drawing.
type Mimic struct {
	SVG      string    `json:"svg"`
	Bindings []Binding `json:"bindings"`
}

// A Binding lets a tag change one thing about an element of a mimic.
type Binding struct {
	Element int    `json:"element"` // the value of its attribute data-bind
	Kind    string `json:"kind"`
	Tag     Point  `json:"tag"`

	Decimals  *int      `json:"decimals,omitempty"`
	Cases     []Case    `json:"cases,omitempty"`
	From      []float64 `json:"from,omitempty"`
	To        []float64 `json:"to,omitempty"`
	Direction string    `json:"direction,omitempty"`
	Around    []float64 `json:"around,omitempty"`
}

// A Case compares a tag with a value.
type Case struct {
	Is    string     `json:"is"`
	Value scan.Value `json:"value"`
	Then  string     `json:"then,omitempty"` // a colour or a text
}
