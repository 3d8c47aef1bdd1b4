package anymodbus

import (
	"cmp"
	"slices"
	"time"

	"takt/io/driver"
	"takt/io/modbus"
	"takt/io/wire"
	"takt/scan"
)

const allBits = 0xFFFF

func (d *modbusDriver) Fit(point int, v scan.Value) (scan.Value, error) {
	f := &d.tags[point].field
	words := make([]uint16, f.Count)
	err := f.Encode(v, words)
	return f.Decode(words), err
}

func (d *modbusDriver) Write(point int, v scan.Value) error {
	return d.WriteOrder(&driver.Order{Point: point, Value: v})
}

// WriteOrder implements driver.Packer.
func (d *modbusDriver) WriteOrder(o *driver.Order) error {
	t := &d.tags[o.Point]
	o.Value = cmp.Or(t.fixed, o.Value)
	span := t.field.Span
	if !d.separate && o.MayJoin(o.Point) {
		span = d.widen(d.widen(span, o, +1), o, -1)
	}
	points, words := d.wantedIn(span, o), make([]uint16, span.Count)
	for _, point := range points {
		o.Carry(point)
	}
	if o.Postpone() {
		return nil
	}
	if err := d.loadOthers(span, points, words); err != nil {
		return err
	}
	for _, point := range points {
		f := &d.tags[point].field
		if err := f.Encode(o.Wanted(point), f.in(span, words)); err != nil {
			return wire.Refusef("%v", err)
		}
	}
	if err := d.store(span, words); err != nil {
		return err
	}
	if t.Kind == scan.CommandTag && t.field.Mask != 0 {
		d.commanded[o.Point] = time.Now()
	}
	return d.finishWriteOnly(span, words, points, o)
}

// finishWriteOnly repeats each write-only output of a joint write by itself, those that go safe first.
// A device may accept such a write and do nothing, and no read would show that.
func (d *modbusDriver) finishWriteOnly(span modbus.Span, words []uint16, points []int, o *driver.Order) error {
	for _, safe := range []bool{true, false} {
		for _, point := range points {
			t := &d.tags[point]
			if !t.WriteOnly || o.IsSafe(point) != safe {
				continue
			}
			own := t.field.in(span, words)
			if span != t.field.Span && (point == o.Point || o.Owes(point)) {
				if err := d.store(t.field.Span, own); err != nil {
					return err
				}
			}
			d.sent[point] = t.field.Decode(own)
		}
	}
	return nil
}

// widen takes in the neighbours on one side, as far as the last that is owed.
func (d *modbusDriver) widen(span modbus.Span, o *driver.Order, side int) modbus.Span {
	most := min(d.most, modbus.MaxWriteRegisters)
	if span.Table == modbus.Coils {
		most = min(16*d.most, modbus.MaxWriteCoils)
	}
	for wide := span; ; {
		at := wide.End()
		if side < 0 {
			at = wide.Start - 1
		}
		count, owed := d.neighbour(address{span.Table, at}, o)
		if wide.Count += count; count == 0 || wide.Count > most {
			return span
		}
		if side < 0 {
			wide.Start -= count
		}
		if owed {
			span = wide
		}
	}
}

// neighbour returns the size of the outputs at an address, or 0 if a write must leave that alone.
func (d *modbusDriver) neighbour(a address, o *driver.Order) (count int, owed bool) {
	for _, point := range d.written[a] {
		t := &d.tags[point]
		switch wanted := o.Wanted(point); {
		case t.Kind == scan.SettingTag, t.Kind == scan.CommandTag && t.field.Mask == 0:
			return 0, false
		case !wanted.IsSet():
		case !o.MayJoin(point) || t.field.Encode(wanted, make([]uint16, t.field.Count)) != nil:
			return 0, false
		default:
			count, owed = t.field.Count, owed || o.Owes(point)
		}
	}
	return count, owed
}

// wantedIn returns the points whose values a write must carry. The order's own is the last, and so has the last word.
func (d *modbusDriver) wantedIn(span modbus.Span, o *driver.Order) (points []int) {
	for at := span.Start; at < span.End(); at++ {
		for _, point := range d.written[address{span.Table, at}] {
			if f := &d.tags[point].field; point != o.Point && f.Start == at && f.End() <= span.End() && o.Wanted(point).IsSet() {
				points = append(points, point)
			}
		}
	}
	return append(points, o.Point)
}

// loadOthers reads the registers that have bits which the write must leave as they are.
func (d *modbusDriver) loadOthers(span modbus.Span, points []int, words []uint16) error {
	known := make([]uint16, span.Count)
	for _, point := range points {
		f := &d.tags[point].field
		for i := range f.Count {
			known[f.Start-span.Start+i] |= cmp.Or(f.Mask, allBits)
		}
	}
	for first := 0; first < len(known); first++ {
		if known[first] == allBits {
			continue
		}
		count := slices.Index(append(known[first:], allBits), allBits)
		if err := d.client.Read(span.Table, uint16(span.Start+first), words[first:][:count]); err != nil {
			return err
		}
		first += count
	}
	for i := range words {
		d.calmCommands(address{span.Table, span.Start + i}, words[i:][:1])
	}
	return nil
}

// showsWithin is how long a read may still show a command's bit as it was before.
const showsWithin = 2 * time.Second

// calmCommands takes back the bits of commands that the device still shows, or they would be given
// again. A bit that two commands switch on and off is a state, and stays as the later has set it.
func (d *modbusDriver) calmCommands(a address, word []uint16) {
	for _, point := range d.written[a] {
		t := &d.tags[point]
		if t.Kind != scan.CommandTag || t.field.Mask == 0 {
			continue
		}
		shared, latest := false, time.Since(d.commanded[point]) < showsWithin
		for _, other := range d.written[a] {
			if other != point && t.field.Overlaps(&d.tags[other].field) {
				shared, latest = true, latest && d.commanded[point].After(d.commanded[other])
			}
		}
		if !shared || latest {
			_ = t.field.Encode(scan.BoolValue(t.fixed.Bool() == shared), word) // a bit always fits
		}
	}
}

func (d *modbusDriver) store(span modbus.Span, words []uint16) error {
	switch address := uint16(span.Start); {
	case span.Table == modbus.Coils && len(words) == 1:
		return d.client.WriteCoil(address, words[0] != 0)
	case span.Table == modbus.Coils:
		if client, ok := d.client.(modbus.CoilsWriter); ok {
			return client.WriteCoils(address, words)
		}
		return wire.Refusef("this client cannot write several coils at once")
	case len(words) == 1 && !d.onlyFC16:
		return d.client.WriteRegister(address, words[0])
	default:
		return d.client.WriteRegisters(address, words)
	}
}
