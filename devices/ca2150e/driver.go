package ca2150e

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/io/driver"
	"takt/io/modbus"
	"takt/io/wire"
	"takt/scan"
)

const (
	// turnaround is the longest reply delay that can be set, and time to store a setting.
	turnaround = 100*time.Millisecond + 50*time.Millisecond
	// garbled is how the meter answers a bad CRC.
	garbled modbus.Exception = 2
)

// A zone is what one request reads. With each row it holds all that the row depends on, but for
// the decimal point.
type zone struct {
	span
	pace driver.Pace
}

// The zones are short, since the manual gives no limit for a request, and leave out the reserved bytes.
var (
	setupZone    = zone{span{0, 42}, driver.Watched}
	setpointZone = zone{span{42, 56}, driver.Watched}
	analogZone   = zone{span{98, 10}, driver.Swept}
	serialZone   = zone{span{118, 6}, driver.Swept}
	valueZone    = zone{span{124, 26}, driver.Polled}

	zones        = []zone{setupZone, setpointZone, analogZone, serialZone, valueZone}
	decimalPoint = span{atDecimals, 1}
)

func (z zone) holds(r *row) bool {
	return r.Kind != scan.CommandTag && z.at <= r.at && r.end() <= z.end()
}

// needsDecimalPoint is false for the zone that holds it, and for the one that has no use for it.
func (z zone) needsDecimalPoint() bool { return z != setupZone && z != serialZone }

// A meter is the driver. It decodes from a copy of the meter's memory.
type meter struct {
	client   modbus.Client
	mem      memory
	decimals byte // with which the settings were last reported
	lastRead zone
	readAt   time.Time // zero once something was written
}

func newMeter(client modbus.Client) *meter {
	if master, ok := client.(*modbus.Master); ok {
		master.Garbled, master.Station.Turnaround = garbled, turnaround
	}
	return &meter{client: client}
}

func (d *meter) Timeout() time.Duration {
	_, longest := setpointZone.registers()
	return d.client.Timeout(longest)
}

func (d *meter) Connect() error {
	err := d.fetch(decimalPoint)
	d.decimals = d.mem[atDecimals]
	return err
}

func (d *meter) Reads() []driver.Read {
	var reads []driver.Read
	for _, z := range zones {
		read := driver.Read{Pace: z.pace, Do: func(b *driver.Batch) error { return d.read(b, z) }}
		for point, r := range table {
			if z.holds(r) {
				read.Points = append(read.Points, point)
			}
		}
		reads = append(reads, read)
	}
	return reads
}

// read reports a zone only if the decimal point was the same before and after it was fetched.
func (d *meter) read(b *driver.Batch, z zone) error {
	if err := d.fetch(z.span); err != nil {
		return err
	}
	if z.needsDecimalPoint() {
		if err := d.fetch(decimalPoint); err != nil {
			return err
		}
	}
	if d.mem[atDecimals] != d.decimals {
		return d.rescale(b, z)
	}
	d.report(b, z)
	d.lastRead, d.readAt = z, time.Now()
	return nil
}

// rescale reads all again that follows the decimal point, since whoever moved it may have changed
// the digits too.
func (d *meter) rescale(b *driver.Batch, asked zone) error {
	scaled := []zone{setupZone, setpointZone, analogZone}
	if !slices.Contains(scaled, asked) {
		scaled = append(scaled, asked)
	}
	for _, z := range scaled {
		if err := d.fetch(z.span); err != nil {
			return err
		}
		d.report(b, z)
	}
	d.decimals = d.mem[atDecimals]
	return nil
}

func (d *meter) report(b *driver.Batch, z zone) {
	for point, r := range table {
		if z.holds(r) {
			b.Good(point, r.get(&d.mem))
		}
	}
}

func (d *meter) fetch(s span) error {
	first, count := s.registers()
	values := make([]uint16, count)
	if err := d.client.Read(modbus.HoldingRegisters, uint16(first), values); err != nil {
		return retryable(err)
	}
	d.mem.writeRegisters(first, values)
	return nil
}

func (d *meter) Fit(point int, v scan.Value) (scan.Value, error) {
	r, draft := table[point], d.mem
	err := r.put(&draft, v)
	return r.get(&draft), err
}

func (d *meter) Write(point int, v scan.Value) error {
	defer func() { d.readAt = time.Time{} }()
	r := table[point]
	if r.Kind == scan.CommandTag {
		return retryable(d.client.WriteCoil(r.coil, true))
	}
	if err := d.refresh(r); err != nil {
		return err
	}
	draft := d.mem
	if err := r.put(&draft, v); err != nil {
		return wire.Refusef("%v", err)
	}
	first, count := r.registers()
	values := make([]uint16, count)
	draft.readRegisters(first, values)
	return retryable(d.client.WriteRegisters(uint16(first), values))
}

// refresh fetches a row's neighbours and all that scales it, which the keypad may have changed.
func (d *meter) refresh(r *row) error {
	z := zones[slices.IndexFunc(zones, func(z zone) bool { return z.holds(r) })]
	if z == d.lastRead && time.Since(d.readAt) < time.Millisecond { // as when one setting follows another
		return nil
	}
	if z.needsDecimalPoint() {
		if err := d.fetch(decimalPoint); err != nil {
			return err
		}
	}
	return d.fetch(z.span)
}

// retryable does behind a gateway what Master.Garbled does on a line: a damaged request is a lost
// frame, and no refusal.
func retryable(err error) error {
	if refusal, ok := errors.AsType[wire.Refusal](err); ok && refusal.Code == uint32(garbled) {
		return fmt.Errorf("the meter says that the request arrived damaged, or was not valid (Modbus exception %d)", refusal.Code)
	}
	return err
}
