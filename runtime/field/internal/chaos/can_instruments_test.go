package chaos

import (
	"math"
	"time"

	"takt/io/can"
	stack "takt/io/canopen"
	"takt/runtime/project"
	"takt/scan"
)

// A canInstrument is an instrument with an object dictionary.
type canInstrument struct {
	instrument
	commands map[address]*point
}

// slave is what the simulators on CAN have in common.
type slave interface {
	can.Responder
	Get(stack.Address) uint64
	Set(stack.Address, uint64)
}

func (in *canInstrument) build(d *project.Device) {
	in.instrument.build(d)
	in.Outgoing() // it came up long ago, so its boot-up is no news
}

func (in *canInstrument) get(a address) uint64 {
	return in.sim.(slave).Get(stack.At(uint16(a.index()), uint8(a.sub())))
}

func (in *canInstrument) set(a address, bits uint64) {
	in.sim.(slave).Set(stack.At(uint16(a.index()), uint8(a.sub())), bits)
}

func (in *canInstrument) HearFrame(f can.Frame) { in.sim.(slave).HearFrame(f) }

func (in *canInstrument) Outgoing() []can.Frame { return in.sim.(slave).Outgoing() }

// carriedOut is told of each SDO download that the simulator has confirmed.
func (in *canInstrument) carriedOut(a address, data uint32) {
	if p := in.commands[a]; p != nil && p.draw != nil {
		p.arrive(number(data))
	} else if p != nil {
		p.arrive(scan.Value{})
	}
}

func (in *canInstrument) float(a address) func() scan.Value {
	return func() scan.Value { return scan.Number(float64(math.Float32frombits(uint32(in.get(a))))) }
}

func (in *canInstrument) bit(name string, kind scan.Kind, a address, n int) *point {
	return in.add(&point{
		name: name, kind: kind, draw: anyBool,
		held:   func() scan.Value { return scan.BoolValue(in.get(a)>>n&1 != 0) },
		change: func(dice) { in.set(a, in.get(a)^1<<n) },
	})
}

func drawMP55(dev *device, _ dice) {
	m := &canInstrument{instrument: instrument{device: dev}}
	dev.model, dev.body, dev.bootTime, dev.slowness = "mp55", m, 15*time.Second, 10*time.Second
	m.input("gross", m.float(at(0x3000, 1)), "signal", func(d dice) float64 { return float64(d.between(1, 90)) }).tolerance = 1e-3
	m.add(&point{name: "net", held: m.float(at(0x3001, 1)), draw: anyOf(1, 9), tolerance: 1e-3})
	m.bit("hold_max", scan.OutputTag, at(0x2622, 1), 0)
	m.bit("hold_min", scan.OutputTag, at(0x2623, 1), 0)
	m.bit("threshold1.enabled", scan.SettingTag, at(0x2210, 1), 0)
	level := at(0x3216, 1)
	m.add(&point{
		name: "threshold1.level", kind: scan.SettingTag, draw: anyOf(1, 90), held: m.float(level),
		change: func(d dice) { m.set(level, uint64(math.Float32bits(float32(d.between(1, 90))))) },
	})
	m.commands = map[address]*point{at(0x2610, 1): m.command("tare")}
}

func drawRM9000(dev *device, _ dice) {
	const positionBits = 1<<30 - 1
	e := &canInstrument{instrument: instrument{device: dev}}
	dev.model, dev.body, dev.slowness = "rm9000", e, 10*time.Second
	e.input("position", func() scan.Value { return number(e.get(at(0x6004, 0)) & positionBits) }, "turns", dice.Float64)
	e.bit("cam1.enabled", scan.SettingTag, at(0x6301, 1), 0)
	e.bit("cam2.enabled", scan.SettingTag, at(0x6301, 1), 1)
	low := at(0x6310, 1)
	e.setting("cam1.low", 1, 4000, func() int { return int(e.get(low)) }, func(n int) { e.set(low, uint64(n)) })
	preset := e.command("preset")
	preset.draw = anyOf(1, 4000)
	e.commands = map[address]*point{at(0x6003, 0): preset}
}
