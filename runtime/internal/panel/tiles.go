package panel

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/scan"
)

// A tileReader fills in one tile.
type tileReader struct {
	*reader
	Tile
	keys    conf.Fields
	subject conf.Node // the key that names the kind
}

// passes reports an error at a node's line.
func passes(n conf.Node, err error) bool {
	if err != nil {
		n.Errorf("%v", err)
	}
	return err == nil
}

// shown returns the tag or the variable that a node names, or nil.
func (r *reader) shown(n conf.Node) *Point {
	name, ok := n.Text()
	if !ok {
		return nil
	}
	if p, err := r.findValue(strings.TrimSpace(name)); passes(n, err) {
		return &p
	}
	return nil
}

func (t *tileReader) show() bool {
	if t.Tag = t.shown(t.subject); t.Tag != nil {
		t.Label = t.Tag.Label
	}
	return t.Tag != nil
}

func (t *tileReader) whole(k Key, fallback int) int {
	return t.keys.Get(k.Name).Int(fallback, k.Min, k.Max)
}

func (t *tileReader) readDecimals() {
	if n := t.whole(decimals, -1); n >= 0 {
		t.Decimals = &n
	}
}

// span reads [low, high], of which one may be null.
func (t *tileReader) span(k Key) *Span {
	n := t.keys.Get(k.Name)
	if !n.Exists() {
		return nil
	}
	if !n.IsList() || len(n.Items()) != 2 {
		n.Errorf("%s takes two numbers, as in [4, 18.5]; write decimals with a point, and null for an open end", k.Name)
		return nil
	}
	end := func(n conf.Node) *float64 {
		if n.IsEmpty() {
			return nil
		} else if number := n.Float(math.NaN()); !math.IsNaN(number) {
			return &number
		}
		return nil
	}
	s := &Span{end(n.Items()[0]), end(n.Items()[1])}
	if s.Low != nil && s.High != nil && *s.Low >= *s.High {
		n.Errorf("%s takes the lower number first, and then a higher one", k.Name)
	}
	return s
}

// needNumber is for the keys that mean nothing for another type.
func (t *tileReader) needNumber(keys ...Key) {
	for _, k := range keys {
		if n := t.keys.Get(k.Name); n.Exists() {
			passes(n, t.Tag.checkNumber(k.Name))
		}
	}
}

func (t *tileReader) value() {
	t.Limits, t.Range = t.span(limits), t.span(scale)
	if t.readDecimals(); t.show() {
		t.needNumber(limits, scale, decimals)
	}
}

func (t *tileReader) lamp() {
	t.On, t.Off = t.keys.Get("on").String(), t.keys.Get("off").String()
	if n := t.keys.Get("abnormal"); n.Exists() {
		t.Abnormal = new(n.Bool())
	}
	if t.show() {
		passes(t.subject, t.Tag.check("a lamp", "a bool", scan.Bool))
	}
}

const maxTrended = 8

func (t *tileReader) trend() {
	t.Limits, t.Range = t.span(limits), t.span(scale)
	t.Seconds = t.keys.Get("span").Duration(time.Hour, time.Second, 3660*24*time.Hour).Seconds()
	tags := oneOrMore(t.subject)
	if len(tags) == 0 || len(tags) > maxTrended {
		t.subject.Errorf("a trend takes 1 to %d tags, and has %d", maxTrended, len(tags))
		return
	}
	for _, n := range tags {
		p := t.shown(n)
		if p == nil || !passes(n, p.check("a trend", "a number, a bool or an enum", scan.Int, scan.Real, scan.Bool, scan.Enum)) {
			continue
		}
		if id, isTag := t.Layout.Lookup(p.Name); isTag {
			p.Archived = t.Archived(t.Layout.Tag(id).Name)
		}
		if !p.Archived {
			t.warnings.Addf(File, n.Line, "%s is not archived, so its trend begins when the page is opened; list the tag under archive in takt.yaml", p.Name)
		}
		t.Tags = append(t.Tags, *p)
	}
	if len(t.Tags) == len(tags) {
		t.readLabels(t.Tags, "tags")
	}
	var names []string
	for _, p := range t.Tags {
		names = append(names, p.Label)
	}
	t.Label = strings.Join(names, ", ")
}

// readLabels gives a tile's columns or tags the operator's own words.
func (t *tileReader) readLabels(points []Point, what string) {
	n := t.keys.Get(labels.Name)
	if !n.Exists() || len(points) == 0 {
		return
	}
	given := oneOrMore(n)
	if len(given) != len(points) {
		n.Errorf("labels has %d, and the tile has %d %s; give one text for each", len(given), len(points), what)
		return
	}
	for i, text := range given {
		points[i].Label = text.String()
	}
}

func (t *tileReader) log() {
	name, ok := t.subject.Text()
	t.Log, t.Label, t.Columns, t.Latest = name, name, slices.Clone(t.Logs[name]), t.whole(rows, 20)
	t.readLabels(t.Columns, "columns")
	t.readDecimals()
	if _, exists := t.Logs[name]; ok && len(t.Logs) == 0 {
		t.subject.Errorf("there is no log %q; declare it under logs in takt.yaml", name)
	} else if ok && !exists {
		t.subject.Errorf("there is no log %q%s", name, diag.SuggestOrList(name, slices.Sorted(maps.Keys(t.Logs))))
	}
}

func (t *tileReader) alarms() {
	t.Label, t.History, t.panel.Acknowledge = "Alarms", t.subject.Choice("", alarms.Words...) == "all", true
}

// readConfirm comes last, since its question has the label.
func (t *tileReader) readConfirm() {
	n := t.keys.Get(confirm.Name)
	switch t.Confirm = n.String(); strings.ToLower(t.Confirm) {
	case "true", "yes", "on":
		t.Confirm = fmt.Sprintf("%s: are you sure?", t.Label)
	case "false", "no", "off":
		t.Confirm = ""
	}
}
