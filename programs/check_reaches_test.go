package programs

import (
	"strings"
	"testing"

	"takt/scan"
)

var plantTags = []scan.Tag{
	{Name: "rio.door", Type: scan.Bool},
	{Name: "rio.lamp", Kind: scan.OutputTag, Type: scan.Bool},
	{Name: "rio.horn", Kind: scan.OutputTag, Type: scan.Bool},
	{Name: "rio.tank1.level", Type: scan.Real},
	{Name: "rio.tank1.valve", Kind: scan.OutputTag, Type: scan.Bool},
	{Name: "rio.tank1.pump", Kind: scan.OutputTag, Type: scan.Bool},
	{Name: "rio.tank2.level", Type: scan.Real},
	{Name: "rio.tank2.valve", Kind: scan.OutputTag, Type: scan.Bool},
	{Name: "rio.tank2.heater", Kind: scan.OutputTag, Type: scan.Bool},
	{Name: "rio.tare", Kind: scan.CommandTag},
	{Name: "rio.preset", Kind: scan.CommandTag, Type: scan.Int},
	{Name: "mem.count", Kind: scan.MemoryTag, Type: scan.Int},
	{Name: "mem.speed", Kind: scan.MemoryTag, Type: scan.Real},
	{Name: "mem.note", Kind: scan.MemoryTag, Type: scan.Text},
	{Name: "mem.mode", Kind: scan.MemoryTag, Type: scan.Enum, Choices: []string{"off", "manual", "auto"}},
}

func TestReachesListsWhatMayBeAssignedIndirectly(t *testing.T) {
	layout := scan.NewLayout(plantTags)
	for body, want := range map[string]string{
		`rio.lamp = true`: "",
		`for _, k in ipairs{"door"} do rio.lamp = rio[k] end`:                     "",
		`local t = rio.tank1; mem.speed = t.level`:                                "",
		`local t = rio.tank1; t.valve = true`:                                     "tank1.valve",
		`local r = rio; local t = r.tank1; t["pump"] = true`:                      "tank1.pump",
		`local t = dt > 1 and rio.tank1 or rio.tank2; t.valve = true`:             "tank1.valve tank2.valve",
		`local t = rio.tank1; t = rio.tank2; t.valve = true`:                      "tank1.valve tank2.valve",
		`local t = rio.tank1; do local t = {}; t.valve = true end`:                "",
		`local t = rio.tank1; local t = function() t.valve = true end`:            "tank1.valve",
		`local t = rio.tank1; local function t() t.valve = true end`:              "",
		`local t = rio; t = t.tank2; t.heater = true`:                             "tank2.heater",
		`g = rio.tank1; g.valve = true`:                                           "tank1.valve",
		`rio[dt] = true`:                                                          "lamp horn",
		`rio["la" .. dt] = true`:                                                  "lamp",
		`rio["tank" .. dt].valve = true`:                                          "tank1.valve tank2.valve",
		`local function f(t) return t.level end f(rio.tank1)`:                     "",
		`local function f(t) t.valve = true end f(rio.tank1)`:                     "tank1.valve",
		`local function f(t) t.tank2.heater = true end f(rio)`:                    "tank2.heater",
		`local function f(t, k) t[k] = true end f(rio.tank1)`:                     "tank1.valve tank1.pump",
		`local function f() return 1, rio.tank1 end local _, t = f() t.pump = dt`: "tank1.pump",
		`local all, seen = {rio.tank1}, {}; seen[dt] = all[1].level`:              "",
		`for _, t in ipairs{rio.tank1} do t.valve = true end`:                     "tank1.valve",
		`for t in pairs{[rio.tank1] = 1} do t.valve = true end`:                   "tank1.valve",
		`local t = {}; setmetatable(t, {__newindex = rio.tank1}); t.pump = true`:  "tank1.pump",
		`math.t = rio.tank1; math.t.pump = true`:                                  "tank1.pump",
		`_G.rio.lamp = true`:                                                      "lamp",
		`m.open(rio.tank2)`:                                                       "tank2.heater",
	} {
		module := "return {}"
		if strings.HasPrefix(body, "m.") {
			module = "return {open = function(t) t.heater = true end}"
		}
		set, err := load(layout, files{"p.lua": "local m = require 'm' function scan(dt) " + body + " end", "lib/m.lua": module})
		if err != nil {
			t.Fatalf("%s: %v", body, err)
		}
		var got []string
		for _, id := range set.Version().Tasks[0].Reaches {
			got = append(got, strings.TrimPrefix(layout.Tag(id).Name, "rio."))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s\nreaches %q, want %q", body, got, want)
		}
	}
}

func TestReadsCoverTheWholeOfAGroupThatIsHeld(t *testing.T) {
	set, err := load(scan.NewLayout(plantTags), files{"p.lua": "local t = rio.tank1 function scan() end"})
	if err != nil || len(set.Reads()) != 3 {
		t.Errorf("got %v, %v; want the three tags of tank1", set.Reads(), err)
	}
}
