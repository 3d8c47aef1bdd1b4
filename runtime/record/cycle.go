package record

import (
	"encoding/binary"
	"errors"
	"time"

	"takt/scan"
)

// A cycle is one recorded input, with the recording's tag IDs.
type cycle struct {
	scan.Input
	number uint64
	reload *version // if one of the requests is that
	digest uint32
}

// A batch is cycles as bytes. Times count from the cycle before, in the same batch.
type batch struct {
	data   []byte
	cycles uint32
	time   time.Duration
	clock  int64 // in milliseconds, which is all that a scan sees of it

	ambient scan.Ambient
}

// newAmbient stands in the place of a request's action, in a cycle whose ambient input differs from the one before.
const newAmbient = 127

func (b *batch) add(in *scan.Input, reload Reload, digest uint32) {
	clock := in.Clock.UnixMilli()
	d := binary.AppendVarint(binary.AppendUvarint(b.data, uint64(in.Time-b.time)), clock-b.clock)
	d = binary.AppendUvarint(d, uint64(len(in.Updates)))
	for i := range in.Updates {
		u := &in.Updates[i]
		d = binary.AppendUvarint(binary.AppendUvarint(d, uint64(u.Tag)<<2|uint64(u.Quality)), u.Settled)
		d = appendValue(d, u.Value)
	}
	if in.Ambient == b.ambient {
		d = binary.AppendUvarint(d, uint64(len(in.Requests)))
	} else {
		d = appendAmbient(binary.AppendUvarint(d, uint64(len(in.Requests)+1)), in.Ambient)
	}
	for _, r := range in.Requests {
		d, _ = r.Value.AppendBinary(binary.AppendUvarint(binary.AppendUvarint(d, uint64(r.Action)), uint64(r.Tag)))
		if d = appendBytes(appendBytes(d, r.Program), r.Who); r.Action == scan.Reload {
			d = appendBytes(d, reload)
		}
	}
	*b = batch{binary.LittleEndian.AppendUint32(d, digest), b.cycles + 1, in.Time, clock, in.Ambient}
}

func appendAmbient(data []byte, a scan.Ambient) []byte {
	data = binary.AppendVarint(binary.AppendUvarint(data, newAmbient), int64(a.Offset/time.Second))
	return binary.AppendUvarint(binary.AppendUvarint(data, uint64(a.Alarms.Active)), uint64(a.Alarms.Unacknowledged))
}

func appendBytes[T string | Reload](data []byte, more T) []byte {
	return append(binary.AppendUvarint(data, uint64(len(more))), more...)
}

// A decoder reads a batch. After a failure, all that it reads is zero.
type decoder struct {
	batch
	err error
}

// next reuses the slices of c.
func (d *decoder) next(c *cycle) error {
	d.time += time.Duration(d.number())
	d.clock += d.signed()
	c.Input, c.reload = scan.Input{Time: d.time, Clock: time.UnixMilli(d.clock), Updates: c.Updates[:0], Requests: c.Requests[:0]}, nil
	for n := d.number(); n > 0 && d.err == nil; n-- {
		head, settled := d.number(), d.number()
		c.Updates = append(c.Updates, scan.Update{Tag: scan.ID(head >> 2), Settled: settled, Sample: scan.Sample{Quality: scan.Quality(head & 3), Value: d.value()}})
	}
	for n := d.number(); n > 0 && d.err == nil; n-- {
		action := d.number()
		if action == newAmbient {
			d.ambient.Offset = time.Duration(d.signed()) * time.Second
			d.ambient.Alarms = scan.AlarmCounts{Active: int(d.number()), Unacknowledged: int(d.number())}
			continue
		}
		r := scan.Request{Action: scan.Action(action), Tag: scan.ID(d.number()), Value: d.value(), Program: string(d.take(d.number())), Who: string(d.take(d.number()))}
		if c.Requests = append(c.Requests, r); r.Action == scan.Reload {
			c.reload = new(version)
			d.fail(fromGob(d.take(d.number()), c.reload))
		}
	}
	c.Ambient = d.ambient
	if digest := d.take(4); d.err == nil {
		c.digest = binary.LittleEndian.Uint32(digest)
	}
	return d.err
}

var errShort = errors.New("a cycle is incomplete")

func (d *decoder) fail(err error) {
	if d.err == nil && err != nil {
		d.err, d.data = err, nil
	}
}

func (d *decoder) take(n uint64) (data []byte) {
	if n > uint64(len(d.data)) {
		d.fail(errShort)
		return nil
	}
	data, d.data = d.data[:n], d.data[n:]
	return data
}

func (d *decoder) number() uint64 {
	n, size := binary.Uvarint(d.data)
	if size <= 0 {
		d.fail(errShort)
		return 0
	}
	d.data = d.data[size:]
	return n
}

func (d *decoder) signed() int64 {
	zigzag := d.number()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

func (d *decoder) value() (v scan.Value) {
	if v, found := d.decimal(); found {
		return v
	}
	var err error
	v, d.data, err = scan.CutValue(d.data)
	d.fail(err)
	return v
}
