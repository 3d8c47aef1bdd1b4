package chaos

import (
	"errors"
	"math"
	"slices"
	"time"

	"takt/devices/model"
	"takt/io/modbus"
	"takt/runtime/project"
	"takt/scan"
)

// An instrument is the body of a device that its model's own simulator plays.
// The judge looks into it by the addresses in its manual.
type instrument struct {
	*device
	sim  model.Simulator
	pins []model.Pin
	// prepare sets the simulator up before the run. It may be nil.
	prepare func()
}

func (in *instrument) build(d *project.Device) {
	in.sim = d.Simulate()
	in.pins = in.sim.Pins()
	if in.prepare != nil {
		in.prepare()
	}
	in.sim.Advance(0)
}

func (in *instrument) advance(dt time.Duration) { in.sim.Advance(dt) }
func (in *instrument) restart()                 { in.sim.Restart() }

func (in *instrument) setPin(name string, v scan.Value) {
	in.pins[slices.IndexFunc(in.pins, func(p model.Pin) bool { return p.Name == name })].Set(v)
}

// input adds a measured value, which follows a pin.
func (in *instrument) input(name string, held func() scan.Value, pin string, signal func(dice) float64) *point {
	return in.add(&point{name: name, held: held, draw: anyOf(1, 9), change: func(d dice) { in.setPin(pin, scan.Number(signal(d))) }})
}

// setting adds a setting that is stored as a whole number from low to high.
func (in *instrument) setting(name string, low, high int, get func() int, set func(int)) *point {
	return in.add(&point{
		name: name, kind: scan.SettingTag, draw: anyOf(low, high),
		held:   func() scan.Value { return number(get()) },
		change: func(d dice) { set(d.between(low, high)) },
	})
}

// decimals adds a decimal point that the project keeps. The keypad can move it so far that a level does not fit.
func (in *instrument) decimals(name string, get func() int, set func(int)) *point {
	p := in.setting(name, 0, 4, get, set)
	p.draw, p.kept = anyOf(0, 2), true
	return p
}

// level adds a setting that is stored without its decimal point.
func (in *instrument) level(name string, decimals *point, get func() int, set func(int)) {
	p := in.setting(name, 1, 90, get, set)
	p.held = scaled(decimals, get)
}

func scaled(decimals *point, counts func() int) func() scan.Value {
	return func() scan.Value { return scan.Number(float64(counts()) / math.Pow10(int(decimals.held().Float()))) }
}

func (in *instrument) command(name string) *point {
	return in.add(&point{name: name, kind: scan.CommandTag})
}

// A modbusInstrument is an instrument with registers.
type modbusInstrument struct {
	instrument
	// commandOf returns the command that a write sends, or nil.
	commandOf func(a *access) *point
}

func (in *modbusInstrument) access(a *access) exception {
	e := in.handle(a)
	if p := in.commandOf(a); p != nil && e == 0 {
		p.arrive(scan.Value{})
	}
	return e
}

func (in *modbusInstrument) handle(a *access) exception {
	r := &modbus.Request{Function: a.function, Table: modbus.HoldingRegisters, Address: a.address, Values: a.values}
	if a.hasBits() {
		r.Table = modbus.Coils
	}
	err := in.sim.(modbus.Slave).Handle(r)
	if e, refused := errors.AsType[modbus.Exception](err); refused {
		return exception(e)
	} else if err != nil {
		return silence
	}
	return 0
}

func (in *modbusInstrument) identity() []byte {
	if reporter, ok := in.sim.(modbus.Reporter); ok {
		return must(reporter.Report(reportID))
	}
	return nil
}

func (in *modbusInstrument) peek(address, count int) []uint16 {
	a := &access{readHolding, uint16(address), make([]uint16, count)}
	in.handle(a)
	return a.values
}

func (in *modbusInstrument) poke(address int, values ...uint16) {
	in.handle(&access{writeRegisters, uint16(address), values})
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
