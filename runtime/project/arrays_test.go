package project

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"takt/internal/textfile"
	"takt/scan"
)

const recipes = `programs: [main.lua]
types:
  percent: {type: real, unit: "%", min: 0, max: 100}
  recipe:
    name: {type: text, initial: empty}
    kg: {type: real, count: 2, unit: kg, min: 0, max: 500}
memory:
  recipes: {type: recipe, count: 3, retain: true, initial: [{name: bread, kg: [1, 2]}, {kg: 7}]}
  active: {type: recipe}
  shift.parts: {type: int, min: 1}
  shift.speed: {type: percent, count: 3, initial: 50}
  out: {type: text}
`

// A machine runs a project that has no devices.
type machine struct {
	*testing.T
	build  *Build
	engine *scan.Engine
	in     scan.Input
	events []string
}

func runMachine(t *testing.T, yaml, source string) *machine {
	t.Helper()
	b, err := Load(textfile.Folder{File: yaml, "main.lua": source}, nil)
	if err != nil {
		t.Fatal(err)
	}
	m := &machine{T: t, build: b, engine: scan.NewEngine(b.Set.Version())}
	m.step()
	return m
}

func (m *machine) step(requests ...scan.Request) *scan.Output {
	m.in.Time, m.in.Requests = m.in.Time+10*time.Millisecond, requests
	out := m.engine.Step(&m.in)
	for _, e := range out.Events {
		m.events = append(m.events, e.Source+" "+e.Message)
	}
	return out
}

func (m *machine) reload(yaml, source string) {
	m.Helper()
	if err := m.tryReload(yaml, source); err != nil {
		m.Fatal(err)
	}
}

func (m *machine) tryReload(yaml, source string) error {
	m.Helper()
	next, err := Load(textfile.Folder{File: yaml, "main.lua": source}, m.build)
	if err != nil {
		m.Fatal(err)
	}
	change := next.Set.Replace(m.build.Set, func(string) bool { return false })
	if err := m.step(scan.Request{Action: scan.Reload, Version: &change.Version}).Replies[0].Err; err != nil {
		return err
	}
	m.build = next
	return nil
}

func (m *machine) expect(group, want string) {
	m.Helper()
	var values []string
	for id, t := range m.build.Layout.All() {
		if t.Name == group || scan.Within(t.Name, group) {
			values = append(values, m.engine.Sample(id).Value.String())
		}
	}
	if got := strings.Join(values, " "); got != want {
		m.Errorf("%s is %q, want %q; events: %q", group, got, want, m.events)
	}
}

func TestMemoryStartsWithItsInitialValues(t *testing.T) {
	m := runMachine(t, recipes, "function scan() end")
	m.expect("mem.recipes", "bread 1 2 empty 7 7 empty 0 0")
	m.expect("mem.shift", "1 50 50 50")
	if got := len(m.build.Layout.Retained()); got != 9 {
		t.Errorf("%d tags are retained", got)
	}
}

