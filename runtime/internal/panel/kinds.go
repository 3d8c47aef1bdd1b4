package panel

import (
	"fmt"
	"strings"
)

// A Shape says what a key takes.
type Shape int

// The shapes.
const (
	Text   Shape = iota // a name, a value, or words for the operator
	Texts               // a list of them, or just one
	Flag                // true or false
	Whole               // a number from Min to Max
	Pair                // [low, high]
	Time                // with its unit
	Choice              // one of Words
)

// A Key is one of a tile's.
type Key struct {
	Name     string
	Shape    Shape
	Help     string
	Min, Max int
	Words    []string
	Needed   bool
}

// A Kind of tile is declared once, for the reader, the JSON Schema and the manual.
type Kind struct {
	Key                  // the one that makes a tile of this kind
	Example       string // of that key's value
	Keys          []Key
	Width, Height int
	read          func(*tileReader)
}

// Controls are those that a panel can offer.
var Controls = []string{"start", "stop", "reset"}

var (
	label  = Key{Name: "label", Help: "The tile's heading. The default is the name of its tag, without `mem.`"}
	width  = Key{Name: "width", Shape: Whole, Min: 1, Max: 12, Help: "In twelfths of the page. A narrow screen shows fewer tiles side by side"}
	height = Key{Name: "height", Shape: Whole, Min: 1, Max: 12, Help: "In rows. A row is as high as a value"}

	decimals = Key{Name: "decimals", Shape: Whole, Max: 9, Help: "The digits after the point"}
	limits   = Key{Name: "limits", Shape: Pair, Help: "A value outside them is shown as abnormal. Write `[null, 18]` for an upper limit alone"}
	scale    = Key{Name: "range", Shape: Pair, Help: "The ends of the scale, as in `[0, 20]`"}
	confirm  = Key{Name: "confirm", Help: "`true` to ask before it acts, or the question to ask"}
	labels   = Key{Name: "labels", Shape: Texts, Help: "What to call its columns or its curves, one text for each"}
	rows     = Key{Name: "rows", Shape: Whole, Min: 1, Max: 1000, Help: "How many to show. The default is 20"}
	alarms   = Key{Name: "alarms", Shape: Choice, Words: []string{"all", "active"}, Help: "The alarms and their history, or with `active` no history. The operator can acknowledge them"}
)

// CommonKeys are those of every tile.
var CommonKeys = []Key{label, width, height}

// Kinds are all kinds of tile.
var Kinds = []Kind{
	{
		Key: Key{Name: "value", Help: "A value with its unit"}, Example: "cell.net", Width: 3, Height: 1, read: (*tileReader).value,
		Keys: []Key{limits, scale, decimals},
	},
	{
		Key: Key{Name: "lamp", Help: "A bool, as a lamp with a text"}, Example: "mem.ready", Width: 3, Height: 1, read: (*tileReader).lamp,
		Keys: []Key{
			{Name: "on", Help: "The text for true"},
			{Name: "off", Help: "The text for false"},
			{Name: "abnormal", Shape: Flag, Help: "The state that needs attention, `true` or `false`. Only that state has a colour"},
		},
	},
	{
		Key: Key{Name: "input", Help: "A value that the operator can change"}, Example: "mem.target", Width: 3, Height: 1, read: (*tileReader).input,
		Keys: []Key{{Name: "range", Shape: Pair, Help: "What the operator may enter, if that is less than the tag takes"}, decimals, confirm},
	},
	{
		Key: Key{Name: "button", Help: "A button that sends a command, or writes one value to a tag"}, Example: "cell.tare", Width: 3, Height: 1, read: (*tileReader).button,
		Keys: []Key{{Name: "value", Help: "The value to write, or the command's argument. For a bool, the default is `true`"}, confirm},
	},
	{
		Key: Key{Name: "hold", Help: "A button whose tag is true only while it is pressed"}, Example: "mem.jog", Width: 3, Height: 1, read: (*tileReader).hold,
	},
	{
		Key: Key{Name: "table", Help: "An array with a row for each element, or one record. The operator can change its memory and settings"}, Example: "mem.recipes",
		Width: 12, Height: 3, read: (*tileReader).table,
		Keys: []Key{
			{Name: "editable", Shape: Flag, Help: "`false` for a table that only shows"},
			{Name: "columns", Shape: Texts, Help: "The fields to show, in order, as in `[name, kg]`. The default is all"},
			labels, decimals,
		},
	},
	{
		Key: Key{Name: "trend", Shape: Texts, Help: "Up to 8 tags over time, from the archive"}, Example: "[oil.temperature]", Width: 12, Height: 3, read: (*tileReader).trend,
		Keys: []Key{{Name: "span", Shape: Time, Help: "The time that it shows at first, such as `10min`, `8h` or `30d`. The default is `1h`"}, labels, limits, scale},
	},
	{
		Key: Key{Name: "plot", Help: "One array of numbers against another. For a field of an array of records, write `\"mem.curve[*].force\"`"}, Example: "mem.force",
		Width: 6, Height: 3, read: (*tileReader).plot,
		Keys: []Key{
			{Name: "against", Needed: true, Help: "The array for the horizontal axis. Every plot needs it"},
			{Name: "count", Help: "A tag that says how many points are in use. The default is all"},
			limits, scale,
		},
	},
	{Key: Key{Name: "log", Help: "The latest rows of a log"}, Example: "parts", Width: 12, Height: 3, read: (*tileReader).log, Keys: []Key{rows, labels, decimals}},
	{Key: alarms, Example: "all", Width: 12, Height: 3, read: (*tileReader).alarms},
	{Key: Key{Name: "mimic", Help: "Your own drawing, an SVG file"}, Example: "press.svg", Width: 6, Height: 4, read: (*tileReader).mimic},
}

// AllKeys returns every key that a tile of the kind takes, its own first.
func (k Kind) AllKeys() []Key { return append(append([]Key{k.Key}, k.Keys...), CommonKeys...) }

// Reference returns the manual's page on the tiles.
func Reference() string {
	var b strings.Builder
	b.WriteString("# Tiles\n\n<!-- Generated by make docs, from runtime/internal/panel/kinds.go. -->\n\n" +
		"These are the tiles of [the operator's panel](panel.md). A tile names a tag or a [signal](machines.md#signals). One that only shows\n" +
		"can also name a program's variable. Put a name with an index in quotes, as in `\"rio.di[1]\"`. Every tile takes these keys:\n")
	writeKeys(&b, CommonKeys)
	for _, k := range Kinds {
		fmt.Fprintf(&b, "\n## %s\n\n`%[1]s: %s`\n\n%s. By default its width is %d, and its height is %d.\n", k.Name, k.Example, k.Help, k.Width, k.Height)
		writeKeys(&b, k.Keys)
	}
	return b.String()
}

func writeKeys(b *strings.Builder, keys []Key) {
	if len(keys) > 0 {
		b.WriteString("\n| Key | Meaning |\n|---|---|\n")
	}
	for _, key := range keys {
		fmt.Fprintf(b, "| `%s` | %s |\n", key.Name, key.Help)
	}
}
