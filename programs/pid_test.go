package programs

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"takt/scan"
)

// The figures are what the binary of the first release prints.
func TestUndisturbedPIDsGiveTheBitsOfTheRelease(t *testing.T) {
	source, err := os.ReadFile("testdata/undisturbed.lua")
	if err != nil {
		t.Fatal(err)
	}
	r := startOne(t, string(source)).run(4000)
	r.expectLog("info 833216859 99270413 629889811 173603407 38126509 808417293 931909648 207172946")
	if corrections := r.engine.Corrections(); len(corrections) > 0 {
		t.Errorf("it reports %v", corrections)
	}
}

// A pidRig has one pid, whose measurement is cell.net and whose output is mem.n.
type pidRig struct {
	*rig
	source string
}

func startPID(t *testing.T, parameters, call string, x float64) *pidRig {
	source := fmt.Sprintf("local c = pid{%s}\nfunction scan() %s end", parameters, call)
	r := &pidRig{startOne(t, source), source}
	r.measure(x)
	return r
}

func (r *pidRig) measure(x float64) { r.input("cell.net", scan.Number(x), scan.Good) }

func (r *pidRig) edit(from, to string) {
	r.Helper()
	r.source = strings.Replace(r.source, from, to, 1)
	if _, err := r.reload(files{"p.lua": r.source}); err != nil {
		r.Fatalf("%v", err)
	}
}

func (r *pidRig) expectOut(want, tolerance float64) {
	r.Helper()
	if got, _ := strconv.ParseFloat(r.value("mem.n"), 64); !(math.Abs(got-want) <= tolerance) {
		r.Errorf("%s\nthe output is %g, want %g; log: %q", r.source, got, want, r.log)
	}
}

func TestAnEditAtTheLimitDoesNotWindAPIDUp(t *testing.T) {
	for _, c := range []struct {
		from, to    string
		out, turned float64
	}{
		{"kp = 10", "kp = 2", 100, 0},
		{"kp = 10", "kp = 50", 100, 0},
		{"kp = 10", "kp = 0.1", 100, 80},
		{"ki = 0.1", "ki = 0", 100, 0},
		{"kp = 10, ki = 0.1", "kp = 0.5, ki = 0", 100, 0},
		{"max = 100", "max = 40", 40, 0},
		{"min = 0", "min = 30", 100, 30},
	} {
		r := startPID(t, "kp = 10, ki = 0.1, min = 0, max = 100", "mem.n = c(200, cell.net)", 20)
		r.run(100)
		r.edit(c.from, c.to)
		r.run(100)
		r.expectOut(c.out, 1e-9)
		r.measure(220)
		r.run(1)
		r.expectOut(c.turned, 0.1)
	}
}

func TestNoiseInManualDoesNotStayInAPIDsOutput(t *testing.T) {
	r := startPID(t, "kp = 2, ki = 0.05, kd = 3, min = 0, max = 100", "mem.n = c(50, cell.net, sys.cycle <= 101 and 30)", 50)
	r.run(100)
	r.measure(50.1)
	for range 1000 {
		r.run(1)
		r.expectOut(30, 0.1)
	}
}

func TestAPIDLeavesManualSmoothlyWhileTheMeasurementRises(t *testing.T) {
	r := startPID(t, "kp = 1, ki = 0.05, kd = 20, min = 0, max = 100", "mem.n = c(sys.time, sys.time, sys.cycle <= 100 and 30)", 0)
	for range 200 {
		r.run(1)
		r.expectOut(30, 0.01)
	}
}

func TestAPIDStartsWithinItsLimits(t *testing.T) {
	for parameters, want := range map[string]float64{
		"kp = 1, ki = 0.01, min = 40, max = 100":     45,
		"kp = -1, ki = -0.01, min = -100, max = -40": -45,
		"kp = 9, min = 40, max = 100":                45,
	} {
		r := startPID(t, parameters, "mem.n = c(60, cell.net)", 55)
		r.run(1)
		r.expectOut(want, 0.01)
	}
}

func TestWhatAPIDDidNotSeeGivesNoKick(t *testing.T) {
	restart := func(r *pidRig) {
		r.step(scan.Request{Action: scan.Stop})
		r.measure(50)
		r.run(100)
		r.step(scan.Request{Action: scan.Start})
	}
	for _, c := range []struct {
		condition string
		interrupt func(r *pidRig)
	}{
		{"true", restart},
		{"not sys.first_scan", func(r *pidRig) { restart(r); r.edit("\n", "\n\n") }},
		{"true", func(r *pidRig) {
			r.input("cell.net", scan.Value{}, scan.Bad)
			r.run(100)
			r.measure(50)
			r.step(scan.Request{Action: scan.Reset})
		}},
		{"sys.cycle <= 500 or sys.cycle > 700", func(r *pidRig) { r.measure(50); r.run(201) }},
	} {
		r := startPID(t, "kp = 1, ki = 0.01, kd = 20, filter = 2, min = 0, max = 100", "if "+c.condition+" then mem.n = c(60, cell.net) end", 60)
		r.run(500)
		c.interrupt(r)
		r.expectOut(10, 0.01)
	}
}

// An oven heats from cold, and each disturbance comes while its heater is at the limit.
func TestADisturbedOvenSettlesWithLittleOvershoot(t *testing.T) {
	for _, disturbance := range []string{
		"c.kp = 2", "c.kp = 40", "c.ki = 0.1", "c.kd = 20", "c.kd = 0", "c.max = 70", "c.min = 30", "hand = 0", "hand = 100",
	} {
		r := startPID(t, "kp = 8, ki = 0.4, kd = 1, filter = 0.5, min = 0, max = 100", `
			local hand
			if sys.cycle == 200 then `+disturbance+` end
			x = x or 20
			x = x + (20 + 3 * c(200, x, hand) - x) / 1000
			mem.m, mem.n = math.max(mem.m, x), x`, 0)
		r.run(60_000)
		r.expectOut(200, 0.5)
		if peak, _ := strconv.ParseFloat(r.value("mem.m"), 64); peak > 215 {
			t.Errorf("after %s, the oven reached %g", disturbance, peak)
		}
	}
}
