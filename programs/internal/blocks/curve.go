package blocks

import (
	"errors"
	"fmt"
	"math"

	"takt/programs/internal/lua"
)

var curveKind = &Kind{
	"curve", "Linearisation: joins points with straight lines, as in `curve{{0, 0}, {50, 400}, {100, 1000}}`. " +
		"Beyond the first or the last point, `out` stays at that point's y.",
	func() logic { return new(curve) },
}

// A curve reads its table at each call, so a program may change the points, as after a calibration.
type curve struct {
	points lua.Value
	x, out float64
}

func (c *curve) pins() []Pin {
	return []Pin{
		pin(Parameter, "points", &c.points, "Two or more `{x, y}`, in rising or in falling order of x"),
		pin(Input, "x", &c.x, "The value"),
		pin(Result, "out", &c.out, "The y that belongs to it"),
	}
}

func (c *curve) check() error {
	_, err := c.at(0)
	return err
}

func (c *curve) step(in call) {
	in.vm.Spend(c.points.Table().Len())
	y, err := c.at(c.x)
	if err != nil {
		in.vm.Errorf("curve: %v", err)
	}
	c.out = y
}

// at checks all points, so that a wrong one shows before the input gets there.
func (c *curve) at(x float64) (y float64, _ error) {
	points := c.points.Table()
	count := points.Len()
	if count < 2 {
		return 0, errors.New("it needs two or more points, as in curve{{0, 0}, {10, 100}}")
	}
	var from point
	var rising bool
	for i := 1; i <= count; i++ {
		to, ok := pointOf(points.At(i))
		if i == 2 {
			rising = to.x > from.x
		}
		switch {
		case !ok:
			return 0, fmt.Errorf("point %d must be two numbers, as in {10, 100}", i)
		case i > 1 && (to.x == from.x || to.x > from.x != rising):
			return 0, fmt.Errorf("point %d has x = %g after %g; x must rise from each point to the next, or fall", i, to.x, from.x)
		case i == 1 || x == to.x || x > to.x == rising:
			y = to.y
		case x > from.x == rising:
			y = from.y + float64((x-from.x)/(to.x-from.x)*(to.y-from.y))
		}
		from = to
	}
	return y, nil
}

type point struct{ x, y float64 }

func pointOf(v lua.Value) (_ point, ok bool) {
	pair := v.Table()
	if pair == nil || !pair.At(3).IsNil() {
		return point{}, false
	}
	x, hasX := pair.At(1).Number()
	y, hasY := pair.At(2).Number()
	return point{x, y}, hasX && hasY && math.Abs(x) <= math.MaxFloat64 && math.Abs(y) <= math.MaxFloat64
}
