package panel

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"time"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/programs"
	"takt/scan"
)

// A Project is what a panel can refer to.
type Project struct {
	Files    fs.FS
	Cycle    time.Duration
	Layout   *scan.Layout
	Programs *programs.Set
	Logs     map[string][]Point // the columns of each
	Archived func(tag string) bool
}

// Bounds on a panel, far above real use.
const (
	maxPages = 50
	maxTiles = 200  // on a page
	maxCells = 5000 // in a table or a plot
	maxTotal = 100_000
)

type reader struct {
	Project
	names    programs.Namespace
	panel    *Panel
	problems diag.List
	warnings diag.Warnings
	mimics   map[string]*Mimic
	cells    int // of all tables and plots
}

func newReader(p Project) *reader {
	return &reader{
		Project: p, names: p.Programs.Namespace(), mimics: map[string]*Mimic{},
		panel: &Panel{Controls: []string{}, offers: map[string][]offer{}},
	}
}

var signs = []*regexp.Regexp{
	regexp.MustCompile(`\bpages["']?\s*:`),
	regexp.MustCompile(`\btiles["']?\s*:`),
	regexp.MustCompile(`(-|\{)\s*(` + strings.Join(kindNames(), "|") + `)\s*:`),
}

// Resembles tells a panel, even one with mistakes, from a file that has the same name for another reason.
func Resembles(text string) bool {
	found := 0
	for _, sign := range signs {
		if sign.MatchString(text) {
			found++
		}
	}
	return found >= 2
}

// Read checks the text of a panel's file. The error is a diag.List.
func Read(text string, p Project) (*Panel, diag.Warnings, error) {
	r := newReader(p)
	if top := conf.Parse(File, text, &r.problems); top.Exists() {
		r.read(top.Fields().Allow("title", "controls", "pages"))
	}
	if len(r.problems) > 0 {
		return nil, nil, r.problems.Err()
	}
	return r.finish(), r.warnings, nil
}

func (r *reader) read(keys conf.Fields) {
	r.panel.Title = keys.Get("title").String()
	for _, n := range oneOrMore(keys.Get("controls")) {
		if control := n.Choice("", Controls...); !slices.Contains(r.panel.Controls, control) {
			r.panel.Controls = append(r.panel.Controls, control)
		}
	}
	for i, n := range items(keys.Need("pages", "[{title: Press, tiles: [{alarms: all}]}]"), maxPages) {
		n.Key = "a page"
		r.panel.Pages = append(r.panel.Pages, r.page(n.Fields().Allow("title", "tiles"), i+1))
	}
}

func (r *reader) page(keys conf.Fields, number int) Page {
	page := Page{Title: fmt.Sprint("Page ", number)}
	if title := keys.Get("title"); title.Exists() {
		page.Title = title.String()
	}
	for _, n := range items(keys.Need("tiles", "[{value: mem.count}]"), maxTiles) {
		page.Tiles = append(page.Tiles, r.tile(n))
	}
	return page
}

// items returns a list that must have some.
func items(n conf.Node, most int) []conf.Node {
	before := n.Problems()
	all := n.Items()
	if n.Exists() && n.Problems() == before && (len(all) == 0 || len(all) > most) {
		n.Errorf("%s takes a list of 1 to %d, and has %d", n.Key, most, len(all))
		return nil
	}
	return all
}

func oneOrMore(n conf.Node) []conf.Node {
	if n.IsList() || !n.Exists() {
		return n.Items()
	}
	return []conf.Node{n}
}

func kindNames() (names []string) {
	for _, k := range Kinds {
		names = append(names, k.Name)
	}
	return names
}

// kindOf looks for the key that names the kind. That is value only if there is no other, since a button has a value too.
func kindOf(n conf.Node) (Kind, bool) {
	if !n.IsMap() {
		n.Errorf("a tile takes keys with values, as in {value: mem.count}, with a space after each colon")
		return Kind{}, false
	}
	keys := n.Fields()
	for _, k := range slices.Backward(Kinds) {
		if keys.Get(k.Name).Exists() {
			return k, true
		}
	}
	for _, e := range n.Entries() {
		if suggestion := diag.Suggest(e.Key, kindNames()); suggestion != "" {
			e.Errorf("there is no tile %q%s", e.Key, suggestion)
			return Kind{}, false
		}
	}
	n.Errorf("the tile does not say what it is; give it one of the keys %s", strings.Join(kindNames(), ", "))
	return Kind{}, false
}

func (r *reader) tile(n conf.Node) Tile {
	k, ok := kindOf(n)
	if !ok {
		return Tile{}
	}
	n.Key = "the " + k.Name + " tile"
	var allowed []string
	for _, key := range k.AllKeys() {
		allowed = append(allowed, key.Name)
	}
	t := &tileReader{reader: r, keys: n.Fields().Allow(allowed...), Tile: Tile{Kind: k.Name}}
	t.subject = t.keys.Get(k.Name)
	t.Width, t.Height = t.whole(width, k.Width), t.whole(height, k.Height)
	k.read(t)
	if given := t.keys.Get(label.Name); given.Exists() {
		t.Label = given.String()
	}
	t.readConfirm()
	return t.Tile
}

func (r *reader) finish() *Panel {
	description, _ := json.Marshal(r.panel) // all its numbers are finite
	r.panel.Version = fmt.Sprintf("%.8x", sha256.Sum256(description))
	return r.panel
}
