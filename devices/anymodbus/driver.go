package anymodbus

import (
	"slices"
	"time"

	"takt/io/driver"
	"takt/io/modbus"
	"takt/scan"
)

// An address is one coil or register.
type address struct {
	table modbus.Table
	at    int
}

type modbusDriver struct {
	*spec
	client    modbus.Client
	longest   int                // registers in one request
	written   map[address][]int  // the points that can write each coil or register
	commanded map[int]time.Time  // by point, when a command that is one bit was last sent
	sent      map[int]scan.Value // by point, for the outputs that cannot be read
}

func newDriver(s *spec, client modbus.Client) *modbusDriver {
	d := &modbusDriver{spec: s, client: client, written: map[address][]int{}, commanded: map[int]time.Time{}, sent: map[int]scan.Value{}}
	for point, t := range s.tags {
		for at := t.field.Start; at < t.field.End() && t.Kind != scan.InputTag; at++ {
			a := address{t.field.Table, at}
			d.written[a] = append(d.written[a], point)
		}
		if t.WriteOnly {
			d.sent[point] = t.SafeValue()
		}
	}
	d.Reads()
	return d
}

func (d *modbusDriver) Connect() error         { return nil }
func (d *modbusDriver) Timeout() time.Duration { return d.client.Timeout(d.longest) }

// Reads keeps settings apart from inputs, so that polling carries no more than it must.
func (d *modbusDriver) Reads() []driver.Read {
	reads := append(d.blocks(driver.Swept, true), d.blocks(driver.Polled, false)...)
	if len(d.sent) == 0 {
		return reads
	}
	last := &reads[len(reads)-1] // it is polled, so the outputs that cannot be read go stale with the device
	read := last.Do
	for point := range d.sent {
		last.Points = append(last.Points, point)
	}
	last.Do = func(b *driver.Batch) error {
		for point, v := range d.sent {
			b.Good(point, v)
		}
		return read(b)
	}
	return reads
}

func (d *modbusDriver) blocks(pace driver.Pace, settings bool) (reads []driver.Read) {
	var points []int
	var spans []modbus.Span
	for point, t := range d.tags {
		if t.isRead() && (t.Kind == scan.SettingTag) == settings {
			points, spans = append(points, point), append(spans, t.field.Span)
		}
	}
	for _, block := range d.merge(spans) {
		read, values := driver.Read{Pace: pace}, make([]uint16, block.Count)
		for _, i := range block.Members {
			read.Points = append(read.Points, points[i])
		}
		members := read.Points
		read.Do = func(b *driver.Batch) error { return d.fetch(b, block.Span, values, members) }
		if reads = append(reads, read); block.Table.HasBits() {
			d.longest = max(d.longest, block.Count/16+1)
		} else {
			d.longest = max(d.longest, block.Count)
		}
	}
	return reads
}

// merge covers the spans with requests. The bits of one register share theirs in any case.
func (d *modbusDriver) merge(spans []modbus.Span) (blocks []modbus.Block) {
	if !d.separate {
		return modbus.Merge(spans, d.most, d.bridge)
	}
	index := map[modbus.Span]int{}
	for i, span := range spans {
		at, known := index[span]
		if !known {
			at, blocks = len(blocks), append(blocks, modbus.Block{Span: span})
			index[span] = at
		}
		blocks[at].Members = append(blocks[at].Members, i)
	}
	return blocks
}

func (d *modbusDriver) fetch(b *driver.Batch, span modbus.Span, values []uint16, points []int) error {
	if err := d.client.Read(span.Table, uint16(span.Start), values); err != nil {
		return err
	}
	for _, point := range points {
		t := &d.tags[point]
		if words := t.field.in(span, values); t.invalid != nil && slices.Contains(t.invalid, t.field.raw(words)) {
			b.Bad(point)
		} else {
			b.Good(point, t.field.Decode(words))
		}
	}
	return nil
}
