package programs

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"takt/internal/diag"
	"takt/scan"
)

// tryEdit runs a program for three cycles, and reloads it with some texts replaced.
func tryEdit(t *testing.T, source string, oldNew []string, reset ...string) (*rig, Report, error) {
	t.Helper()
	r := startOne(t, source).run(3)
	edited := strings.NewReplacer(oldNew...).Replace(source)
	if edited == source && oldNew != nil {
		t.Fatal("the edit changes nothing")
	}
	next, err := load(r.layout, files{"p.lua": edited})
	if err != nil {
		t.Fatal(err)
	}
	change, err := next.ReplaceAndReset(r.set, func(string) bool { return false }, reset)
	if err != nil {
		return r, Report{}, err
	}
	reply := r.step(scan.Request{Action: scan.Reload, Version: &change.Version}).Replies[0]
	if reply.Err != nil {
		return r, Report{}, Refusal(reply.Err)
	}
	r.set = next
	return r, change.Reports(reply)[0], nil
}

const factory = `local all, last = {}
	local function motor() local m = {n = 0, id = #all + 1} all[#all + 1] = m last = m return m end `

func TestStateStaysWithItsThing(t *testing.T) {
	for name, c := range map[string]struct {
		source string
		edit   []string
		want   string
	}{
		"a named object that a factory also lists": {
			factory + "local saw = motor() function scan() saw.n = saw.n + 1 end",
			[]string{"local saw", "local pump = motor() local saw"}, "p.saw.n=4 p.pump.n=0 p.all[2].n=4"},
		"the same in fields, with one added after it": {
			factory + "local line = {saw = motor()} function scan() line.saw.n = line.saw.n + 1 end",
			[]string{"()}", "(), pump = motor()}"}, "p.line.saw.n=4 p.line.pump.n=0 p.last.n=0"},
		"one that takes another's place": {
			factory + "local saw = motor() function scan() all[1].n = all[1].n + 1 end", []string{"saw", "pump"}, "p.pump.n=1"},
		"a variable that finds another object": {
			"local r = {{n = 0}, {n = 0}} local function find(i) return r[i] end local now = find(1) function scan() now.n = now.n + 1 end",
			[]string{"find(1)", "find(2)"}, "p.r[1].n=3 p.r[2].n=1"},
		"names that are handed on, and change places": {
			factory + "do local m = motor() a = m end do local m = motor() b = m end function scan() a.n = a.n + 1 end",
			[]string{"a = m", "b = m", "b = m", "a = m"}, "p.a.n=4 p.b.n=0"},
		"a sequence whose hold is no longer assigned": {
			"local s = steps{a = function(t) mem.n = 1 end} function scan() s.hold = true s() end", []string{"s.hold = true", ""}, "mem.n=1"},
		"an entry by its name, with other fields edited": {
			`local s = {{name = "saw", unit = "mm", n = 0}} function scan() s[#s].n = s[#s].n + 1 end`,
			[]string{"{{", `{{name = "pump", unit = "mm", n = 0}, {`, `"mm", n = 0}}`, `"cm", n = 0}}`}, "p.s[1].n=0 p.s[2].n=4"},
		"entries by their figures": {
			"local t = {ton(1), ton(2)} function scan() for _, x in ipairs(t) do x(x.pt == 2) end end",
			[]string{"ton(2)", "ton(3), ton(2)"}, "p.t[2].et=0 p.t[3].et=0.03"},
		"an entry whose figure is edited": {
			"local t = {ton(1), ton(2), ton(3)} function scan() t[1](true) end", []string{"ton(1)", "ton(2)"}, "p.t[1].et=0.03 p.t[1].pt=2"},
		"an entry whose function is edited": {
			"local t = {{n = 0, f = function() return 1 end}, {n = 0, f = function() return 2 end}} function scan() t[2].n = t[2].n + t[2].f() end",
			[]string{"return 2", "return 20"}, "p.t[2].n=26"},
		"a loop that counts further": {
			"local t = {} for i = 1, 2 do t[i] = ton(1) end function scan() t[2](true) end", []string{"1, 2", "1, 3"}, "p.t[2].et=0.03"},
		"a loop that counts less far": {
			"local t = {} for i = 1, 3 do t[i] = 0 end function scan() t[2] = t[2] + 1 end", []string{"1, 3", "1, 2"}, "p.t={0, 4}"},
		"counts beside names": {
			`local names, n = {"a", "b"}, {0, 0} function scan() for i, x in ipairs(names) do n[i] = n[i] + #x end end`,
			[]string{`"b"`, `"", "b"`, "0, 0", "0, 0, 0"}, "p.n={4, 0, 4}"},
		"a row of figures, of which one is edited": {
			"local n = {0, 5, 0} function scan() n[3] = n[3] + 1 end", []string{"0, 5", "5, 5"}, "p.n={5, 5, 4}"},
		"a reference to an entry that moves": {
			`local s, now = {{name = "a"}, {name = "b"}} function scan() if sys.first_scan then now = s[1] end end`,
			[]string{`{name = "a"}, {name = "b"}`, `{name = "b"}, {name = "a"}`}, "p.now.name=a"},
		"a pending function whose line moves": {
			"local f local function later(g) f = g end function scan() if sys.first_scan then later(function() mem.n = 1 end) end if mem.a then later(function() mem.n = 2 end) end f() end",
			[]string{"if sys.first_scan then later(function() mem.n = 1 end) end", "", "f() end", "if sys.first_scan then later(function() mem.n = 1 end) end f() end"}, "mem.n=1"},
		"a pending function that is edited, with a new one before it": {
			"local f local function later(g) f = g end function scan() if sys.first_scan then later(function() mem.n = 1 end) end f() end",
			[]string{"scan()", "scan() if mem.a then later(function() mem.n = 2 end) end", "= 1", "= 7"}, "mem.n=7"},
		"locals that become globals": {
			"local n, t = 0, ton(1) function scan() n = n + 1 t(true) end", []string{"local ", ""}, "p.n=4 p.t.et=0.03"},
		"globals that become locals, one with a new value": {
			"n, m, t = 0, 0, ton(1) function scan() n, m = n + 1, m + 1 t(true) end", []string{"n, m, t = 0, 0", "local n, m, t = 0, 10"}, "p.n=4 p.m=11 p.t.et=0.03"},
		"an edge block that is new": {
			"function scan() end", []string{"function scan()", "local e = r_trig() function scan() mem.a = e(true)"}, "mem.a=false"},
		"a doubt about entries that are at rest": {
			"local t = {ton(1), ton(1)} function scan() t[1](false) end", []string{"{", "{ton(1), "}, "p.t[3].pt=1"},
	} {
		t.Run(name, func(t *testing.T) {
			r, _, err := tryEdit(t, c.source, c.edit)
			if err != nil {
				t.Fatal(err)
			}
			r.expect(strings.Split(strings.NewReplacer(" p.", "\np.").Replace(c.want), "\n")...)
		})
	}
}

