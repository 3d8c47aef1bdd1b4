package panel

import (
	"slices"
	"strings"

	"takt/scan"
)

// Default returns the panel of a project that has none: its signals, its memory and its alarms.
// It offers nothing. Of a large project it shows what fits on the pages.
func Default(p Project) *Panel {
	r := newReader(p)
	var signals []string
	for _, s := range p.Layout.Signals() {
		if owner := scan.SplitName(s.Name)[0]; len(signals) < maxTiles && !slices.Contains(signals, owner) {
			signals = append(signals, owner)
		}
	}
	r.addPage("Signals", signals...)
	r.addPage("Memory", "mem")
	list := sized(alarms.Name)
	list.Label, list.History = "Alarms", true
	r.panel.Default, r.panel.Pages = true, append(r.panel.Pages, Page{Title: list.Label, Tiles: []Tile{list}})
	return r.finish()
}

func sized(kind string) Tile {
	k := Kinds[slices.Index(kindNames(), kind)]
	return Tile{Kind: kind, Width: k.Width, Height: k.Height}
}

func (r *reader) addPage(title string, groups ...string) {
	page := Page{Title: title}
	r.cells = 0
	for _, group := range groups {
		r.addTiles(&page, group)
	}
	if page.Tiles != nil {
		r.panel.Pages = append(r.panel.Pages, page)
	}
}

func (r *reader) addTiles(page *Page, name string) {
	if len(page.Tiles) == maxTiles {
		return
	}
	if tag := r.tag(name); tag != nil && tag.Kind != scan.CommandTag {
		tile := sized("value")
		if tag.Type == scan.Bool {
			tile = sized("lamp")
		}
		tile.Tag, tile.Label = new(describe(name, tag)), labelOf(name)
		page.Tiles = append(page.Tiles, tile)
	} else if table, ok := r.plainTable(name); ok {
		page.Tiles = append(page.Tiles, table)
	} else {
		for _, part := range r.names.Members(name) {
			r.addTiles(page, scan.JoinName(name, part))
		}
	}
}

// plainTable shows the first rows of an array whose elements are alike.
func (r *reader) plainTable(name string) (table Tile, ok bool) {
	const mostRows, mostColumns = 100, 50
	records := r.elements(name)
	if records == nil {
		return table, false
	}
	table, fields := sized("table"), r.fields(records[0])
	if len(fields) == 0 || len(fields) > mostColumns {
		return table, false
	}
	shown := max(1, min(len(records), mostRows, (maxCells-r.cells)/len(fields)))
	r.cells += shown * len(fields)
	err := r.fillTable(&table, name, records[:shown], fields)
	if shown < len(records) {
		table.Label += ", up to " + strings.TrimPrefix(records[shown-1], name)
	}
	return table, err == nil
}
