package blocks

import "time"

// This file keeps a pid from kicking or winding up when something other than the process acts on it.
// Without such a disturbance, none of it changes a bit of the output.

// firstInterval stands for the time between two calls until there have been two.
const firstInterval = 500 * time.Millisecond

func (p *pid) start(h *Host) {
	if !p.started {
		p.started, p.last.kp, p.lastX = true, p.kp, p.x
		if inside := p.limit(p.integral); p.ki != 0 && inside != p.integral {
			p.integral = inside
			h.Corrected("pid started with its integral outside the limits")
		}
	}
	p.last, p.known = tuning{p.last.kp, p.ki, p.kd, p.low, p.high}, true
}

// missedCalls tells a pause from a program that calls the block in every nth scan.
func (p *pid) missedCalls(c call) bool { return c.elapsed > c.period && c.elapsed > 2*p.interval }

// resume is for the first call after a time in which the block did not see the process.
func (p *pid) resume(c call) {
	if p.kp != p.last.kp {
		c.Corrected("pid offset a new kp against the error after a pause")
	}
	if !p.equals(&p.last) {
		p.retune(c.Host) // with the error before the pause, to which the integral belongs
	}
	slope := 0.0
	if !c.restarted() { // the length of the pause is known, so a slope that went on can stay
		slope = towardsZero(p.slope, p.slopeAfter(c.elapsed.Seconds()))
	}
	if slope != p.slopeAfter(c.dt) && p.kd != 0 {
		c.Corrected("pid took the change of the measurement during a pause for a slope")
	}
	p.setSlope(slope)
	p.deviation = p.setpoint - p.x
	p.displaced = p.displaced || p.ki != 0
}

// setSlope also fades the mask, which must not outlast the slope that it was made for.
func (p *pid) setSlope(slope float64) {
	p.slope, p.lastX = slope, p.x
	if p.mask != 0 {
		left := towardsZero(p.maskSlope, slope)
		p.mask, p.maskSlope = float64(p.mask*(left/p.maskSlope)), left
	}
}

// towardsZero moves x to the target, but only within the range from 0 to x.
func towardsZero(x, target float64) float64 { return min(max(target, min(x, 0)), max(x, 0)) }

// follow is manual mode. The derivative goes into the mask: in the integral, a moment's noise would stay for good.
func (p *pid) follow(h *Host) {
	if p.out = p.limit(p.manual); p.ki == 0 {
		return
	}
	if p.mask, p.maskSlope = float64(p.kd*p.slope), p.slope; p.mask != 0 {
		h.Corrected("pid took the derivative into its integral in manual")
	}
	p.integral, p.displaced = p.out-p.rest(), true
}

// retune takes over new gains and limits.
func (p *pid) retune(h *Host) {
	integrates := p.ki != 0 || p.last.ki != 0
	if integrates {
		p.absorbKp(h)
		p.absorbKd(h)
	}
	if p.ki == 0 && p.offset != 0 {
		p.integral, p.offset = p.integral+p.offset, 0
		h.Corrected("pid bumped its output when ki became 0")
	}
	p.displaced = p.displaced || integrates || p.low != p.last.low || p.high != p.last.high
	p.last = p.tuning
}

func (p *pid) absorbKp(h *Host) {
	lost := float64((p.last.kp - p.kp) * p.deviation)
	needed := p.makeUp(lost)
	if p.offset, p.last.kp = p.offset+needed, p.kp; needed != lost {
		h.Corrected("pid wound up when kp was changed at a limit")
	}
}

func (p *pid) absorbKd(h *Host) {
	if needed := p.makeUp(float64((p.kd - p.last.kd) * p.slope)); needed != 0 && p.slope != 0 {
		p.mask, p.maskSlope = p.mask+needed, p.slope
	}
	if p.kd != p.last.kd { // also without a slope here, since a pause may have dropped it
		h.Corrected("pid bumped its output when kd was changed")
	}
}

// makeUp returns what keeps the output where it was, when a new gain takes something from the sum.
// What the sum loses or gains beyond a limit needs nothing.
func (p *pid) makeUp(lost float64) float64 {
	before := p.action(&p.last) + p.offset + p.integral
	after, low, high := before-lost, p.last.low, p.last.high
	switch {
	case lost == 0:
	case before >= high || p.out >= high && after >= high:
		return max(high-after, 0)
	case before <= low || p.out <= low && after <= low:
		return min(low-after, 0)
	}
	return lost
}

// unwind brings the integral and the offset back within the limits, as far as that leaves the output alone.
func (p *pid) unwind(h *Host) {
	low, high := p.integralRange()
	bias, action := p.integral+p.offset, p.action(&p.tuning)
	allowed := min(max(bias, min(low, p.low-action)), max(high, p.high-action))
	if allowed != bias || p.offset != 0 && p.strays() {
		p.integral, p.offset = allowed, 0
		h.Corrected("pid kept its integral outside the limits")
	}
}

// integralRange includes 0 for a controller without ki, which needs no bias whatever its limits are.
func (p *pid) integralRange() (low, high float64) {
	if p.ki == 0 {
		return min(p.low, 0), max(p.high, 0)
	}
	return p.low, p.high
}

func (p *pid) strays() bool {
	low, high := p.integralRange()
	return p.integral < low || p.integral > high
}
