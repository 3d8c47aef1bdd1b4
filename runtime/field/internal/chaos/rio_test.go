package chaos

import (
	"fmt"
	"time"

	"takt/runtime/project"
	"takt/scan"
)

// A rio is a stand-in for any Modbus device. It has only the addresses that it was drawn with.
type rio struct {
	*device
	cells     map[place]*cell
	lowWords  map[place]bool // the second halves of 32-bit values
	next      [5]uint16      // by table: the first free address
	ignores   bool           // it acknowledges a write of several values, and stores nothing
	objection exception      // or it refuses that
}

// A place is an address in a table. A table is known by the function that reads it.
type place struct {
	table   byte
	address uint16
}

func (p place) String() string {
	return fmt.Sprintf("%s: %d", [...]string{readCoils: "coil", readDiscretes: "discrete", readHolding: "holding", readInputs: "input"}[p.table], p.address)
}

func drawRIO(dev *device, d dice) {
	r := &rio{device: dev, cells: map[place]*cell{}, lowWords: map[place]bool{}}
	dev.model, dev.body, dev.server = "modbus", r, modbusServer(dev, r)
	dev.lag = pick(d, 0, 0, 0, 0, 30*ms, 100*ms, 400*ms, 1500*ms)
	r.drawInputs(d)
	parts := []func(dice){r.drawCoils, r.drawBits, r.drawBits, r.drawNumbers, r.drawWriteOnly, r.drawSettings, r.drawCommands}
	for _, i := range d.Perm(len(parts))[:d.between(2, 5)] {
		parts[i](d)
		r.next[readHolding] += uint16(d.IntN(2))
		r.next[readCoils] += uint16(d.IntN(2))
	}
	switch d.IntN(12) {
	case 0:
		r.ignores, dev.neighbours = true, nil
	case 1:
		r.objection, dev.neighbours = pick(d, illegalFunction, illegalAddress, illegalValue), nil
	case 2:
		r.objection, dev.neighbours = silence, nil
	case 3:
		dev.key("write_function: 16")
	case 4:
		if !dev.released {
			dev.key("bridge: none")
			dev.neighbours = nil
		}
	}
}

func (r *rio) allot(table byte) (*cell, place) {
	at := place{table, r.next[table]}
	r.next[table]++
	r.cells[at] = &cell{device: r.device}
	return r.cells[at], at
}

// wide declares a value of 32 bits.
func (r *rio) wide(kind scan.Kind, table byte) *point {
	high, at := r.allot(table)
	low, lowAt := r.allot(table)
	r.lowWords[lowAt] = true
	upper, lower := high.whole(kind, 0xFFFF), low.whole(kind, 0xFFFF)
	return r.declare(&point{
		kind: kind, draw: anyOf(1, 1<<30),
		held:   func() scan.Value { return number(high.value<<16 | low.value) },
		change: func(d dice) { upper.change(d); lower.change(d) },
	}, fmt.Sprintf("%v, type: uint32", at))
}

func (r *rio) drawInputs(d dice) {
	c, at := r.allot(pick[byte](d, readInputs, readHolding))
	p := c.whole(scan.InputTag, 30000)
	r.declare(p, at.String()+c.inputKeys(d, p))
	if d.chance(0.4) {
		r.wide(scan.InputTag, at.table)
	}
	if d.chance(0.3) {
		c, at = r.allot(readDiscretes)
		r.declare(c.bit(scan.InputTag, 0), at.String())
	}
}

func (r *rio) drawCoils(d dice) {
	var group []*point
	for range d.between(2, 5) {
		c, at := r.allot(readCoils)
		p := c.bit(scan.OutputTag, 0)
		group = append(group, r.declare(p, at.String()+c.outputKeys(d, p)))
	}
	r.neighbours = append(r.neighbours, group)
}

// drawBits makes a control word: outputs, perhaps a command and a setting, and bits of the device's own.
func (r *rio) drawBits(d dice) {
	c, at := r.allot(readHolding)
	free, foreign := d.Perm(16), uint32(0xFFFF)
	declare := func(kind scan.Kind) *point {
		n := free[0]
		free, foreign = free[1:], foreign&^(1<<n)
		p := c.bit(kind, n)
		return r.declare(p, fmt.Sprintf("%v, bit: %d%s", at, n, c.outputKeys(d, p)))
	}
	var group []*point
	for range d.between(2, 5) {
		group = append(group, declare(scan.OutputTag))
	}
	if d.chance(0.2) {
		c.value = 0xFFFF &^ foreign // an earlier run has left them on
	}
	for _, kind := range []scan.Kind{scan.CommandTag, scan.SettingTag} {
		if d.chance(0.3) {
			declare(kind)
		}
	}
	r.add(c.foreignBits(d, fmt.Sprintf("rest of %v", at), foreign))
	r.registers = append(r.registers, group)
}

func (r *rio) drawNumbers(d dice) {
	var group []*point
	for range d.between(2, 4) {
		if d.chance(0.3) {
			group = append(group, r.wide(scan.OutputTag, readHolding))
			continue
		}
		c, at := r.allot(readHolding)
		p := c.whole(scan.OutputTag, 0xFFFF)
		group = append(group, r.declare(p, at.String()+c.outputKeys(d, p)))
	}
	r.neighbours = append(r.neighbours, group)
}

func (r *rio) drawWriteOnly(d dice) {
	table := pick[byte](d, readCoils, readHolding)
	for range d.between(1, 2) {
		c, at := r.allot(table)
		c.writeOnly = true
		p := c.bit(scan.OutputTag, 0)
		if table == readHolding {
			p = c.whole(scan.OutputTag, 0xFFFF)
		}
		r.declare(p, at.String()+", write_only: true"+c.outputKeys(d, p))
	}
}

func (r *rio) drawSettings(d dice) {
	c, at := r.allot(readHolding)
	r.declare(c.whole(scan.SettingTag, 0xFFFF), at.String())
	if d.chance(0.5) {
		c.volatile = 0xFFFF
	}
	if d.chance(0.5) {
		r.wide(scan.SettingTag, readHolding)
	}
}

func (r *rio) drawCommands(d dice) {
	c, at := r.allot(readHolding)
	r.declare(c.whole(scan.CommandTag, 0xFFFF), at.String())
	if d.chance(0.5) {
		c, at = r.allot(readCoils)
		r.declare(c.bit(scan.CommandTag, 0), at.String())
	}
}

func (r *rio) build(*project.Device) {}
func (r *rio) advance(time.Duration) {}
func (r *rio) identity() []byte      { return nil }

func (r *rio) restart() {
	for _, c := range r.cells {
		c.restart()
	}
}

func (r *rio) access(a *access) exception {
	table := a.function
	if a.isWrite() && a.hasBits() {
		table = readCoils
	} else if a.isWrite() {
		table = readHolding
	}
	cells, values := make([]*cell, len(a.values)), 0
	for i := range cells {
		at := place{table, a.address + uint16(i)}
		if cells[i] = r.cells[at]; cells[i] == nil || cells[i].writeOnly && !a.isWrite() {
			return illegalAddress
		}
		if !r.lowWords[at] {
			values++
		}
	}
	if a.isWrite() && values > 1 && (r.ignores || r.objection != 0) {
		r.tell(r.name, "takes no write of several values")
		return r.objection
	}
	for i, c := range cells {
		if a.isWrite() {
			c.write(uint32(a.values[i]))
		} else {
			a.values[i] = uint16(c.read())
		}
	}
	return 0
}
