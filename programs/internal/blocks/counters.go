package blocks

var (
	ctuKind  = &Kind{"ctu", "Counts rising edges up.", func() logic { return new(ctu) }}
	ctdKind  = &Kind{"ctd", "Counts rising edges down. It stands at 0 until it is loaded.", func() logic { return new(ctd) }}
	ctudKind = &Kind{"ctud", "Counts up and down. Reset wins over load, and two edges at once cancel.", func() logic { return new(ctud) }}
)

// A counter is the up-down counter. The other two leave some of its inputs unconnected.
type counter struct {
	pv, cv                      float64
	cu, cd, reset, load, qu, qd bool
	up, down                    edge
}

func (c *counter) addedOnline() { c.up.added, c.down.added = true, true }

func (c *counter) step(now call) {
	switch up, down := c.up.rises(now.Host, c.cu), c.down.rises(now.Host, c.cd); {
	case c.reset:
		c.cv = 0
	case c.load:
		c.cv = c.pv
	case up && !down:
		c.cv++
	case down && !up:
		c.cv--
	}
	c.qu, c.qd = c.cv >= c.pv, c.cv <= 0
}

func (c *counter) with(pins ...Pin) []Pin {
	return append(append([]Pin{pin(Parameter, "pv", &c.pv, "Preset value")}, pins...),
		pin(Field, "cv", &c.cv, "The count").settable(), hidden("up", &c.up.was), hidden("down", &c.down.was),
		hidden("up_added", &c.up.added), hidden("down_added", &c.down.added))
}

func (c *counter) upPin() Pin    { return pin(Input, "cu", &c.cu, "Counts up") }
func (c *counter) downPin() Pin  { return pin(Input, "cd", &c.cd, "Counts down") }
func (c *counter) resetPin() Pin { return pin(Input, "reset", &c.reset, "Sets `cv` to 0").optional() }
func (c *counter) loadPin() Pin  { return pin(Input, "load", &c.load, "Sets `cv` to `pv`").optional() }

type ctu struct{ counter }

func (c *ctu) pins() []Pin {
	return c.with(c.upPin(), c.resetPin(), pin(Result, "q", &c.qu, "`cv >= pv`"))
}

type ctd struct{ counter }

func (c *ctd) pins() []Pin {
	return c.with(c.downPin(), c.loadPin(), pin(Result, "q", &c.qd, "`cv <= 0`"))
}

type ctud struct{ counter }

func (c *ctud) pins() []Pin {
	return c.with(c.upPin(), c.downPin(), c.resetPin(), c.loadPin(),
		pin(Result, "qu", &c.qu, "`cv >= pv`"), pin(Result, "qd", &c.qd, "`cv <= 0`"))
}
