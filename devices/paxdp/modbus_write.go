package paxdp

import (
	"cmp"
	"encoding/binary"
	"errors"
	"strings"

	"takt/io/driver"
	"takt/io/modbus"
	"takt/io/wire"
	"takt/scan"
)

func (d *modbusDriver) Fit(point int, v scan.Value) (scan.Value, error) {
	r := d.rows[point]
	raw, err := r.encode(v, d.mem.at)
	if err == nil && !d.isFitted(r) {
		err = errors.New("the meter has no card for this output")
	}
	return r.value(raw, d.mem.at), err
}

func (d *modbusDriver) Write(point int, v scan.Value) error {
	return d.WriteOrder(&driver.Order{Point: point, Value: v})
}

// WriteOrder implements driver.Packer.
func (d *modbusDriver) WriteOrder(o *driver.Order) error {
	r := d.rows[o.Point]
	if r.Kind == scan.CommandTag {
		return d.command(r)
	}
	// Someone may have moved a decimal point at the keypad since it was last read.
	var failed error
	raw, err := r.encode(o.Value, func(register int) uint16 {
		if failed == nil {
			failed = d.fetch(register, 1)
		}
		return d.mem.at(register)
	})
	d.manual.note(d.rows, o)
	switch {
	case failed != nil:
		return failed
	case err != nil:
		return wire.Refusef("%v", err)
	case isHandOutput(r):
		return d.sendOutput(r)
	case r.mask == 0:
		return d.store(r, raw)
	}
	if err := d.storeBit(r, o); err != nil || r.register != regManual {
		return err
	}
	return d.manual.handOver(d.rows, o, d.sendOutput)
}

func (d *modbusDriver) sendOutput(r *row) error {
	raw := d.manual[r]
	if r.register == regRelays {
		if err := d.fetch(regRelays, 1); err != nil {
			return err
		}
		raw = int(d.manual.relayBits(d.mem.at(regRelays)))
	}
	return d.client.WriteRegister(uint16(r.register-regFirst), uint16(raw))
}

func (d *modbusDriver) store(r *row, raw int) error {
	address := uint16(r.register - regFirst)
	if r.words == 2 {
		return d.client.WriteRegisters(address, words32(raw))
	}
	return d.client.WriteRegister(address, uint16(raw))
}

// storeBit leaves the bits that nobody wants as they are now.
func (d *modbusDriver) storeBit(r *row, o *driver.Order) error {
	if err := d.fetch(r.register, 1); err != nil {
		return err
	}
	word := d.mem.at(r.register)
	for point, other := range d.rows {
		if wanted := o.Wanted(point); other.register == r.register && other.mask != 0 && wanted.IsSet() {
			bit, _ := other.encode(wanted, d.mem.at) // a bit always fits
			word = word&^other.mask | other.mask*uint16(bit)
		}
	}
	return d.client.WriteRegister(uint16(r.register-regFirst), word)
}

func (d *modbusDriver) command(r *row) error {
	address := uint16(r.register - regFirst)
	switch group, action, _ := strings.Cut(r.Name, "."); {
	case r.register == regReset, r.register == regApply:
		return d.client.WriteRegister(address, cmp.Or(r.mask, 1))
	case action == "read_counters":
		return d.readCounters()
	case action == "tare":
		return d.copyValue(byName[group+".absolute"], address, -1)
	case group == "total":
		return d.client.WriteRegisters(address, words32(0))
	default:
		return d.copyValue(sourceOf(group, d.mem.at), address, 1)
	}
}

// copyValue does what Modbus has no command for: it writes a present value into a peak or an offset.
func (d *modbusDriver) copyValue(from *row, to uint16, sign int) error {
	if from == nil || d.isBad(from.Name) {
		return wire.Refusef("not done, since the value is out of range")
	}
	if err := d.fetch(from.register, 2); err != nil {
		return err
	}
	raw := sign * from.raw(d.mem.at)
	if raw < displayLow || raw > displayHigh {
		return wire.Refusef("not done, since the meter cannot store %d counts", raw)
	}
	return d.client.WriteRegisters(to, words32(raw))
}

func (d *modbusDriver) readCounters() error {
	data, err := d.master.Counted(modbus.FuncDiagnostics, 0, 0, 0, 0)
	if err != nil {
		return err
	}
	if len(data) != 4 {
		return wire.Refusef("the meter sent %d bytes of counters, not 4", len(data))
	}
	d.reported["serial.messages"] = scan.Number(float64(binary.BigEndian.Uint16(data)))
	d.reported["serial.good_messages"] = scan.Number(float64(binary.BigEndian.Uint16(data[2:])))
	return nil
}
