package programs

import (
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"takt/scan"
)

func TestLaterBlocksScanByScan(t *testing.T) {
	for _, c := range []struct {
		block, result string
		inputs        []string
		want          string
	}{
		{"tonr(0.03)", "q", []string{"0111110"}, "0000111"},
		{"tonr(0.03)", "b.et * 100", []string{"1010011100", "0000000001"}, "0 1 1 2 2 2 3 3 3 0"},
		{"tonr(0)", "q", []string{"00100", "00001"}, "00110"},
		{"blink(0.02, 0.03)", "q", []string{"011111111011"}, "011000110011"},
		{"blink(0.015)", "q", []string{"1111111111"}, "1101101101"},
		{"blink(0.001)", "q", []string{"111111"}, "101010"},
		{"blink(0.02)", "b()", []string{"111111"}, "110011"},
		{"average(3)", "q", []string{"3 5 7 9 2 1 0 0 0"}, "3 4 5 7 6 4 1 0.3333 0"},
		{"average(3)", "q", []string{"1 1e300 1 1 1 1"}, "1 5e+299 3.333e+299 3.333e+299 1 1"},
		{"average(2)", "q", []string{"2 4 6 10 20", "00010"}, "2 3 5 10 15"},
		{"integrate()", "q", []string{"100 100 -50 9 200", "00010"}, "1 2 1.5 0 2"},
		{"integrate(60)", "q", []string{"6000 12000"}, "1 3"},
		{"curve{{0, 0}, {10, 100}, {20, 120}}", "q", []string{"-1 0 5 10 15 20 99"}, "0 0 50 100 110 120 120"},
		{"curve{{20, 0}, {10, 100}, {0, 120}}", "q", []string{"-1 0 5 10 15 20 99"}, "120 120 110 100 50 0 0"},
	} {
		if got := chart(t, c.block, c.result, c.inputs...); got != c.want {
			t.Errorf("%s with %v: %s is %s, want %s", c.block, c.inputs, c.result, got, c.want)
		}
	}
}

func TestALargeTotalStillCountsATrickle(t *testing.T) {
	r := startOne(t, "local b = integrate() b.out = 2^53 function scan() mem.n = b(25) - 2^53 end")
	r.run(400).expect("mem.n=100")
}