const filling = `local seq = steps{idle = function() if sys.first_scan then return "fill" end end,
		fill = {enter = function() cell.valve = true end, exit = function() cell.valve = false end}}
	function scan() seq() end`

func TestADoubtRefusesTheReloadUntilItsVariableIsReset(t *testing.T) {
	for name, c := range map[string]struct {
		source   string
		edit     []string
		variable string
		want     string // after the reset
	}{
		"entries that are alike": {
			"local t = {ton(1), ton(1)} function scan() t[1](true) end", []string{"{", "{ton(1), "}, "p.t", "p.t[1].et=0"},
		"an entry with another name in the same place": {
			`local s = {{name = "saw", n = 0}} function scan() s[1].n = s[1].n + 1 end`, []string{"saw", "pump"}, "p.s", "p.s[1].n=1"},
		"counts with no names": {"n = {0, 0} function scan() n[2] = n[2] + 1 end", []string{"0, 0", "0, 0, 0"}, "p.n", "p.n={0, 1, 0}"},
		"counts beside names that change places": {
			`local names, n = {"a", "bb"}, {0, 0} function scan() for i, x in ipairs(names) do n[i] = n[i] + #x end end`,
			[]string{`"a", "bb"`, `"bb", "a"`}, "p.n", "p.n={2, 1}"},
		"counts that a scan has made": {
			`local names, n = {"a", "bb"}, {} function scan() for i, x in ipairs(names) do n[i] = (n[i] or 0) + #x end end`,
			[]string{`"a",`, `"a", "ccc",`}, "p.n", "p.n={1, 3, 2}"},
		"timers that exchange their presets": {
			"local t = {ton(1), ton(2)} function scan() t[1](true) end", []string{"(1)", "(2)", "(2)", "(1)"}, "p.t", "p.t[1].et=0"},
		"a callback that is deleted, and another that is added": {
			"local t = {} local function on(f) t[#t + 1] = {f, n = 0} end on(function() return 1 end) on(function() return 2 end) function scan() t[1].n = t[1].n + 1 end",
			[]string{"on(function() return 1 end) ", "", " function scan", " on(function() return 3 end) function scan"}, "p.t", "p.t[2].n=0"},
		"spare counts beside names": {
			`local names, n = {"a", "bb"}, {0, 0, 0} local function add(i) n[i] = n[i] + #names[i] end function scan() for i = 1, #names do add(i) end end`,
			[]string{`"a",`, `"ccc", "a",`}, "p.n", "p.n={3, 1, 2}"},
		"values under keys that are alike": {
			"local t = {[{}] = ton(1), [{}] = ton(1)} function scan() for _, x in pairs(t) do x(true) end end", []string{", [{}] = ton(1)", ""}, "p.t", "mem.n=0"},
		"a list that the program has changed too": {
			`local q = {"a"} function scan() q[#q + 1] = "x" end`, []string{`{"a"}`, `{"b", "a"}`}, "p.q", `p.q={"b", "a", "x"}`},
		"a reference to an entry in doubt": {
			"local s, now = {{}, {}} function scan() if sys.first_scan then now = s[2] end end", []string{"{{},", "{{}, {},"}, "p.s", "p.now=-"},
		"a pending function that is replaced": {
			"local function later(g) f = g end function scan() if sys.first_scan then later(function() return 1 end) end mem.n = f and f() or 0 end",
			[]string{"sys.first_scan", "mem.a", "return 1", "return 2"}, "p.f", "mem.n=0"},
		"the active step is renamed": {filling, []string{"fill", "filling"}, "p.seq", "cell.valve=false"},
		"its sequence is renamed":    {filling, []string{"seq", "cycle"}, "p.seq", "cell.valve=false"},
		"its sequence is deleted, and its output is not": {
			filling, []string{"local seq = steps", "local _ = ", "seq()", ""}, "p.seq", "cell.valve=false"},
		"a sequence that a scan has made": {
			strings.NewReplacer("local seq = steps", "local seq function scan() seq = seq or steps", "function scan() seq()", "seq()").Replace(filling),
			[]string{"seq", "cycle"}, "p.seq", "cell.valve=false"},
	} {
		t.Run(name, func(t *testing.T) {
			r, _, err := tryEdit(t, c.source, c.edit)
			if p := diag.Problems(err); len(p) != 1 || p[0].Reset != c.variable || !strings.HasSuffix(p[0].Message, "--reset "+c.variable) {
				t.Fatalf("got %v", err)
			}
			steady := startOne(t, c.source).run(4)
			if tag, _, _ := strings.Cut(c.want, "="); r.value(tag) != steady.value(tag) {
				t.Errorf("the refusal has changed %s to %s", tag, r.value(tag))
			}
			r, report, err := tryEdit(t, c.source, c.edit, c.variable)
			if r.expect(c.want); err != nil || len(report.Reset) != 1 {
				t.Errorf("with the reset: %+v, %v", report, err)
			}
		})
	}
}

