package panel_test

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"testing"

	"takt/internal/textfile"
	"takt/runtime/internal/panel"
	"takt/runtime/project"
)

const machine = `
programs: [main.lua]
buses: {line: {serial: /dev/ttyS0, baud: 9600}}
devices:
  meter: {model: paxdp, bus: line}
  rio: {model: modbus, bus: line, address: 2, tags: {di: {discrete: 0, count: 2}, out: {coil: 0, count: 2, kind: output}}}
types:
  recipe: {name: {type: text}, kg: {type: real, count: 2, unit: kg, min: 0, max: 500}}
  point: {force: {type: real, unit: kN}, travel: {type: real, unit: mm}}
memory:
  recipes: {type: recipe, count: 2}
  curve: {type: point, count: 2}
  long: {type: int, count: 101}
  three: {type: int, count: 3}
  target: {type: real, unit: kN, min: 0, max: 20}
  count: {type: int, min: 0}
  mode: {type: enum, choices: [auto, hand]}
  jog: {type: bool}
  ready: {type: bool}
  kept: {type: bool, retain: true}
  lit: {type: bool, initial: true}
signals: {oil: {level: mem.target}, valve: "rio.out[1]"}
`

func load(more textfile.Folder) (*project.Build, error) {
	files := textfile.Folder{project.File: machine, "main.lua": "strokes = 0\nfunction scan() strokes = strokes + 1; rio.out[1] = true; mem.ready = true end"}
	maps.Copy(files, more)
	return project.Load(files, nil)
}

// withTiles has the first tile on line 3.
func withTiles(tiles string) textfile.Folder {
	return textfile.Folder{panel.File: "pages:\n- tiles:\n  - " + strings.ReplaceAll(tiles, "\n", "\n  - ") + "\n"}
}

// withDrawing has the elements on line 2.
func withDrawing(elements string) textfile.Folder {
	files := withTiles("{mimic: a.svg}")
	files["a.svg"] = "<svg viewBox='0 0 9 9'>\n" + elements + "</svg>"
	return files
}

func mustLoad(t *testing.T, files textfile.Folder) *project.Build {
	t.Helper()
	b, err := load(files)
	if err != nil {
		t.Fatalf("%v: %v", files, err)
	}
	return b
}

// asJSON leaves out the quotes, so that what is wanted can be read.
func asJSON(v any) string {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(v) // a failure leaves no text, which no test wants
	return strings.ReplaceAll(text.String(), `"`, "")
}

func TestTheDescriptionOfEachTile(t *testing.T) {
	for tile, want := range map[string]string{
		"{value: oil.level, label: Oil, width: 6, limits: [null, 18], decimals: 0}": "{kind:value,label:Oil,width:6,height:1," +
			"tag:{name:oil.level,label:oil.level,kind:memory,type:real,unit:kN,min:0,max:20},decimals:0,limits:{high:18}}",
		"{value: main.strokes}":                           "tag:{name:main.strokes,label:main.strokes,kind:variable,type:}",
		"{lamp: valve, on: Open, abnormal: false}":        "on:Open,abnormal:false}",
		"{input: mem.target, range: [4, null]}":           "unit:kN,min:4,max:20}}",
		"{input: mem.count, confirm: Really?}":            "type:int,min:0},confirm:Really?}",
		"{input: mem.mode, confirm: false}":               "choices:[auto,hand]}}",
		"{button: meter.a.tare, label: Tare, confirm: 1}": "confirm:1}",
		"{button: mem.jog, label: Go, confirm: true}":     "value:true,confirm:Go: are you sure?}",
		"{value: hand, button: mem.mode}":                 "value:hand}",
		"{hold: mem.jog}":                                 "{kind:hold,label:jog,",
		"{table: mem.recipes, columns: [kg, name]}": "{name:name,label:name,kind:memory,type:text,editable:true}]," +
			"rows:[{label:1,tags:[mem.recipes[1].kg[1],mem.recipes[1].kg[2],mem.recipes[1].name]},{label:2,",
		"{table: mem.three, editable: false}":                          "columns:[{name:,label:Value,kind:memory,type:int}],rows:[{label:1,tags:[mem.three[1]]},",
		"{table: 'mem.curve[2]'}":                                      "rows:[{label:1,tags:[mem.curve[2].force,mem.curve[2].travel]}]}",
		"{table: mem.three, labels: Count}":                            "columns:[{name:,label:Count,",
		"{trend: [oil.level, mem.count], labels: [Oil, Parts]}":        "label:Oil, Parts,",
		"{trend: oil.level, span: 30d}":                                "span_s:2592000}",
		"{plot: 'mem.curve[*].force', against: 'mem.curve[*].travel'}": "y:{name:mem.curve[*].force,label:curve.force,unit:kN,tags:[mem.curve[1].force,mem.curve[2].force]}",
		"{alarms: all}": "history:true}",
	} {
		if got := asJSON(mustLoad(t, withTiles(tile)).Panel().Pages[0].Tiles[0]); !strings.Contains(got, want) {
			t.Errorf("%s\n got %swant %s", tile, got, want)
		}
	}
}

