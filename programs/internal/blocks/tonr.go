package blocks

import "time"

var tonrKind = &Kind{
	"tonr", "Retentive on delay: adds up the time for which the input is true. `q` rises when that reaches `pt`, and stays until a reset.",
	func() logic { return new(tonr) },
}

type tonr struct {
	pt, et       time.Duration
	in, reset, q bool
	on           bool // time was running at the last call
}

func (t *tonr) pins() []Pin {
	return []Pin{
		pin(Parameter, "pt", &t.pt, "Preset time"),
		pin(Input, "input", &t.in, "The signal"),
		pin(Input, "reset", &t.reset, "Clears `et` and `q`").optional(),
		pin(Result, "q", &t.q, "The output"),
		pin(Field, "et", &t.et, "The time so far, up to `pt`. Assign it from retained memory to go on after a restart").settable(),
		hidden("on", &t.on),
	}
}

func (t *tonr) step(c call) {
	if t.reset {
		t.et, t.q, t.on = 0, false, false
		return
	}
	if t.on && t.et < t.pt {
		t.et = min(t.et+c.elapsed, t.pt)
	}
	t.on, t.q = t.in, t.q || t.et >= t.pt && (t.in || t.et > 0)
}
