package programs

import (
	"fmt"
	"testing"

	"takt/scan"
)

// startSteps runs a sequence that goes from a to b when go is true. Its actions write a trail to mem.n,
// a digit each: 1 and 2 for the enter and exit of a, and 3 and 4 for those of b.
func startSteps(t *testing.T, body string) *rig {
	return startOne(t, fmt.Sprintf(`
		go, again, failing = false, false, 0
		local function mark(digit) mem.n = mem.n * 10 + digit assert(digit ~= failing) end
		local seq = steps {
			a = {
				enter = function() mark(1) end,
				run = function() if again then again() end return go and "b" end,
				exit = function() mark(2) end,
			},
			b = {enter = function() mark(3) end, exit = function() mark(4) end},
		}
		function scan() local now = sys.cycle %s end`, body))
}

func TestRestartAndHold(t *testing.T) {
	for _, c := range []struct{ body, trail, step, et string }{
		{"seq()", "1", "a", "0.09"},
		{"seq.restart = now == 5 seq()", "121", "a", "0.05"},
		{"seq() seq.restart = now == 5", "121", "a", "0.04"},
		{"seq.restart = now == 5 seq.restart = false seq()", "121", "a", "0.05"},
		{"again = now == 5 and function() seq.restart = true end seq()", "121", "a", "0.05"},
		{"go = now == 5 again = go and function() seq.restart = true end seq()", "123", "b", "0.05"},
		{"seq.restart = now == 1 seq()", "1", "a", "0.09"},
		{"if now == 5 then seq.restart = true seq.step = 'b' end seq()", "123", "b", "0.05"},
		{"if now == 5 then seq.step = 'b' seq.restart = true end seq()", "123", "b", "0.05"},

		{"seq.hold = now > 3 go = seq.hold seq()", "1", "a", "0.02"},
		{"seq.hold = now > 3 and now <= 7 seq()", "1", "a", "0.05"},
		{"seq() seq.hold = now > 3 and now <= 7", "1", "a", "0.05"},
		{"seq.hold = now > 3 and now <= 7 if now == 1 or now == 10 then seq() end", "1", "a", "0.05"},
		{"seq.hold = true seq()", "1", "a", "0"},
		{"seq.hold = now > 3 and now <= 7 if now == 5 then seq.step = 'b' end seq()", "123", "b", "0.03"},
		{"seq.hold = now > 3 seq.restart = now == 5 seq()", "121", "a", "0"},
	} {
		t.Run(c.body, func(t *testing.T) {
			startSteps(t, c.body).run(10).expect("mem.n="+c.trail, "p.seq.step="+c.step, "p.seq.et="+c.et, "p.seq.restart=false")
		})
	}
}

func TestTheManualsFirstScanIdiomEntersOnce(t *testing.T) {
	for leave, trail := range map[string]string{"false": "121", "now == 2": "12341"} {
		r := startSteps(t, `if sys.first_scan then seq.step, seq.restart = "a", true end seq() go = `+leave).run(5)
		r.step(scan.Request{Action: scan.Stop})
		r.step(scan.Request{Action: scan.Start})
		r.run(2).expect("mem.n="+trail, "p.seq.step=a", "p.seq.et=0.02")
	}
}

func TestAFaultUndoesTheStepChangesOfItsScan(t *testing.T) {
	for _, c := range []struct{ body, trail, step string }{
		{"go = now >= 3 seq() assert(now ~= 3)", "123", "b"},
		{"go, failing = now >= 3, now == 3 and 2 seq()", "123", "b"},
		{"go, failing = now >= 3, now == 3 and 3 seq()", "123", "b"},
		{"seq() if now >= 3 then seq.step = 'b' end assert(now ~= 3)", "123", "b"},
		{"seq() if now == 3 then seq.step = 'b' seq.step = 'a' seq.step = 'b' error('no') end", "1", "a"},
		{"seq() if now == 2 then seq.restart = true end assert(now ~= 3)", "121", "a"},
		{"go = now >= 3 seq() while now == 3 do end", "123", "b"},
	} {
		t.Run(c.body, func(t *testing.T) {
			r := startSteps(t, c.body).run(3)
			r.expect("mem.n=1", "p.seq.step=a")
			r.step(scan.Request{Action: scan.Reset})
			r.run(2).expect("mem.n="+c.trail, "p.seq.step="+c.step)
		})
	}
}

func TestAFaultInTheFirstCallEntersTheFirstStepAgain(t *testing.T) {
	r := startSteps(t, "seq() assert(now > 1)").run(1)
	r.step(scan.Request{Action: scan.Reset})
	r.expect("mem.n=1", "p.seq.step=a")
}

func TestAHoldOutlastsAReload(t *testing.T) {
	const source = "local seq = steps{a = function() end} function scan() seq.hold = sys.cycle > 3 and sys.cycle < 9 seq() end"
	r := startOne(t, source).run(5)
	if _, err := r.reload(files{"p.lua": source + "\n"}); err != nil {
		t.Fatal(err)
	}
	r.run(4).expect("p.seq.et=0.04")
}

func TestStepChangesAllocateNothing(t *testing.T) {
	allocations := func(body string) float64 {
		r := startOne(t, "local seq = steps{a = function() return 'b' end, b = function() return 'a' end} function scan() "+body+" end").run(5)
		return testing.AllocsPerRun(100, func() { r.step() })
	}
	if got, idle := allocations("seq.hold = sys.cycle % 3 == 0 seq.restart = true seq() seq.step = 'a'"), allocations(""); got > idle {
		t.Errorf("a scan allocates %v times, and an empty one %v times", got, idle)
	}
}