func TestMistakesInATile(t *testing.T) {
	for tile, want := range map[string]string{
		"{vlaue: mem.target}":                             `there is no tile "vlaue"; did you mean "value"?`,
		"{label: Oil}":                                    "does not say what it is",
		"mem.target":                                      "a tile takes keys with values",
		"{value: mem.traget}":                             `did you mean "mem.target"?`,
		"{value: main.stokes}":                            `did you mean "strokes"?`,
		"{value: mem.recipes}":                            "is a group of tags",
		"{value: meter.a.tare}":                           "is a command",
		"{value: mem.target, limts: [1, 2]}":              `did you mean "limits"?`,
		"{value: mem.target, limits: [1,5, 2]}":           "write decimals with a point",
		"{value: mem.target, limits: [2, 1]}":             "the lower number first",
		"{value: mem.mode, decimals: 1}":                  "decimals needs a number",
		"{value: mem.target, width: 13}":                  "from 1 to 12",
		"{lamp: mem.count}":                               "a lamp needs a bool",
		"{input: 'rio.di[1]'}":                            "is an input",
		"{input: valve}":                                  "driven by the program main",
		"{input: main.strokes}":                           "only the program changes",
		"{input: meter.a.tare}":                           "use a button",
		"{input: mem.target, range: [0, 30]}":             "takes 0 to 20 kN, not 30",
		"{button: mem.count}":                             "lacks the key value",
		"{button: mem.target, value: 21}":                 "takes 0 to 20 kN",
		"{button: meter.a.tare, value: 1}":                "takes no argument",
		"{hold: mem.count}":                               "needs a bool under memory",
		"{hold: 'rio.out[2]'}":                            "needs a bool under memory",
		"{hold: mem.kept}":                                "could be true after a restart",
		"{hold: mem.lit}":                                 "must be false while nobody presses",
		"{table: mem.target}":                             "needs an array or a record",
		"{table: mem.recipes, columns: [nme]}":            `did you mean "name"?`,
		"{table: mem.recipes, columns: []}":               "columns is empty",
		"{table: mem.recipes, labels: [Name]}":            "labels has 1, and the tile has 3 columns",
		"{trend: []}":                                     "1 to 8 tags",
		"{trend: ['mem.recipes[1].name']}":                "a trend needs a number",
		"{plot: mem.three}":                               "lacks the key against",
		"{plot: mem.target, against: mem.three}":          "a plot needs an array",
		"{plot: mem.curve, against: mem.three}":           `as in "mem.curve[*].force"`,
		"{plot: 'mem.recipes[1].kg', against: mem.three}": "the same number in both",
		"{log: parts}":                                    `there is no log "parts"`,
		"{alarms: some}":                                  "choose from all, active",
		"{mimic: none.svg}":                               "there is no file none.svg",
		"{mimic: ../a.svg}":                               "inside the project's folder",
		"{mimic: .takt/token}":                            "inside the project's folder",
	} {
		if _, err := load(withTiles(tile)); err == nil || !strings.HasPrefix(err.Error(), "panel.yaml:3: ") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s: %v", tile, err)
		}
	}
}

