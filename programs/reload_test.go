package programs

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"takt/scan"
)

// editAndReload runs a program for some cycles, replaces old with new in its source, and reloads.
func editAndReload(t failer, source string, cycles int, oldNew ...string) (*rig, Report) {
	t.Helper()
	r := startOne(t, source).run(cycles)
	reports, err := r.reload(files{"p.lua": strings.NewReplacer(oldNew...).Replace(source) + "\n"})
	if err != nil || len(reports) != 1 {
		t.Fatalf("%v, %v", reports, err)
	}
	return r, reports[0]
}

func TestThreeWayMerge(t *testing.T) {
	r, report := editAndReload(t, `
		local LIMIT = 12.5
		local strokes, old = 0, 1
		local cfg = {gain = 1, count = 0, gone = true}
		local settled = ton(0.2)
		total = 0
		function scan()
			strokes, total, cfg.count, cfg.extra, cfg.gone = strokes + 1, total + 2, cfg.count + 1, "x", nil
			settled(true)
		end`, 10, "12.5", "14", "old = 0, 1", "new = 0, 2", "gain = 1", "gain = 3, bias = 4", "0.2", "0.5")
	r.expect("p.LIMIT=14", "p.strokes=11", "p.total=22", "p.new=2", "p.settled.et=0.1", "p.settled.pt=0.5",
		`p.cfg={gain = 3, bias = 4, count = 11, extra = "x"}`)
	want := Report{
		Program: "p", Action: "reloaded", Tried: true,
		Kept:    []string{"strokes", "cfg", "settled", "total"},
		Changed: []string{"LIMIT: 12.5 -> 14", "cfg.gain: 1 -> 3", "settled.pt: 0.2 -> 0.5"},
		Added:   []string{"new", "cfg.bias"},
		Dropped: []string{"old"},
	}
	if !reflect.DeepEqual(report, want) {
		t.Errorf("got  %+v\nwant %+v", report, want)
	}
}

func TestWhatAReloadCarries(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		edit   []string
		want   string
	}{
		"an edited initial value wins over the live one": {
			"local n = 0 function scan() n = n + 1 end", []string{"n = 0", "n = 100"}, "p.n=101"},
		"a variable that starts as nil": {
			"local n function scan() n = (n or 0) + 1 end", nil, "p.n=4"},
		"a global that only scan makes": {
			"function scan() n = (n or 0) + 1 end", nil, "p.n=4"},
		"state in a closure, with new code": {
			"local function counter() local n = 0 return function() n = n + 1 return n end end local c = counter() function scan() mem.n = c() end",
			[]string{"n + 1", "n + 10"}, "mem.n=13"},
		"a closure made at run time, with new code": {
			"local c local function counter() local n = 0 return function() n = n + 1 return n end end function scan() c = c or counter() mem.n = c() end",
			[]string{"n + 1", "n + 10"}, "mem.n=13"},
		"a function that stands for a state": {
			"local state local function two() mem.n = 2 end local function one() state = two end state = one function scan() state() end",
			[]string{"= 2", "= 20"}, "mem.n=20"},
		"a reference to a table that is edited": {
			"recipes = {a = {f = 1}, b = {f = 2}}\nlocal now = recipes.a function scan() mem.n = now.f now = recipes.b end",
			[]string{"f = 2", "f = 7"}, "mem.n=7"},
		"an edited reference": {
			"local r = {a = {n = 0}, b = {n = 50}} local now = r.a function scan() now.n = now.n + 1 mem.n = r.a.n * 100 + r.b.n end",
			[]string{"now = r.a", "now = r.b"}, "mem.n=351"},
		"objects made at run time, with new methods": {
			"local C, all = {}, {} C.__index = C function C:get() return self.v end function scan() all[#all + 1] = setmetatable({v = #all, all = all}, C) mem.n = all[3] and all[3].all[3]:get() or 0 end",
			[]string{"self.v end", "self.v * 10 end"}, "mem.n=20"},
		"a timer made at run time": {
			"local t = {} function scan() t.x = t.x or ton(1) t.x(true) end", nil, "p.t.x.et=0.03"},
		"an edit of an object that the program has replaced": {
			"local s = {max = 1, n = 0, t = ton(1)} function scan() if sys.first_scan then s = {max = 1, n = 5, t = ton(1)} end mem.n = s.max + s.n + s.t.pt end",
			[]string{"max = 1", "max = 20", "ton(1)", "ton(300)"}, "mem.n=325"},
		"tables as keys": {
			"local a = {} local seen = {[a] = {n = 0}} function scan() seen[a].n = seen[a].n + 1 mem.n = seen[a].n end", nil, "mem.n=4"},
		"a table that moves under another name first": {
			"local t = {n = 0} function scan() t.n = t.n + 1 end", []string{"local t = {n = 0}", "local base = {n = 0} local t = base"}, "p.t.n=4"},
		"a handle and a library function": {
			"local g, f function scan() if g then mem.n = f(g.net, -5) end g, f = cell, math.min end", nil, "mem.n=-5"},
		"a block of another kind starts anew": {
			"local t = ton(1) function scan() t(true) end", []string{"ton", "tp"}, "p.t.et=0"},
		"an edge is not seen twice": {
			"local e = r_trig() function scan() if e(true) then mem.n = mem.n + 1 end end", nil, "mem.n=1"},
		"a reload is no first scan": {
			"function scan() if sys.first_scan then mem.n = mem.n + 1 end end", nil, "mem.n=1"},
		"a timer that is up stays up": {
			"local t = ton(0.01) function scan() mem.a = t(true) end", []string{"0.01", "5"}, "mem.a=true"},
		"steps keeps its step, even with a new first one": {
			"local s = steps{a = function() return 'b' end, b = function(t) mem.n = t end} function scan() s() end",
			[]string{"{a =", "{z = print, a =", "= t end", "= t * 100 end"}, "mem.n=3"},
	} {
		t.Run(name, func(t *testing.T) {
			r, report := editAndReload(t, c.source, 3, c.edit...)
			if r.expect(c.want); report.Lost != nil {
				t.Errorf("lost %q", report.Lost)
			}
		})
	}
}