func TestTheActiveStepMayGoIfItsOutputsAreSafe(t *testing.T) {
	r := startOne(t, filling).run(3)
	r.step(scan.Request{Action: scan.Stop})
	if reports, err := r.reload(files{"p.lua": strings.ReplaceAll(filling, "fill", "filling")}); err != nil || len(reports[0].Lost) != 1 {
		t.Errorf("in stop: %+v, %v", reports, err)
	}
	r = startOne(t, filling).run(3)
	if _, err := r.reload(files{"p.lua": "function scan() end"}); err != nil {
		t.Errorf("with the whole sequence: %v", err)
	}
	r.expect("cell.valve=false")
}

func TestAResetTakesOnlyWhatItNames(t *testing.T) {
	const source = "local a, t = 0, {n = 0, m = 0} function scan() a, t.n, t.m, g = a + 1, t.n + 1, t.m + 1, (g or 0) + 1 cell.valve = true end"
	for reset, want := range map[string]string{"p.a": "1 4 4 4", "a": "1 4 4 4", "p.t": "4 1 1 4", "p.t.m": "4 4 1 4", "p.g": "4 4 4 1"} {
		r, _, err := tryEdit(t, source, nil, reset)
		if got := fmt.Sprint(r.value("p.a"), " ", r.value("p.t.n"), " ", r.value("p.t.m"), " ", r.value("p.g")); got != want || err != nil {
			t.Errorf("%s: got %s, %v", reset, got, err)
		}
		r.expectLog("cell.valve=true")
	}
	if _, _, err := tryEdit(t, source, nil, "p.tt"); err == nil || !strings.Contains(err.Error(), "no such variable") {
		t.Errorf("got %v", err)
	}
}