func TestProgramsUseArraysAndRecords(t *testing.T) {
	for _, c := range []struct{ scan, group, want string }{
		{"mem.out = #mem.recipes .. #mem.recipes[1].kg .. #mem.shift.speed", "mem.out", "323"},
		{"local s = '' for i, r in ipairs(mem.recipes) do s = s .. i .. r.name end mem.out = s", "mem.out", "1bread2empty3empty"},
		{"local s = '' for i, kg in pairs(mem.recipes[1].kg) do s = s .. i .. '=' .. kg end mem.out = s", "mem.out", "1=12=2"},
		{"local s = '' for k, v in pairs(mem.recipes[1]) do s = s .. k .. '=' .. tostring(v) .. ';' end mem.out = s", "mem.out", "name=bread;kg=mem.recipes[1].kg;"},
		{"mem.out = tostring(math.max(unpack(mem.recipes[1].kg)))", "mem.out", "2"},
		{"for i = 1, 3 do mem.shift.speed[i] = mem.shift.speed[i] + i * 20 end", "mem.shift.speed", "70 90 100"},
		{"local s = mem.shift.speed s[2] = -500", "mem.shift.speed", "50 0 50"},
		{"mem.shift.parts = -3", "mem.shift.parts", "1"},
		{"local n = 1 mem.active = mem.recipes[n]", "mem.active", "bread 1 2"},
		{"mem.recipes[3].name = 'x' mem.recipes[3] = {kg = {600}}", "mem.recipes[3]", "empty 500 0"},
		{"mem.recipes[3].kg = mem.recipes[2].kg", "mem.recipes[3]", "empty 7 7"},
		{"mem.recipes = {mem.recipes[2], mem.recipes[1]}", "mem.recipes", "empty 7 7 bread 1 2 empty 0 0"},
		{"pcall(function() mem.active = {name = 'x', kg = {1, 'two'}} end)", "mem.active", "empty 0 0"},
		{"mem.active = mem.recipes[1] mem.recipes[1] = mem.recipes[2] mem.recipes[2] = mem.active", "mem.recipes", "empty 7 7 bread 1 2 empty 0 0"},
		{"mem.out = table.concat({unpack(mem.shift.speed)}, '+')", "mem.out", "50+50+50"},
		{"mem.out = quality('mem.recipes[1].kg[2]')", "mem.out", "good"},
	} {
		m := runMachine(t, recipes, "function scan() "+c.scan+" end")
		if m.expect(c.group, c.want); len(m.build.Warnings) > 0 {
			t.Errorf("%s: %v", c.scan, m.build.Warnings)
		}
	}
}

func TestAMistakeWithAnArrayFaults(t *testing.T) {
	for code, want := range map[string]string{
		"print(mem.recipes[n].name)":           "there is no mem.recipes[4]; the index of mem.recipes goes from 1 to 3",
		"print(mem.shift.speed[n - 4])":        "there is no mem.shift.speed[0]; the index of mem.shift.speed goes from 1 to 3",
		"mem.shift.speed[n / 8 + 1] = 1":       "there is no mem.shift.speed[1.5]",
		"mem.shift.speed[tostring(n - 3)] = 1": `there is no mem.shift.speed["1"]`,
		"print(mem.shift.speed[({})[n]])":      "there is no mem.shift.speed[nil]",
		"mem.active = {kg = {1, 2, n}}":        "there is no mem.active.kg[3]",
		"mem.active = {namee = 'x'}":           `did you mean "mem.active.name"`,
		"mem.active = {kg = n}":                "mem.active.kg takes a table, not 4",
		"mem.active.kg = mem.shift.speed":      "mem.shift.speed cannot be copied to mem.active.kg",
		"print(#mem.active)":                   "mem.active is a group of tags, not an array",
	} {
		m := runMachine(t, recipes, "function scan() local n = sys.cycle + 3 mem.out = 'ran' "+code+" end")
		if m.expect("mem.out", ""); !strings.Contains(fmt.Sprint(m.events), want) {
			t.Errorf("%s: got %q, want %q", code, m.events, want)
		}
	}
}

func TestTheCheckerSeesIntoArrays(t *testing.T) {
	for code, want := range map[string]string{
		"print(mem.recipes[4].name)":                            "main.lua:1: there is no mem.recipes[4]; the index of mem.recipes goes from 1 to 3",
		"print(mem.recipes[1].namee)":                           "main.lua:1: unknown tag mem.recipes[1].namee",
		"print(mem.recipes[sys.cycle].namee)":                   "warning: unknown tag mem.recipes[1].namee",
		"for _, r in ipairs(mem.recipes) do print(r.namee) end": "warning: unknown tag mem.recipes[1].namee",
		"local r = mem.recipes print(r[4])":                     "warning: there is no mem.recipes[4]",
		"mem.recipes[sys.cycle].kg[1] = 'a'":                    "warning: mem.recipes[1].kg[1] takes a number",
		"mem.active = {kg = {1, 'a'}}":                          "warning: mem.active.kg[2] takes a number",
		"mem.active = 5":                                        "warning: mem.active is a group of tags, and takes a table",
		"local i = sys.cycle mem.recipes[i], mem.recipes[i + 1] = mem.recipes[i + 1], mem.recipes[i]": "warning: this does not swap two records",
		"local t = mem.recipes[1] mem.recipes[1] = mem.recipes[2] mem.recipes[2] = t":                 "warning: this does not swap two records",
		"mem = {}": "mem is a group of tags, and cannot be assigned",
	} {
		b, err := Load(textfile.Folder{File: recipes, "main.lua": "function scan() " + code + " end"}, nil)
		got := fmt.Sprint(err)
		if err == nil {
			got = strings.Join(b.Warnings.Lines(), "\n")
		}
		if !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s: got %q, want only %q", code, got, want)
		}
	}
	_, err := Load(textfile.Folder{
		File:       strings.Replace(recipes, "main.lua", "main.lua, other.lua", 1),
		"main.lua": "function scan() mem.recipes[2] = {} end", "other.lua": "function scan() mem.recipes[2].kg[1] = 1 end",
	}, nil)
	if !strings.Contains(fmt.Sprint(err), "mem.recipes[2].kg[1] is written by other here and by main") {
		t.Errorf("two writers: %v", err)
	}
}