func TestATableHasALimit(t *testing.T) {
	files := withTiles("{table: mem.long}")
	files[project.File] = strings.Replace(machine, "101", "5001", 1)
	if _, err := load(files); err == nil || !strings.Contains(err.Error(), "panel.yaml:3: mem.long has 5001 values") {
		t.Error(err)
	}
}

func TestAHoldMustBeAbleToFallBack(t *testing.T) {
	if _, err := load(withTiles("{hold: mem.jog}\n{button: mem.jog}")); err == nil || !strings.Contains(err.Error(), "panel.yaml:4: mem.jog has a hold button") {
		t.Error(err)
	}
	slow := withTiles("{hold: mem.jog}")
	slow[project.File] = machine + "cycle: 200ms"
	if _, err := load(slow); err == nil || !strings.Contains(err.Error(), "100ms or less") {
		t.Error(err)
	}
}

func TestWarnings(t *testing.T) {
	for want, files := range map[string]textfile.Folder{
		"panel.yaml:3: warning: oil.level is not archived":   withTiles("{trend: [oil.level]}\n{trend: [mem.count]} # takt:ignore"),
		"panel.yaml:3: warning: the program main also write": withTiles("{hold: mem.ready}"),
		"a.svg:2: warning: <script> is left out":             withDrawing("<script/>\n<set/> <!-- takt:ignore -->"),
		`a.svg:2: warning: data-txt names a tag, but binds`:  withDrawing("<text data-txt='mem.count' data-cell-id='3'/>"),
	} {
		if got := mustLoad(t, files).Warnings.Lines(); len(got) != 1 || !strings.HasPrefix(got[0], want) {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}

func TestBindings(t *testing.T) {
	for attribute, want := range map[string]string{
		`data-text="oil.level; 1 decimal"`:                         "unit:kN,min:0,max:20},decimals:1}",
		`data-text="mem.ready; true: Ready: go; off: Wait;"`:       "cases:[{is:=,value:true,then:Ready: go},{is:=,value:false,then:Wait}]",
		`data-fill="mem.count; >= 2.5: RED; &lt;1: #abc"`:          "cases:[{is:>=,value:2.5,then:red},{is:<,value:1,then:#abc}]",
		`data-stroke="main.strokes; 3: rgb(1, 2, 3)"`:              "cases:[{is:=,value:3,then:rgb(1, 2, 3)}]",
		`data-visible="valve"`:                                     "cases:[{is:=,value:true}]",
		`data-visible="mem.mode; ~= auto"`:                         "cases:[{is:!=,value:auto}]",
		`data-level="mem.target"`:                                  "from:[0,20],direction:up}",
		`data-level="mem.count; 10 to 0; left"`:                    "from:[10,0],direction:left}",
		`data-y="mem.jog; 0 to 1; 0 to -12.5"`:                     "from:[0,1],to:[0,-12.5]}",
		`data-rotate="mem.count; 0 to 100; 0 to 90; around 40 60"`: "to:[0,90],around:[40,60]}",
	} {
		m := mustLoad(t, withDrawing("<text "+attribute+"/>")).Panel().Pages[0].Tiles[0].Mimic
		if got := asJSON(m.Bindings); !strings.Contains(got, want) || !strings.Contains(m.SVG, `<text data-bind="1">`) {
			t.Errorf("%s\n got %swant %s\n%s", attribute, got, want, m.SVG)
		}
	}
}

func TestATextIsBoundWhereItsFontIs(t *testing.T) {
	drawing := `<g data-bind="7" data-text="mem.count" data-visible="valve"><text> <tspan x="1">12</tspan><tspan> kN</tspan></text></g>`
	m := mustLoad(t, withDrawing(drawing)).Panel().Pages[0].Tiles[0].Mimic
	if want := `<g data-bind="2"><text> <tspan x="1" data-bind="1">12</tspan><tspan></tspan></text></g>`; !strings.Contains(m.SVG, want) || m.Bindings[0].Element != 1 {
		t.Error(m.SVG, asJSON(m.Bindings))
	}
}

func TestMistakesInABindingNameTheLineOfTheAttribute(t *testing.T) {
	for attribute, want := range map[string]string{
		`data-text="mem.count"`:                        "has no text",
		`data-text="mem.count; 1"`:                     `write "1 decimal"`,
		`data-x=""`:                                    "names no tag",
		`data-visible="mem.raedy"`:                     `did you mean "mem.ready"?`,
		`data-visible="mem.count > 1"`:                 "put a semicolon",
		`data-visible="mem.count"`:                     "is not a bool",
		`data-visible="mem.mode; atuo"`:                "one of auto, hand",
		`data-fill="mem.ready"`:                        "give each case with its colour",
		`data-fill="mem.ready; > 1: red"`:              "needs a number",
		`data-fill="mem.count; > 1,5: red"`:            "write decimals with a point",
		`data-fill="mem.ready; true: oragne"`:          `did you mean "orange"?`,
		`data-fill="mem.ready; true: url(a)"`:          "is not a colour",
		`data-level="mem.count"`:                       "the values for empty and full",
		`data-x="mem.count; 0 to 0; 0 to 1"`:           "two different numbers",
		`data-rotate="mem.count; 0 to 1; 0 to 1; 4 5"`: "around 40 60",
	} {
		_, err := load(withDrawing("<rect\n id='a=\"b\"'\n " + attribute + "\n/>"))
		if err == nil || !strings.HasPrefix(err.Error(), "a.svg:4: data-") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", attribute, err)
		}
	}
}

func TestWithNoFileThePanelOnlyShows(t *testing.T) {
	b := mustLoad(t, nil)
	var shown []string
	for _, page := range b.Panel().Pages {
		for _, tile := range page.Tiles {
			shown = append(shown, page.Title+": "+tile.Kind+" "+tile.Label)
		}
	}
	for _, want := range []string{"Signals: value oil.level", "Signals: lamp valve", "Memory: table recipes", "Memory: table long, up to [100]", "Memory: lamp jog", "Alarms: alarms Alarms"} {
		if !slices.Contains(shown, want) {
			t.Errorf("%q lacks %s", shown, want)
		}
	}
	for _, tag := range b.Layout.All() {
		if b.Panel().CheckOffered(tag) == nil {
			t.Errorf("it offers %s", tag.Name)
		}
	}
	if p := b.Panel(); !p.Default || p.Acknowledge || len(p.Controls) > 0 || strings.Contains(asJSON(p), "editable") {
		t.Error(asJSON(p))
	}
}

func TestAnotherFileOfThatNameStopsNothingAndIsNoSource(t *testing.T) {
	for _, text := range []string{"", "user: hmi\npassword: secret", "pages: [a, b]", "\tnot: [yaml", "\x00\x00\x01", "- value: 3"} {
		b := mustLoad(t, textfile.Folder{panel.File: text})
		if _, isSource := b.Sources[panel.File]; isSource || !b.Panel().Default || len(b.Warnings) != 1 || strings.Contains(b.Warnings[0].Message, "secret") {
			t.Errorf("%q: %v", text, b.Warnings)
		}
	}
	b := mustLoad(t, textfile.Folder{
		project.File: strings.Replace(machine, "devices:", "devices:\n  hmi: {model: modbus, bus: line, address: 3, profile: panel.yaml}", 1),
		panel.File:   "tags: {pages: {holding: 0}, tiles: {holding: 1}}",
	})
	if b.Logic()[panel.File] == "" || !b.Panel().Default || b.Warnings != nil {
		t.Errorf("a profile was taken for a panel: %v", b.Warnings)
	}
}

func TestAPanelThatRunsIsNotLostToAHalfSavedFile(t *testing.T) {
	running := mustLoad(t, withDrawing(""))
	if len(running.Sources) != 4 || len(running.Logic()) != 2 {
		t.Errorf("the sources are %v, and the logic is %v", running.Sources, running.Logic())
	}
	files := maps.Clone(running.Sources)
	files[panel.File] = ""
	if _, err := project.Load(files, running); err == nil || !strings.Contains(err.Error(), "lacks the key pages") {
		t.Error(err)
	}
}
