package blocks

import (
	"math"
	"time"
)

var pidKind = &Kind{
	"pid", "PID controller. The derivative acts on the measurement, so a new setpoint gives no kick. " +
		"For reverse action, make the gains negative.\n\n" +
		"The integral stops where the output meets a limit. With `ki` set, it starts at 0, or at the nearer limit if 0 is " +
		"outside the limits. A new limit acts at once, and the integral follows it, so the output leaves the limit when the error turns.\n\n" +
		"With `ki` set, neither the return from manual nor a change of a gain bumps the output. " +
		"To avoid a bump while the error is large, the integral may have to lie outside the limits. " +
		"That excess is dropped as soon as it would hold the output at a limit. " +
		"With `ki` at 0, the integral stays as a fixed bias, and a new gain acts at once.\n\n" +
		"After a stop, a fault or a pause in the calls, the block goes on with the integral that it had. " +
		"What the measurement did in the meantime gives no derivative kick.",
	func() logic {
		return &pid{tuning: tuning{low: math.Inf(-1), high: math.Inf(1)}, interval: firstInterval}
	},
}

type tuning struct{ kp, ki, kd, low, high float64 }

type pid struct {
	tuning
	filter              time.Duration
	setpoint, x, manual float64
	out, integral       float64

	started          bool
	last             tuning
	known            bool // last is complete; a checkpoint of the first release has only its kp
	lastX, deviation float64
	interval         time.Duration // between the last two calls
	slope            float64       // of the measurement, filtered

	offset          float64 // absorbs changes of kp
	mask, maskSlope float64 // absorbs a step of the derivative, and fades with the slope that it had then
	displaced       bool    // a disturbance may have left the integral and the offset outside the limits
}

func (p *pid) pins() []Pin {
	return []Pin{
		pin(Parameter, "kp", &p.kp, "Output per unit of error"),
		pin(Parameter, "ki", &p.ki, "Output per unit of error and second").optional(),
		pin(Parameter, "kd", &p.kd, "Output per unit of change a second").optional(),
		pin(Parameter, "min", &p.low, "Lowest output").optional(),
		pin(Parameter, "max", &p.high, "Highest output").optional(),
		pin(Parameter, "filter", &p.filter, "Time constant that smooths the derivative").optional(),
		pin(Input, "setpoint", &p.setpoint, "The wanted value"),
		pin(Input, "x", &p.x, "The measured value"),
		pin(Input, "manual", &p.manual, "If a number, the output follows it; false or nil is automatic").optional(),
		pin(Result, "out", &p.out, "The output"),
		pin(Field, "integral", &p.integral, "The integral's share of the output").settable(),
		hidden("started", &p.started), hidden("offset", &p.offset),
		hidden("last_kp", &p.last.kp), hidden("last_x", &p.lastX), hidden("slope", &p.slope),
		hidden("last_ki", &p.last.ki), hidden("last_kd", &p.last.kd),
		hidden("last_min", &p.last.low), hidden("last_max", &p.last.high), hidden("known", &p.known),
		hidden("deviation", &p.deviation), hidden("interval", &p.interval),
		hidden("mask", &p.mask), hidden("mask_slope", &p.maskSlope), hidden("displaced", &p.displaced),
	}
}

func (p *pid) limits() (low, high *float64) { return &p.low, &p.high }

func (p *pid) step(c call) {
	if !p.known {
		p.start(c.Host)
	}
	if c.restarted() || p.missedCalls(c) {
		p.resume(c)
	} else {
		if p.measure(c.dt); !p.equals(&p.last) {
			p.retune(c.Host)
		}
	}
	if c.elapsed > 0 {
		p.interval = c.elapsed
	}
	if p.manual != notGiven {
		p.follow(c.Host)
		return
	}
	if p.displaced {
		p.unwind(c.Host)
	}
	p.control(c.dt)
	p.displaced = p.displaced && (p.offset != 0 || p.strays())
}

func (p *pid) measure(dt float64) {
	if dt > 0 {
		p.setSlope(p.slopeAfter(dt))
	}
	p.deviation = p.setpoint - p.x
}

func (p *pid) slopeAfter(dt float64) float64 {
	span := dt
	if p.filter != 0 {
		span += p.filter.Seconds()
	}
	return p.slope + (p.x-p.lastX-float64(p.slope*dt))/span
}

func (p *pid) control(dt float64) {
	// The integral may grow only as far as the limit, and may always shrink back.
	rest, grown := p.rest(), p.integral+float64(p.ki*p.deviation*dt)
	if !(grown > p.low-rest && grown < p.high-rest) { // comparing is much quicker than min and max
		grown = min(max(grown, min(p.integral, p.low-rest)), max(p.integral, p.high-rest))
	}
	p.integral, p.out = grown, p.limit(rest+grown)
}

// action is what the measurement adds to the output, with the given gains.
func (p *pid) action(t *tuning) float64 {
	return float64(t.kp*p.deviation) - float64(t.kd*p.slope) + p.mask
}

// rest is the output without the integral.
func (p *pid) rest() float64 { return p.action(&p.tuning) + p.offset }

func (t *tuning) limit(x float64) float64 {
	if x > t.low && x < t.high {
		return x
	}
	return min(max(x, t.low), t.high)
}

// equals is ==, for which Go would call a function.
func (t *tuning) equals(o *tuning) bool {
	return t.kp == o.kp && t.ki == o.ki && t.kd == o.kd && t.low == o.low && t.high == o.high
}