func TestStartingOverLeavesNoOutputOnAndMakesNoneFlicker(t *testing.T) {
	for source, want := range map[string]string{
		"function scan() if sys.cycle == 2 then cell.valve = true end end": "cell.valve=false",
		"function scan() cell.tare() cell.valve = true end":                "cell.tare=-",
	} {
		r := startOne(t, source).run(3)
		next, _ := load(r.layout, files{"p.lua": source})
		r.log = nil
		r.step(scan.Request{Action: scan.Reload, Version: &next.Replace(r.set, func(string) bool { return true }).Version})
		r.expectLog(want)
	}
}

func TestAnOutputThatIsNoLongerAssignedGoesSafeAndIsFree(t *testing.T) {
	for name, c := range map[string]struct {
		source         string
		edit           []string
		remains, owned bool
	}{
		"beside a read by a computed name": {source: `function scan() mem.n = cell["n" .. "et"] cell.valve = true end`, edit: []string{"cell.valve = true", ""}},
		"beside a write by one":            {source: `function scan() if mem.a then cell["x" .. 1] = 1 end if sys.first_scan then cell.valve = true end end`, edit: []string{"cell.valve = true", ""}},
		"through a local":                  {source: "local c = cell function scan() mem.n = c.net if sys.first_scan then c.valve = true end end", edit: []string{"c.valve = true", ""}},
		"from a list of names":             {source: `function scan() for _, n in ipairs{"valve"} do if sys.first_scan then cell[n] = true end end end`, edit: []string{`"valve"`, ""}},
		"from a shorter loop":              {source: `function scan() for i = 1, 1 do cell["val" .. ("ve"):rep(i)] = true end end`, edit: []string{"1, 1", "1, 0"}},
		"but not one that is written now and then": {
			`function scan() if sys.cycle == 3 then cell["val" .. ("ve"):rep(1)] = true end mem.n = 1 end`, []string{"n = 1", "n = 2"}, true, true},
		"in a function that is no longer called": {
			source: "local function open() cell.valve = true end local function run() open() end function scan() if sys.first_scan then run() end end", edit: []string{"then run()", "then"}, owned: true},
		"by a call that is gone, where another is left": {
			source: "local function open() cell.valve = true end function scan() if mem.a then open() end open() end", edit: []string{"end open()", "end"}, owned: true},
		"by an object that is wired elsewhere": {
			source: `local a, b = {out = "valve"}, {out = "other"} function scan() if sys.first_scan then cell[a.out] = true end end`, edit: []string{`"valve"`, `"other"`, `"other"`, `"valve"`}},
		"nor one whose threshold is edited": {
			source: `local t = {out = "valve", on = 0} function scan() if cell.net > t.on then cell[t.out] = true end end`, edit: []string{"on = 0", "on = 5"}, remains: true, owned: true},
		"nor one that moves into a list": {
			`function scan() if sys.first_scan then cell.valve = true end end`, []string{"cell.valve = true", `for _, n in ipairs{"valve"} do cell[n] = true end`}, true, true},
	} {
		t.Run(name, func(t *testing.T) {
			r, report, err := tryEdit(t, c.source, c.edit)
			if r.expect(fmt.Sprint("cell.valve=", c.remains)); strings.Contains(fmt.Sprint(report.Notes), "cell.valve") == c.remains {
				t.Errorf("the report notes %q", report.Notes)
			}
			_, taken := r.reload(files{"p.lua": r.set.programs[0].sources["p.lua"], "q.lua": `function scan() cell["va" .. "lve"] = true end`})
			if err != nil || (taken != nil) != c.owned {
				t.Errorf("%v; a second writer: %v", err, taken)
			}
		})
	}
}