func TestBadArgumentsOfLaterBlocks(t *testing.T) {
	for source, want := range map[string]string{
		`tonr(-1)`:                      "tonr: pt must be a time of 0 or more seconds",
		`blink(0, 1)`:                   "blink: on must be above 0",
		`average(0)`:                    "average: n must be a whole number from 1 to 10000, not 0",
		`average(2.5)`:                  "not 2.5",
		`average(math.huge)`:            "not +Inf",
		`integrate(0)`:                  "integrate: per must be above 0",
		`daily(6)`:                      "daily: at must be a string, not 6",
		`daily("24:00")`:                `at must be a time from "00:00" to "23:59:59", not "24:00"`,
		`daily("6")`:                    `not "6"`,
		`daily("6:5")`:                  `not "6:5"`,
		`daily("06:00 pm")`:             `not "06:00 pm"`,
		`curve()`:                       "curve: points must be a table",
		`curve{{0, 0}}`:                 "it needs two or more points",
		`curve{0, 0, 1, 1}`:             "point 1 must be two numbers",
		`curve{{0, 0}, {1, 0/0}}`:       "point 2 must be two numbers",
		`curve{{0, 0}, {2, 1}, {1, 2}}`: "point 3 has x = 1 after 2",
		`curve{{0, 0}, {0, 1}}`:         "point 2 has x = 0 after 0",
		`alarm{message = "x", severity = "High"}`:      `severity must be "low", "medium" or "high", not "High"`,
		`alarm{message = "x", id = 101}`:               "alarm: id must be a string, not 101",
		`nil blink = blink(1)`:                         "the program has a global blink of its own",
		`{} for i = 1, 300 do b[i] = average(1e4) end`: "needs more than 16 MiB",
	} {
		_, err := load(scan.NewLayout(testTags), files{"p.lua": "function scan() end\nlocal b = " + source})
		if err == nil || !strings.HasPrefix(err.Error(), "p.lua:2: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestACurveFollowsItsTable(t *testing.T) {
	r := startOne(t, "local b = curve{{0, 0}, {2, 10}} function scan() mem.n = b(1) b.points[2][1] = b.points[2][1] - 1 end")
	r.run(1).expect("mem.n=5")
	r.run(1).expect("mem.n=10")
	r.run(1).expectLog("fault p.lua:1: curve: point 2 has x = 0 after 0; x must rise from each point to the next, or fall")
}

func TestLaterBlocksAcrossAReload(t *testing.T) {
	for _, c := range []struct{ block, call, from, to, want string }{ // after six cycles, and the reload's
		{"tonr(1)", "b(true) and 0 or b.et", "(1)", "(2)", "0.06"},
		{"tonr(1)", "b(true) and b.et", "(1)", "(0.02)", "0.05"},
		{"blink(1)", "b() and 1 or 0", "(1)", "(0.06)", "0"},
		{"integrate()", "b(100)", "()\n", "(0.5)\n", "8"},
		{"average(4)", "b(sys.cycle)", "--", "local other", "5.5"},
		{"average(4)", "b(sys.cycle)", "(4)", "(2)", "6.5"},
		{"average(4)", "b(sys.cycle)", "(4)", "(9)", "5"},
		{"curve{{0, 0}, {10, 10}}", "b(5)", "10}", "30}", "15"},
		{"curve{{0, 0}, {10, 10}}", "b(5)", "0}, ", "0}, {5, 1}, ", "1"},
		{"curve{{0, 0}, {5, 1}, {10, 10}}", "b(5)", "{5, 1}, ", "", "5"},
	} {
		source := "local b = " + c.block + "\nfunction scan() mem.n = " + c.call + " or 0 end --"
		r := startOne(t, source).run(6)
		if _, err := r.reload(files{"p.lua": strings.Replace(source, c.from, c.to, 1)}); err != nil || r.value("mem.n") != c.want {
			t.Errorf("%s with %s: got %s and %v, want %s", c.block, c.to, r.value("mem.n"), err, c.want)
		}
	}
}

func TestAFailedTrialLeavesAnAverageAlone(t *testing.T) {
	r := startOne(t, "local b = average(3) function scan() mem.n = b(1) end").run(4)
	if _, err := r.reload(files{"p.lua": "local b = average(3) function scan() b(500) b(500) error('no') end"}); err == nil {
		t.Fatal("the reload was taken")
	}
	for range 4 {
		r.run(1).expect("mem.n=1")
	}
}

const allLaterBlocks = `
local t, f, d, a, i, c = tonr(0.5), blink(0.03), daily("00:00:01"), average(7), integrate(), curve{{0, 0}, {500, 9}}
local hot = alarm{message = "a", id = "T1", severity = "high"}
function scan()
  local on = f()
  hot.message = on and "a" or "b"
  hot(true)
  mem.a = t(on)
  mem.n = a(sys.cycle) + i(c(sys.cycle))
  if d() then mem.m = mem.m + 1 end
end`

func (r *rig) stepAtMidnight() *scan.Output {
	r.in.Clock = time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC).Add(r.in.Time)
	out := r.engine.Step(&r.in)
	r.in = scan.Input{Time: r.in.Time + cycle}
	return out
}

func TestLaterBlocksAllocateNothing(t *testing.T) {
	r := startOne(t, allLaterBlocks)
	if n := testing.AllocsPerRun(10, func() { // it counts the whole process, and the mean drops what the runtime does once
		for range 200 {
			r.stepAtMidnight()
		}
		r.in.Time += 24*time.Hour - 200*cycle
	}); n != 0 {
		t.Errorf("%v allocations in 200 scans", n)
	}
	r.expect("mem.a=true", "mem.m=11")
}

func TestLaterBlocksGoOnFromACheckpoint(t *testing.T) {
	for _, cycles := range []int{3, 100, 101} { // daily fires in the 101st
		r, restored := startOne(t, allLaterBlocks), startOne(t, allLaterBlocks)
		for range cycles {
			r.stepAtMidnight()
		}
		var err error
		if restored.engine, err = scan.Restore(restored.set.Version(), r.engine.Save()()); err != nil {
			t.Fatal(err)
		} else if err := restored.set.Restore(r.set.Save()()); err != nil {
			t.Fatal(err)
		}
		restored.in = r.in
		for range 110 {
			if want, got := len(r.stepAtMidnight().Events), len(restored.stepAtMidnight().Events); got != want {
				t.Fatalf("after %d cycles: %d events, want %d", cycles, got, want)
			}
			restored.expect("mem.a="+r.value("mem.a"), "mem.n="+r.value("mem.n"), "mem.m="+r.value("mem.m"))
		}
		restored.expect("mem.m=1")
	}
}

func TestAUsersOwnGlobalWinsOverALaterBlock(t *testing.T) {
	for _, sources := range []files{
		{"p.lua": "average = average or 0 function scan() average = average + 1 mem.n = average end"},
		{"p.lua": "function scan() daily = (daily or 0) + 1 mem.n = daily end"},
		{"p.lua": "function blink(n) return n end function scan() mem.n = blink(sys.cycle) end"},
		{"p.lua": "require 'old' function scan() curve.n = curve.n + 1 mem.n = curve.n end", "lib/old.lua": "curve = curve or {n = 0}"},
	} {
		r := start(t, sources).run(1)
		sources["p.lua"] += " local added"
		if _, err := r.reload(sources); err != nil || len(r.set.Warnings()) > 0 {
			t.Errorf("%s: %v %v", sources["p.lua"], err, r.set.Warnings())
		}
		r.expect("mem.n=2")
	}
}

func TestTheFirstEditionHasNoLaterBlockOrPin(t *testing.T) {
	source := `function scan() end
for _, name in ipairs{"tonr", "blink", "daily", "average", "integrate", "curve"} do assert(_G[name] == nil) end
assert(not pcall(alarm, {message = "x", id = "T1"}))`
	if _, err := Load(Config{
		Files: fstest.MapFS{"p.lua": {Data: []byte(source)}}, Specs: []Spec{{Name: "p", File: "p.lua", Every: cycle}},
		Layout: scan.NewLayout(nil), Limits: DefaultLimits, Edition: FirstEdition,
	}); err != nil {
		t.Error(err)
	}
}

func TestAnAlarmInAListIsFoundAgainByItsID(t *testing.T) {
	const scan = "\nfunction scan() for _, a in ipairs(all) do a(a.id == 'B') end end"
	r := startOne(t, `local all = {alarm{"one", 0.03, id = "A"}, alarm{"two", 0.03, id = "B"}}`+scan).run(5)
	if _, err := r.reload(files{"p.lua": `local all = {alarm{"2", 0.03, id = "B", severity = "low"}, alarm{"1", 0.03, id = "A"}}` + scan}); err != nil {
		t.Fatal(err)
	}
	r.run(5).expectLog("alarm two", "alarm 2")
}
