package chaos

import (
	"math/bits"
	"time"

	"takt/scan"
)

// A cell is a coil, a register or an object of a stand-in. It acts on a write at once, but reads
// may show that late.
type cell struct {
	device   *device
	value    uint32
	former   []formerValue // that reads still show
	volatile uint32        // the bits that a restart clears

	writeOnly bool
	commands  map[uint32]*point // by the bit that sends each
	command   *point            // that takes the whole value as its argument
}

type formerValue struct {
	value uint32
	until time.Duration
}

func (c *cell) read() uint32 {
	for len(c.former) > 0 && c.former[0].until <= c.device.now() {
		c.former = c.former[1:]
	}
	if len(c.former) > 0 {
		return c.former[0].value
	}
	return c.value
}

func (c *cell) set(v uint32) { c.setAfter(v, c.device.lag) }

func (c *cell) setAfter(v uint32, lag time.Duration) {
	if lag > 0 && v != c.value {
		c.former = append(c.former, formerValue{c.value, c.device.now() + lag})
	}
	c.value = v
}

// commandShows is how long a command's bit reads as 1, before the device clears it.
const commandShows = 150 * ms

// write is the master's.
func (c *cell) write(v uint32) {
	if c.command != nil {
		c.command.arrive(number(v))
		return
	}
	c.set(v)
	for bit, command := range c.commands {
		if v&bit != 0 {
			command.arrive(scan.Value{})
			v &^= bit
		}
	}
	c.setAfter(v, c.device.lag+commandShows)
}

func (c *cell) restart() { c.value, c.former = c.value&^c.volatile, nil }

// bit returns a point that is one bit of the cell.
func (c *cell) bit(kind scan.Kind, n int) *point {
	mask := uint32(1) << n
	p := &point{kind: kind, writeOnly: c.writeOnly}
	switch kind {
	case scan.CommandTag:
		if c.commands == nil {
			c.commands = map[uint32]*point{}
		}
		c.commands[mask] = p
		return p
	case scan.OutputTag:
		c.volatile |= mask
	}
	p.draw = anyBool
	p.held = func() scan.Value { return scan.BoolValue(c.value&mask != 0) }
	p.change = func(dice) { c.changeBy(kind, c.value^mask) }
	return p
}

// whole returns a point that is all of the cell, and takes values up to most.
func (c *cell) whole(kind scan.Kind, most int) *point {
	p := &point{kind: kind, writeOnly: c.writeOnly, draw: anyOf(1, most)}
	switch kind {
	case scan.CommandTag:
		c.command = p
		return p
	case scan.OutputTag:
		c.volatile = 1<<bits.Len(uint(most)) - 1
	}
	p.held = func() scan.Value { return number(c.value) }
	p.change = func(d dice) { c.changeBy(kind, uint32(d.between(1, most))) }
	return p
}

// changeBy is a change from within. Only inputs show at once.
func (c *cell) changeBy(kind scan.Kind, v uint32) {
	if kind == scan.InputTag {
		c.value = v
	} else {
		c.set(v)
	}
}

// foreignBits returns a point for bits that the project does not name, and sets some of them.
func (c *cell) foreignBits(d dice, name string, mask uint32) *point {
	c.value |= d.Uint32() & mask
	return &point{
		name: name, foreign: true,
		held:   func() scan.Value { return number(c.value & mask) },
		change: func(d dice) { c.set(c.value&^mask | d.Uint32()&mask) },
	}
}

// noValue is what an input with the key invalid reads when it has no value.
const noValue = 0x8000

// sometimesInvalid makes an input of the whole cell read as noValue now and then.
func (c *cell) sometimesInvalid(p *point) {
	held, change := p.held, p.change
	p.held = func() scan.Value {
		if c.value == noValue {
			return scan.Value{}
		}
		return held()
	}
	p.change = func(d dice) {
		if change(d); d.chance(0.3) {
			c.value = noValue
		}
	}
}

// inputKeys may give an input of a whole cell the key invalid.
func (c *cell) inputKeys(d dice, p *point) string {
	if c.device.released || !d.chance(0.3) {
		return ""
	}
	c.sometimesInvalid(p)
	return ", invalid: [0x8000]"
}

// outputKeys may give an output the key refresh.
func (c *cell) outputKeys(d dice, p *point) string {
	if p.refreshed = !c.device.released && p.kind == scan.OutputTag && d.chance(0.15); p.refreshed {
		return ", refresh: 500ms"
	}
	return ""
}
