package blocks

import (
	"cmp"
	"errors"
	"time"

	"takt/programs/internal/lua/exact"
)

// In this file and in pid.go a product is converted before it is added, which keeps the
// compiler from fusing the two: results must not depend on the processor.

var (
	hysteresisKind = &Kind{"hysteresis", "Two-point switch: `q` rises above `high` and falls below `low`.",
		func() logic { return new(hysteresis) }}
	rampKind = &Kind{"ramp", "Moves `out` towards a target at a limited rate. It starts at 0.",
		func() logic { return new(ramp) }}
	lowpassKind = &Kind{"lowpass", "First-order filter. It starts at its first input.",
		func() logic { return new(lowpass) }}
	scaleKind = &Kind{"scale", "Maps one range onto another in a straight line.",
		func() logic { return new(scale) }}
)

type hysteresis struct {
	low, high, x float64
	q            bool
}

func (h *hysteresis) pins() []Pin {
	return []Pin{
		pin(Parameter, "low", &h.low, "Switches off below this"),
		pin(Parameter, "high", &h.high, "Switches on above this"),
		pin(Input, "x", &h.x, "The value"),
		pin(Result, "q", &h.q, "The state"),
	}
}

func (h *hysteresis) limits() (low, high *float64) { return &h.low, &h.high }

func (h *hysteresis) step(call) { h.q = h.x > h.high || h.q && h.x >= h.low }

type ramp struct {
	rate, down, target, out float64
	done                    bool
}

func (r *ramp) pins() []Pin {
	return []Pin{
		pin(Parameter, "rate", &r.rate, "Units a second"),
		pin(Parameter, "down", &r.down, "Another rate for falling; 0 means the same").optional(),
		pin(Input, "target", &r.target, "Where to go"),
		pin(Result, "out", &r.out, "The output").settable(),
		pin(Field, "done", &r.done, "`out` has reached the target"),
	}
}

func (r *ramp) check() error {
	if r.rate <= 0 || r.down < 0 {
		return errors.New("a rate must be above 0")
	}
	return nil
}

func (r *ramp) step(c call) {
	if c.dt > 0 {
		r.out = min(max(r.target, r.out-float64(cmp.Or(r.down, r.rate)*c.dt)), r.out+float64(r.rate*c.dt))
	}
	r.done = r.out == r.target
}

type lowpass struct {
	tau     time.Duration
	x, out  float64
	started bool

	ratio, gain float64 // the gain that was last worked out, for dt/tau
}

func (f *lowpass) pins() []Pin {
	return []Pin{
		pin(Parameter, "tau", &f.tau, "Time to cover 63% of a step"),
		pin(Input, "x", &f.x, "The value"),
		pin(Result, "out", &f.out, "The filtered value"),
		hidden("started", &f.started),
	}
}

func (f *lowpass) step(c call) {
	if !f.started || f.tau == 0 {
		f.started, f.out = true, f.x
		return
	}
	if ratio := c.dt / f.tau.Seconds(); ratio != f.ratio {
		f.ratio, f.gain = ratio, 1-exact.Exp(-ratio)
	}
	f.out += float64((f.x - f.out) * f.gain)
}

type scale struct {
	inLow, inHigh, outLow, outHigh, x, out float64
	clamp                                  bool
}

func (s *scale) pins() []Pin {
	return []Pin{
		pin(Parameter, "in_low", &s.inLow, "The input that gives `out_low`"),
		pin(Parameter, "in_high", &s.inHigh, "The input that gives `out_high`"),
		pin(Parameter, "out_low", &s.outLow, "One end of the output range"),
		pin(Parameter, "out_high", &s.outHigh, "The other end"),
		pin(Parameter, "clamp", &s.clamp, "Keep `out` within its range").optional(),
		pin(Input, "x", &s.x, "The value"),
		pin(Result, "out", &s.out, "The scaled value"),
	}
}

func (s *scale) check() error {
	if s.inLow == s.inHigh {
		return errors.New("in_low and in_high must differ")
	}
	return nil
}

func (s *scale) step(call) {
	s.out = s.outLow + (s.x-s.inLow)*(s.outHigh-s.outLow)/(s.inHigh-s.inLow)
	if s.clamp {
		s.out = min(max(s.out, min(s.outLow, s.outHigh)), max(s.outLow, s.outHigh))
	}
}
