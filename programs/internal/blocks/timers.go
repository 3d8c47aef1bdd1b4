package blocks

import "time"

var (
	tonKind = &Kind{"ton", "On delay: `q` rises once the input has been true for `pt`, and falls with it.",
		func() logic { return new(ton) }}
	tofKind = &Kind{"tof", "Off delay: `q` rises with the input, and falls once that has been false for `pt`.",
		func() logic { return new(tof) }}
	tpKind = &Kind{"tp", "Pulse: a rising input makes `q` true for `pt`. Edges during the pulse are ignored.",
		func() logic { return new(tp) }}
)

type timer struct {
	pt, et    time.Duration
	in, q, on bool // on: time was running at the last call
	edge
}

func (t *timer) pins() []Pin {
	return []Pin{
		pin(Parameter, "pt", &t.pt, "Preset time"),
		pin(Input, "input", &t.in, "The signal"),
		pin(Result, "q", &t.q, "The output"),
		pin(Field, "et", &t.et, "Elapsed time, up to `pt`"),
		hidden("on", &t.on), hidden("was", &t.was),
	}
}

// advance counts the time since the call at which the timer started, and reports whether it is up.
func (t *timer) advance(c call) bool {
	if t.on {
		t.et += c.elapsed
	}
	t.on, t.et = true, min(t.et, t.pt)
	return t.et >= t.pt
}

func (t *timer) clear() { t.on, t.et = false, 0 }

type ton struct{ timer }

// A timer that is up stays so, even if its preset is then raised: an edit must not drop a motor.
func (t *ton) step(c call) {
	if !t.in {
		t.clear()
		t.q = false
	} else if !t.q {
		t.q = t.advance(c)
	}
}

type tof struct{ timer }

func (t *tof) step(c call) {
	if t.in {
		t.clear()
		t.q = true
	} else if t.q {
		t.q = !t.advance(c)
	}
}

type tp struct{ timer }

func (t *tp) pins() []Pin { return append(t.timer.pins(), hidden("added", &t.added)) }

func (t *tp) step(c call) {
	if t.rises(c.Host, t.in) && !t.q {
		t.clear()
		t.q = true
	}
	if t.q {
		t.q = !t.advance(c)
	}
	if !t.q && !t.in {
		t.clear()
	}
}
