package blocks

var (
	rTrigKind = &Kind{"r_trig", "Rising edge: true for the one call in which the input becomes true, the first call included. " +
		"If a reload adds the block, an input that is already true at the first call is no edge. " +
		"The same holds for `tp` and the counters.",
		func() logic { return new(rTrig) }}
	fTrigKind = &Kind{"f_trig", "Falling edge: true for the one call in which the input becomes false after it was true.",
		func() logic { return new(fTrig) }}
	srKind = &Kind{"sr", "Latch in which set wins.", func() logic { return new(sr) }}
	rsKind = &Kind{"rs", "Latch in which reset wins.", func() logic { return new(rs) }}
)

type trigger struct {
	clk, q bool
	edge
}

func (t *trigger) pins() []Pin {
	return []Pin{pin(Input, "clk", &t.clk, "The signal"), pin(Result, "q", &t.q, "The edge"), hidden("was", &t.was)}
}

type rTrig struct{ trigger }

func (t *rTrig) pins() []Pin { return append(t.trigger.pins(), hidden("added", &t.added)) }

func (t *rTrig) step(c call) { t.q = t.rises(c.Host, t.clk) }

type fTrig struct{ trigger }

func (t *fTrig) step(call) { t.q, t.was = t.was && !t.clk, t.clk }

type latch struct{ set, reset, q bool }

func (l *latch) pins() []Pin {
	return []Pin{
		pin(Input, "set", &l.set, "Makes `q` true"),
		pin(Input, "reset", &l.reset, "Makes `q` false"),
		pin(Result, "q", &l.q, "The state").settable(),
	}
}

type sr struct{ latch }

func (l *sr) step(call) { l.q = l.set || l.q && !l.reset }

type rs struct{ latch }

func (l *rs) step(call) { l.q = !l.reset && (l.set || l.q) }
