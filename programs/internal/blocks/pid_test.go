package blocks

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// A loop is a pid on a noisy first-order process, which a seeded operator keeps disturbing.
type loop struct {
	*testing.T
	seed   uint64
	dice   *rand.Rand
	block  *Block
	p      *pid
	sign   float64 // of the process, and so of sound gains
	actual float64 // the measurement without its noise
}

func TestNoDisturbanceKicksOrWindsUpAPID(t *testing.T) {
	for seed := range uint64(400) {
		l := newLoop(t, seed)
		disturbances := []func(){l.changeGains, l.changeLimits, l.goManual, l.stop, l.pause}
		for range 25 {
			l.p.setpoint = l.pick(0, 20, 50, 200, -100, l.actual)
			l.run(1 + l.dice.IntN(150))
			disturbances[l.dice.IntN(len(disturbances))]()
			l.expectNoWindUp()
		}
	}
}

func newLoop(t *testing.T, seed uint64) *loop {
	l := &loop{T: t, seed: seed, dice: rand.New(rand.NewPCG(seed, 0))}
	l.block = Of(start(t, "").host.New(pidKind))
	l.p, l.sign = l.block.logic.(*pid), l.pick(1, -1)
	l.p.manual, l.p.filter = notGiven, time.Duration(l.pick(0, 0.05, 0.5)*1e9)
	l.drawGains(1)
	l.drawLimits()
	l.call()
	l.expectNoWindUp()
	return l
}

func (l *loop) pick(values ...float64) float64 { return values[l.dice.IntN(len(values))] }

// drawGains changes each gain with a chance of one in n.
func (l *loop) drawGains(n int) {
	for _, gain := range []*float64{&l.p.kp, &l.p.ki, &l.p.kd} {
		if l.dice.IntN(n) == 0 {
			*gain = l.sign * l.pick(0, 0.05, 1, 3, 20, -1)
		}
	}
}

func (l *loop) drawLimits() {
	l.p.low = l.pick(-100, -30, 0, 20)
	l.p.high = l.p.low + l.pick(10, 60, 100)
}

func (l *loop) call() {
	l.block.host.Advance(cycle)
	if l.p.step(l.block.tick()); !(l.p.out >= l.p.low && l.p.out <= l.p.high) {
		l.Fatalf("seed %d: the output is outside its limits: %+v", l.seed, *l.p)
	}
}

func (l *loop) run(scans int) {
	for range scans {
		l.actual += (l.sign*l.p.out - l.actual) * cycle.Seconds()
		l.p.x = l.actual + l.pick(0, 0, 0, 0.1)
		l.call()
	}
}

// twin returns a copy that can go another way.
func (l *loop) twin() *loop {
	twin, host := *l, *l.block.host
	twin.block = Of(host.New(pidKind))
	twin.block.CopyFrom(l.block)
	twin.p = twin.block.logic.(*pid)
	return &twin
}

// drift is the most that the integral adds in one scan.
func (l *loop) drift() float64 { return math.Abs(l.p.ki*(l.p.setpoint-l.p.x))*cycle.Seconds() + 1e-6 }

func (l *loop) expectNear(what string, want, tolerance float64) {
	if !(math.Abs(l.p.out-want) <= tolerance) {
		l.Fatalf("seed %d: %s moved the output to %g, not %g: %+v", l.seed, what, l.p.out, want, *l.p)
	}
}

func (l *loop) changeGains() {
	unchanged, before := l.twin(), l.p.out
	for l.p.tuning == unchanged.p.tuning {
		l.drawGains(2)
	}
	l.call()
	if unchanged.call(); (l.p.ki != 0 || unchanged.p.ki != 0) && math.Abs(l.p.out-before) > l.drift() {
		l.expectNear("a new gain", unchanged.p.out, l.drift()+unchanged.drift())
	}
}

func (l *loop) changeLimits() {
	unchanged := l.twin()
	for l.p.tuning == unchanged.p.tuning {
		l.drawLimits()
	}
	l.call()
	if unchanged.call(); min(unchanged.p.out-unchanged.p.low, unchanged.p.high-unchanged.p.out) > l.drift() {
		l.expectNear("a new limit", l.p.limit(unchanged.p.out), l.drift())
	}
}

// goManual ends with a measurement that stands still, so only the integral may move the output.
func (l *loop) goManual() {
	l.p.manual = l.pick(-200, 0, 30, 200)
	l.run(1 + l.dice.IntN(50))
	by := l.p.out
	l.p.manual = notGiven
	for i := 1.0; i <= 100 && l.p.ki != 0; i++ {
		l.call()
		l.expectNear("the return from manual", by, i*l.drift())
	}
}

func (l *loop) stop() {
	l.interrupt("a stop", 1e-6, func(h *Host) {
		h.Advance(cycle)
		h.FirstScan() // the block is not called in that scan
	})
}

func (l *loop) pause() {
	l.run(1)
	l.interrupt("a pause", 0.1, func(h *Host) { h.Advance(24 * time.Hour) })
}

// interrupt moves the measurement unseen. That must act as a new setpoint does, which gives no kick.
func (l *loop) interrupt(what string, tolerance float64, gap func(*Host)) {
	twin, moved := l.twin(), l.pick(-40, -1, 1, 40)
	l.actual, l.p.x, twin.p.setpoint = l.actual+moved, l.p.x+moved, l.p.setpoint-moved
	for _, each := range []*loop{l, twin} {
		gap(each.block.host)
		each.call()
	}
	l.expectNear(what, twin.p.out, tolerance)
}

// expectNoWindUp lets a copy come to rest with no error. A small error must then take it off either limit.
func (l *loop) expectNoWindUp() {
	if l.p.ki == 0 || l.p.kp*l.p.ki < 0 {
		return
	}
	for _, push := range []float64{0.01, -0.01} {
		probe := l.twin()
		p := probe.p
		for p.setpoint = p.x; math.Abs(p.slope) > 1e-7; {
			probe.call()
		}
		probe.call()
		p.setpoint += math.Copysign(1, p.ki) * push
		for range 3 {
			probe.call()
		}
		if push > 0 && p.out == p.low || push < 0 && p.out == p.high {
			l.Fatalf("seed %d: the output sticks to its limit: %+v", l.seed, *p)
		}
	}
}