func TestAReloadKeepsTheValuesOfAnArrayThatGrows(t *testing.T) {
	const source = "local all = mem.recipes function scan() if sys.cycle == 1 then all[3] = {name = 'cake', kg = {300, 450}} end mem.shift.parts = #all end"
	m := runMachine(t, recipes, source)
	m.reload(strings.NewReplacer("count: 3, retain", "count: 4, retain", "count: 2", "count: 3", "max: 500}", "max: 400}\n    mix: {type: int, initial: 9}").Replace(recipes), source)
	m.expect("mem.recipes", "bread 1 2 0 9 empty 7 7 7 9 cake 300 400 0 9 empty 0 0 0 9")
	m.expect("mem.shift.parts", "4")
	if want := "mem.recipes[3].kg[2] is now 400, since"; !strings.Contains(fmt.Sprint(m.events), want) {
		t.Errorf("got %q, want %q", m.events, want)
	}
}

func TestAnOperatorsValueOutsideTheRangeIsRefused(t *testing.T) {
	m := runMachine(t, recipes, "function scan() end")
	for name, want := range map[string]string{"mem.recipes[1].kg[2]": "takes 0 to 500 kg, not -500", "mem.shift.parts": "takes at least 1, not -500"} {
		id, _ := m.build.Layout.Find(name)
		if err := m.step(scan.Request{Action: scan.Set, Tag: id, Value: scan.Number(-500)}).Replies[0].Err; !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
	m.expect("mem.recipes[1]", "bread 1 2")
}

func TestAScanWithArraysAllocatesNothing(t *testing.T) {
	m := runMachine(t, recipes, `function scan()
		for i, r in ipairs(mem.recipes) do r.kg[1] = r.kg[2] + mem.shift.speed[i] + sys.cycle % 7 end
		for _, v in pairs(mem.active) do end
		mem.active = mem.recipes[sys.cycle % #mem.recipes + 1]
	end`)
	if n := testing.AllocsPerRun(50, func() { m.step() }); n > 0 || len(m.events) > 0 {
		t.Errorf("%v allocations; events: %q", n, m.events)
	}
}

func TestAWrongDeclarationGetsOneMessage(t *testing.T) {
	for yaml, want := range map[string]string{
		"types:\n  a: {b: {type: b}}\n  b:\n    a: {type: a, count: 2}\nmemory: {x: {type: a}}": "4: the type a contains itself (a has b has a)",
		"types: {a: {type: a}}":                         "1: the type a contains itself",
		"memory:\n  x: {type: real, count: 1000000000}": "2: count takes a whole number from 1 to 100000",
		"types: {a: {v: {type: int, count: 100000}}}\nmemory:\n  x: {type: a, count: 100000}": "3: mem.x makes 10000000000 tags",
		"types: {recipe: {v: {type: int}}}\nmemory:\n  x: {type: recpie}":                     `3: type cannot be "recpie"; did you mean "recipe"`,
		"types: {a: {v: {type: int}}}\nmemory:\n  x: {type: a, min: 0}":                       "3: min belongs in the type a",
		"types: {a: {v: int}}":                                                             "1: v needs keys in braces, as in v: {type: int}",
		"types: {a: {}}":                                                                   "1: the type a has no fields",
		"types: {real: {v: {type: int}}}":                                                  "1: real is a built-in type",
		"memory:\n  x: {type: int}\n  x.y: {type: int}":                                    "3: mem.x is both declared and used as a group",
		"memory:\n  shift:\n    parts: {type: int}":                                        "2: shift has no type; to make a group, write the name with a dot, as in shift.parts",
		"memory:\n  x[4]: {type: int}":                                                     "2: \"x[4]\" cannot be a name; declare an array with count",
		"memory:\n  x: {type: real, count: 2, initial: [1,5, 2]}":                          "2: mem.x has 2 elements, and this list has 3 values",
		"memory:\n  x: {type: real, count: 1000, max: 5, initial: 6}":                      "2: mem.x[1] takes at most 5, not 6",
		"memory:\n  x: {type: text, min: 0}":                                               "2: min and max limit a number",
		"memory:\n  x: {type: int, min: 5, max: 1}":                                        "2: min must be below max",
		"memory:\n  x: {type: int, max: 1.5}":                                              "2: min and max of an int must be whole numbers",
		"types: {a: {v: {type: int}}}\nmemory:\n  x: {type: a, count: 9, initial: {w: 1}}": `3: unknown key "w" in mem.x[1]`,
	} {
		_, err := Load(textfile.Folder{File: yaml + "\nprograms: [main.lua]", "main.lua": "function scan() end"}, nil)
		if got := fmt.Sprint(err); !strings.HasPrefix(got, "takt.yaml:"+want) || strings.Contains(got, "\n") {
			t.Errorf("%s:\ngot %q, want only %q", yaml, got, want)
		}
	}
}

func TestAnInstanceAssignsItsOwnRecord(t *testing.T) {
	yaml := strings.Replace(recipes, "[main.lua]", `[{file: main.lua, tags: {mine: "mem.recipes[3]"}}]`, 1)
	runMachine(t, yaml, "function scan() mine, mem.out = mem.recipes[1], 'both' end").expect("mem.recipes[3]", "bread 1 2")
}

func TestAReloadLeavesOutputsThatWereAssignedAsAGroup(t *testing.T) {
	const yaml = `programs: [main.lua]
buses: {net: {tcp: "127.0.0.1:502"}}
devices: {rio: {model: modbus, bus: net, address: 1, optional: true, tags: {out: {coil: 0, count: 3, kind: output}}}}`
	m := runMachine(t, yaml, "function scan() if sys.first_scan then rio.out = {true, true} end end")
	m.reload(yaml, "n = 1 function scan() if sys.first_scan then rio.out = {true, true} end end")
	m.expect("rio.out", "true true false")
	m.reload(yaml, "function scan() end")
	m.expect("rio.out", "false false false")
}

func TestTheModbusMapTakesArrays(t *testing.T) {
	const serve = "serve: {modbus: {map: [%s]}}"
	p, err := Read(textfile.Folder{"main.lua": "", File: recipes + fmt.Sprintf(serve,
		`{tag: mem.shift.speed, holding: 0, scale: 0.1}, {tag: "mem.recipes[*].kg", holding: 10, type: float32, write: true}`)})
	if err != nil {
		t.Fatal(err)
	}
	var places []string
	for _, m := range p.Serve.Modbus.Map {
		places = append(places, fmt.Sprint(strings.TrimPrefix(m.Tag.Name, "mem."), "@", m.Start))
	}
	if got, want := strings.Join(places, " "), "shift.speed[1]@0 shift.speed[2]@1 shift.speed[3]@2 recipes[1].kg[1]@10 recipes[1].kg[2]@12 "+
		"recipes[2].kg[1]@14 recipes[2].kg[2]@16 recipes[3].kg[1]@18 recipes[3].kg[2]@20"; got != want {
		t.Errorf("got %s", got)
	}
	for entry, want := range map[string]string{
		"{tag: mem.recipes, holding: 0}":                   "mem.recipes has several fields",
		"{tag: mem.shift.speed, holding: 65534, scale: 1}": "mem.shift.speed[3] would lie past the last address",
	} {
		if _, err := Read(textfile.Folder{"main.lua": "", File: recipes + fmt.Sprintf(serve, entry)}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v", entry, err)
		}
	}
}
