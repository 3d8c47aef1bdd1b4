package programs

import (
	"strings"
	"testing"

	"takt/scan"
)

func TestTagsByNameAndThroughGroups(t *testing.T) {
	r := startOne(t, `
		local second, preset = cell.limit2, cell.preset
		function scan(dt)
			if not sys.first_scan then return end
			cell["limit" .. 1].level = cell.net + dt
			cell.tare()
			second.level = cell.limit1.level * 2
			preset(sys.cycle)
		end`)
	r.input("cell.limit1.level", scan.Number(0), scan.Good)
	r.run(2).expectLog("cell.limit1.level=1.01", "cell.tare=-", "cell.limit2.level=2.02", "cell.preset=1")
}

func TestFaultsNameTheLine(t *testing.T) {
	for line, want := range map[string]string{
		"cell.valve = 1":                    "cell.valve takes true or false, not 1",
		"mem.n = 0/0":                       "mem.n takes a number, not NaN",
		"mem.n = '1'":                       `mem.n takes a number, not "1"`,
		"mem.n = {}":                        "mem.n takes a number, not a table",
		"mem.n = cell.limit1":               "mem.n takes a number, not cell.limit1",
		"cell:tare()":                       "call cell.tare() with a dot, not a colon",
		"cell.preset()":                     "cell.preset takes a whole number, not nil",
		"cell['n' .. 'et'] = 1":             "cell.net is an input, and cannot be written",
		"mem.n = cell['n' .. 'ett']":        `unknown tag cell.nett; did you mean "cell.net"?`,
		"local g = cell g.net = 1":          "cell.net is an input, and cannot be written",
		"local g = cell g.valve = 1":        "cell.valve takes true or false, not 1",
		"local g = cell g.limit1 = 1":       "cell.limit1 is a group of tags, and cannot be assigned",
		"local g = mem g.n = {}":            "mem.n takes a number, not a table",
		"local g = cell.limit2 g = g.level": `cell.limit2.level has never been read; ask good("cell.limit2.level") first if the program can do without it`,
		"mem.n = cell.limit1.level":         `cell.limit1.level has never been read; ask good("cell.limit1.level") first if the program can do without it`,
		"mem.a = good(cell.net)":            `bad argument #1 to 'good' (the tag's name in quotes expected, as in good("meter.a.value"))`,
		"while 1 do cell.tare() end":        "more than 256 commands in one scan",
		"pcall(string.rep, 'x', 1e9)":       "the program needs more than 16 MiB of memory; look for a table or a string that keeps growing, or raise limits.memory",
	} {
		r := start(t, files{"a.lua": "function scan()\nmem.m = 5\n" + line + "\nend", "b.lua": "local n = 0 function scan() n = n + 1 end"})
		r.run(3).expectLog("fault a.lua:3: " + want)
		r.expect("mem.m=0", "b.n=3")
	}
}

func TestAProgramCanAskAboutQuality(t *testing.T) {
	r := startOne(t, `local q function scan() q = quality("cell.net") mem.n = good("cell.net") and cell.net or -1 end`)
	r.run(1).expect("mem.n=1", "p.q=good")
	r.input("cell.net", scan.Value{}, scan.Stale)
	r.run(1).expect("mem.n=-1", "p.q=stale")
}

func TestProgramWaitsOnlyForTheDevicesItNames(t *testing.T) {
	r := start(t, files{"a.lua": "function scan() mem.n = cell.net end", "b.lua": "function scan() mem.m = 1 end"})
	r.in.Updates = nil
	r.run(3).expect("mem.n=0", "mem.m=1")
	r.expectLog()
}

func TestProgramsShareNothing(t *testing.T) {
	source := "local m = require 'm' total = 0 function scan() m.n = m.n + 1 total = m.n + (math.extra or 0) math.extra = 10 end"
	start(t, files{"a.lua": source, "b.lua": source, "lib/m.lua": "return {n = 0}"}).run(1).expect("a.total=1", "b.total=1")
}

func TestLogging(t *testing.T) {
	r := startOne(t, `print("loaded") function scan() log.warn("net", cell.net, nil) error("boom") end`)
	r.run(1).expectLog("info loaded", "warning net 1 nil", "fault p.lua:1: boom")

	r = startOne(t, `function scan() for i = 1, 1000 do print(("x"):rep(2000)) end end`).run(1)
	if len(r.log) != 101 || len(r.log[0]) > 1010 || !strings.Contains(r.log[100], "left out") {
		t.Errorf("%d lines, the first of %d bytes", len(r.log), len(r.log[0]))
	}
}

func TestWatchingVariables(t *testing.T) {
	startOne(t, `local t, cfg, nan = ton(0.02), {1, 2, name = "x", inner = {k = 5}}, 0/0
		mode = "auto"
		function scan() t(true) end`).run(2).expect(
		"p.t=false", "p.t.et=0.01", "p.cfg.inner.k=5", "p.cfg[2]=2", "p.cfg.none=p.cfg.none: the table has no field none; choose from name, inner", "p.mode=auto", "p.nan=NaN",
		`p.cfg={1, 2, name = "x", inner = a table}`,
		`p.cgf=the program p has no file-level variable cgf; did you mean "cfg"?`,
		`p.t.pv=p.t.pv: a ton block has no field pv; did you mean "pt"?`)
}
