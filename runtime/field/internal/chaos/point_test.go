package chaos

import (
	"math"
	"slices"
	"time"

	"takt/scan"
)

// A point is a value in a device. Most are tags of the project.
type point struct {
	name string // without the device's
	kind scan.Kind

	// held looks into the device. It gives no value for an input that is not valid, and for an
	// output that the device drives by itself just now.
	held func() scan.Value
	// draw returns a value that the point can take. It is nil for a command without an argument.
	draw func(dice) scan.Value
	// change is the plant for an input, and the keypad for the others. It may be nil.
	change func(dice)

	foreign    bool    // it is no tag, and shares a register with one
	writeOnly  bool    // the controller cannot read it
	refreshed  bool    // the project has it sent again and again
	enables    bool    // an output that lets another act, and so is mostly on
	kept       bool    // a setting that the project must give a value
	tolerance  float64 // of the device's resolution
	decimalsIn *point  // a decimal point that is read only in the background

	safe      scan.Value // as the project lists it
	holdsLast bool       // its safe value is hold

	device *device
	id     scan.ID
	record
	passage
}

// A record is what the judge has noted of a point.
type record struct {
	history    []entry    // of what the device has held
	wanted     scan.Value // by the image; none for a setting that is not kept
	assignedAt time.Duration
	keypadAt   time.Duration // when somebody last changed it at the device
	forgotten  bool          // the device has lost it in a restart that the controller could not notice

	calls     map[scan.Value]int // by argument: those that have not arrived
	owed      int                // calls that nothing stood in the way of
	arrived   int
	confirmed int
}

type entry struct {
	value scan.Value
	since time.Duration
}

func (p *point) String() string { return p.device.name + "." + p.name }

func (p *point) latest() entry { return p.history[len(p.history)-1] }

// note adds what the device holds to the history.
func (p *point) note(v scan.Value) {
	if len(p.history) == 0 || p.latest().value != v {
		p.history = append(p.history, entry{v, p.device.now()})
	}
}

// heldLately reports whether the device has had a value so recently that a copy may still be in use.
func (p *point) heldLately(v scan.Value) bool {
	for _, e := range slices.Backward(p.history) {
		if p.same(e.value, v) {
			return true
		} else if e.since < p.device.now()-p.device.lately {
			break
		}
	}
	return false
}

func (p *point) same(a, b scan.Value) bool {
	const rounding = 1e-9
	return a.IsSet() == b.IsSet() && math.Abs(a.Float()-b.Float()) <= p.tolerance+rounding
}

func anyBool(d dice) scan.Value { return scan.BoolValue(d.chance(0.5)) }

func anyOf(low, high int) func(dice) scan.Value {
	return func(d dice) scan.Value { return number(d.between(low, high)) }
}

func number[T int | uint16 | uint32 | uint64](n T) scan.Value { return scan.Number(float64(n)) }