func TestAnOutputThatIsStillAssignedOutlastsOneDeletionAfterAnother(t *testing.T) {
	const source = "local function f() end function scan() cell.valve = true %s end"
	r := startOne(t, fmt.Sprintf(source, "f() f() f()")).run(2)
	for _, calls := range []string{"f() f()", "f()", ""} {
		if _, err := r.reload(files{"p.lua": fmt.Sprintf(source, calls)}); err != nil {
			t.Fatal(err)
		}
	}
	r.expectLog("cell.valve=true")
}

func TestAParameterWhoseAssignmentIsDeletedDoesNotStayInSilence(t *testing.T) {
	const source = "local t, u = ton(1), ton(1) local function set(x) x.pt = 8 end function scan() if sys.first_scan then t.pt = 5 u.pt = 6 end end"
	for _, c := range []struct {
		source   string
		edit     []string
		pt, note string
	}{
		{strings.Replace(source, "x.pt = 8", "", 1), []string{"t.pt = 5", ""}, "1", "t.pt goes back from 5 to 1, since its assignment was deleted"},
		{source, []string{"t.pt = 5", ""}, "5", "t.pt stays 5, although an assignment of pt was deleted"},
		{source, []string{"t.pt = 5", "t.pt = 7"}, "5", ""},
	} {
		r, report, err := tryEdit(t, c.source, c.edit)
		if r.expect("p.t.pt="+c.pt, "p.u.pt=6"); strings.Join(report.Notes, "; ") != c.note || err != nil {
			t.Errorf("%q: %q, %v", c.edit, report.Notes, err)
		}
	}
}

func TestTheReportLeavesOutTheConstantInsidesOfALibrary(t *testing.T) {
	sources := files{
		"p.lua":     "local m = require 'm' function scan() m.count() end",
		"lib/m.lua": "local LIMIT, WORDS, n = 5, {'a'}, 0 return {count = function() n = n + LIMIT + #WORDS end}",
		"lib/k.lua": "local A, B = 1, {} return {A, B}",
	}
	r := start(t, sources).run(3)
	sources["p.lua"] = "local k = require 'k' " + sources["p.lua"]
	reports, err := r.reload(sources)
	if want := (Report{Program: "p", Action: "reloaded", Tried: true, Kept: []string{"m:n", "m"}, Added: []string{"k"}}); !reflect.DeepEqual(reports[0], want) {
		t.Errorf("got %+v, %v", reports, err)
	}
}
