package paxdp

import (
	"fmt"
	"maps"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"time"

	"takt/io/driver"
	"takt/io/rlc"
	"takt/io/serial"
	"takt/io/wire"
	"takt/scan"
)

// rlcDriver reads one register a request. A reply shows its decimal point, and a write must
// leave it out.
type rlcDriver struct {
	rows     []*row
	master   rlc.Master
	mem      memory // the three output registers
	decimals map[*row]int
	manual   manualOutputs
}

func newRLCDriver(rows []*row, station *serial.Station, address int) *rlcDriver {
	station.Turnaround = 270 * time.Millisecond // RLC cannot ask for the meter's delay, so allow the longest
	return &rlcDriver{rows: rows, master: rlc.Master{Station: station, Address: address}, decimals: map[*row]int{}, manual: manualOutputs{}}
}

func (d *rlcDriver) Timeout() time.Duration { return d.master.Timeout() }

// Connect reads the manual flags, which the outputs' reads depend on.
func (d *rlcDriver) Connect() error { return d.fetch(byName["analog.manual"]) }

func (d *rlcDriver) Reads() []driver.Read {
	var reads []driver.Read
	seen := map[rlc.Register]bool{}
	for _, first := range d.rows {
		if first.Kind == scan.CommandTag || seen[first.rlc] {
			continue
		}
		seen[first.rlc] = true
		read := driver.Read{Pace: driver.Polled}
		read.Points = pointsOf(d.rows, func(r *row) bool { return r.rlc == first.rlc && r.Kind != scan.CommandTag })
		if first.Kind == scan.SettingTag {
			read.Pace = driver.Swept
		}
		read.Do = func(b *driver.Batch) error {
			if first.words == 2 {
				return d.readNumber(b, read.Points[0])
			}
			return d.readOutputs(b, read.Points)
		}
		reads = append(reads, read)
	}
	return reads
}

func (d *rlcDriver) readNumber(b *driver.Batch, point int) error {
	reading, err := d.master.Read(d.rows[point].rlc)
	if value, decimals, ok := reading.Number(); ok {
		d.decimals[d.rows[point]] = decimals
		b.Good(point, scan.Number(value))
	} else {
		b.Bad(point)
	}
	return err
}

// fetch reads one of the output registers. Two of them come as a string of bits.
func (d *rlcDriver) fetch(r *row) error {
	reading, err := d.master.Read(r.rlc)
	if err != nil {
		return err
	}
	base, size := 2, width(r.register)
	if r.register == regAnalog {
		base, size = 10, 12
	}
	n, err := strconv.ParseUint(string(reading), base, size)
	if err != nil {
		return wire.ErrCorrupt
	}
	d.mem.span(r.register, 1)[0] = uint16(n)
	return nil
}

// width returns the number of bits in the relay or the manual register.
func width(register int) int {
	if register == regManual {
		return setpoints + 1
	}
	return setpoints
}

func (d *rlcDriver) readOutputs(b *driver.Batch, points []int) error {
	if err := d.fetch(d.rows[points[0]]); err != nil {
		return err
	}
	for _, p := range points {
		r := d.rows[p]
		b.Good(p, r.value(d.manual.shown(r, r.raw(d.mem.at), d.mem.at), nil))
	}
	return nil
}

func (d *rlcDriver) encode(r *row, v scan.Value) (int, error) {
	if r.words == 2 {
		return r.counts(v, d.decimals[r])
	}
	return r.encode(v, nil)
}

func (d *rlcDriver) Fit(point int, v scan.Value) (scan.Value, error) {
	r := d.rows[point]
	raw, err := d.encode(r, v)
	if r.words == 2 {
		return scan.Number(float64(raw) / math.Pow10(d.decimals[r])), err
	}
	return r.value(raw, nil), err
}

func (d *rlcDriver) Write(point int, v scan.Value) error {
	return d.WriteOrder(&driver.Order{Point: point, Value: v})
}

// WriteOrder implements driver.Packer.
func (d *rlcDriver) WriteOrder(o *driver.Order) error {
	r := d.rows[o.Point]
	if r.Kind == scan.CommandTag {
		return d.master.Reset(r.rlc)
	}
	if r.words == 2 { // the decimal point may have moved
		if err := d.readNumber(new(driver.Batch), o.Point); err != nil {
			return err
		}
	}
	raw, err := d.encode(r, o.Value)
	d.manual.note(d.rows, o)
	switch {
	case err != nil:
		return wire.Refusef("%v", err)
	case r.words == 2:
		return d.master.Write(r.rlc, strconv.Itoa(raw))
	case isHandOutput(r):
		return d.sendOutput(r)
	}
	return d.setManual(r, o)
}

// setManual uses that the meter leaves a flag alone for any character but 0 and 1.
func (d *rlcDriver) setManual(r *row, o *driver.Order) error {
	flags, written := []byte(strings.Repeat("x", width(regManual))), map[*row]int{}
	for point, other := range d.rows {
		if wanted := o.Wanted(point); other.register == regManual && wanted.IsSet() {
			written[other] = int(wanted.Float())
			flags[len(flags)-bits.Len16(other.mask)] = '0' + byte(written[other])
		}
	}
	if err := d.master.Write(r.rlc, string(flags)); err != nil {
		return err
	}
	if err := d.confirm(r, written); err != nil {
		return err
	}
	return d.manual.handOver(d.rows, o, d.sendOutput)
}

func (d *rlcDriver) sendOutput(r *row) error {
	raw := d.manual[r]
	digits := strconv.Itoa(raw)
	if r.register == regRelays {
		if err := d.fetch(r); err != nil {
			return err
		}
		digits = fmt.Sprintf("%04b", d.manual.relayBits(d.mem.at(regRelays)))
	}
	if err := d.master.Write(r.rlc, digits); err != nil {
		return err
	}
	written := maps.Clone(d.manual)
	maps.DeleteFunc(written, func(other *row, _ int) bool {
		return other.register != r.register || manualOf(other).raw(d.mem.at) == 0
	})
	return d.confirm(r, written)
}

// confirm reads a register of outputs back, since a write gets no reply.
func (d *rlcDriver) confirm(in *row, written map[*row]int) error {
	if len(written) == 0 {
		return nil
	}
	if err := d.fetch(in); err != nil {
		return err
	}
	for r, raw := range written {
		if r.raw(d.mem.at) != raw {
			return wire.Refusal{Reason: "the meter has not taken the value", Temporary: true, Busy: true}
		}
	}
	return nil
}