func TestStateThatCannotBeCarriedIsNamed(t *testing.T) {
	_, report := editAndReload(t, `
		local jobs = {}
		function scan()
			if sys.first_scan then jobs.next = {function() end} jobs.word = ("a b"):gmatch("%a") end
		end`, 3, "{function() end}", "{}")
	want := []string{
		"jobs.next[1]: it holds a function that cannot be found in the new source",
		"jobs.word: it holds an iterator in progress",
	}
	if !reflect.DeepEqual(report.Lost, want) {
		t.Errorf("got %q", report.Lost)
	}
}

func TestModulesKeepTheirStateAndBringTheirEdits(t *testing.T) {
	sources := files{
		"a.lua":     "local m = require 'm' function scan() mem.n = m.next() end",
		"b.lua":     "function scan() end",
		"lib/m.lua": "local STEP, n = 1, 0 return {next = function() n = n + STEP return n end}",
	}
	r := start(t, sources).run(3)
	sources["lib/m.lua"] = strings.Replace(sources["lib/m.lua"], "1, 0", "10, 0", 1)
	reports, err := r.reload(sources)
	if r.expect("mem.n=13"); err != nil || len(reports) != 1 || fmt.Sprint(reports[0].Changed) != "[m:STEP: 1 -> 10]" {
		t.Errorf("%+v, %v", reports, err)
	}
}

func TestFailedTrialChangesNothingInAnyProgram(t *testing.T) {
	counter := "local s = {n = 0} function scan() s.n = s.n + 1 %s end"
	old := files{"a.lua": fmt.Sprintf(counter, "cell.valve = true"), "b.lua": fmt.Sprintf(counter, ""), "c.lua": fmt.Sprintf(counter, "")}
	r := start(t, old).run(3)
	r.log = nil
	_, err := r.reload(files{"a.lua": fmt.Sprintf(counter, "cell.valve = false s.n = 99"), "b.lua": old["b.lua"], "c.lua": fmt.Sprintf(counter, "\ns.x.y = 1")})
	if err == nil || err.Error() != "c.lua:2: attempt to index field 'x' (a nil value)" {
		t.Errorf("got %v", err)
	}
	r.run(1).expect("a.s.n=5", "b.s.n=5", "c.s.n=5")
	r.expectLog()
}

func TestColdRestartForgetsState(t *testing.T) {
	sources := files{"p.lua": "local n = 0 function scan() n = n + 1 mem.a = sys.first_scan end"}
	r := start(t, sources).run(5)
	next, _ := load(r.layout, sources)
	r.step(scan.Request{Action: scan.Reload, Version: &next.Replace(r.set, func(string) bool { return true }).Version})
	r.set = next
	r.expect("p.n=1", "mem.a=true")
}
