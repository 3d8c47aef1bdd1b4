package blocks

import (
	"errors"
	"math"
	"time"
)

var integrateKind = &Kind{
	"integrate", "Totalizer: adds up a rate over time, such as a flow to a volume. It starts at 0.",
	func() logic { return &integrate{per: time.Second} },
}

type integrate struct {
	per    time.Duration
	x, out float64
	reset  bool
	rest   float64 // what rounding has kept out of the total, so that a large one still counts a trickle
}

func (g *integrate) pins() []Pin {
	return []Pin{
		pin(Parameter, "per", &g.per, "The rate's unit of time: 60 for l/min, 3600 for kW to kWh; 1 by default").optional(),
		pin(Input, "x", &g.x, "The rate"),
		pin(Input, "reset", &g.reset, "Holds the total at 0").optional(),
		pin(Result, "out", &g.out, "The total. Assign it from retained memory to go on after a restart").settable(),
		hidden("rest", &g.rest),
	}
}

func (g *integrate) check() error {
	if g.per == 0 {
		return errors.New("per must be above 0")
	}
	return nil
}

func (g *integrate) step(c call) {
	if g.reset {
		g.out, g.rest = 0, 0
		return
	}
	if g.out+g.rest != g.out { // the program has assigned another total
		g.rest = 0
	}
	more := float64(g.x*c.dt)/g.per.Seconds() + g.rest
	if total := g.out + more; math.Abs(total) <= math.MaxFloat64 {
		g.out, g.rest = total, more-(total-g.out)
	}
}
