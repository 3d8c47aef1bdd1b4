package canopen

import (
	"errors"
	"slices"
	"strings"
	"time"

	"takt/io/driver"
	"takt/io/wire"
	"takt/scan"
)

// idleInterval is how often inputs that no program reads are polled, to spare the bus.
const idleInterval = 100 * time.Millisecond

// Reads implements driver.Device: one for each object, at the pace of its fastest row.
func (d *Device) Reads() []driver.Read {
	first := len(d.profile.Rows)
	reads := []driver.Read{
		{Pace: driver.Once, Points: []int{first, first + 1, first + 2}, Do: d.readEmergency, Needed: d.hasEmergency},
		{Pace: driver.Once, Do: d.mendSupervision, Needed: d.node.mayLackSupervision},
	}
	polled := false
	for _, o := range d.objects {
		if len(o.rows) == 0 {
			continue
		}
		read := driver.Read{Points: o.rows, Idle: idleInterval, Do: func(b *driver.Batch) error { return d.read(b, o) }}
		for _, i := range o.rows {
			read.Pace = max(read.Pace, d.profile.Rows[i].Pace)
		}
		reads, polled = append(reads, read), polled || read.Pace == driver.Polled && o.isReadable()
	}
	if !polled {
		reads = append(reads, driver.Read{Pace: driver.Polled, Idle: idleInterval, Do: func(*driver.Batch) error { return d.ping() }})
	}
	return reads
}

func (d *Device) mendSupervision(*driver.Batch) error {
	if !d.node.mayLackSupervision() {
		return nil
	}
	return d.node.superviseAgain(d.profile.GuardingOnly)
}

func (d *Device) ping() error {
	_, err := d.node.Read(atDeviceType, Uint32)
	return err
}

// read fetches what the object's rows need after the object itself, so that a status covers the value.
func (d *Device) read(b *driver.Batch, o *object) error {
	err := d.fetch(o)
	if !o.isReadable() { // it shows what was last sent, for as long as the node answers
		err = d.ping()
	}
	if d.lacks(o, err) {
		for _, i := range o.rows {
			b.Bad(i)
		}
		return nil
	}
	var needs []Address
	for _, i := range o.rows {
		needs = append(needs, d.profile.Rows[i].Needs...)
	}
	if err == nil {
		err = d.fetchAll(needs)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err == nil {
		d.decode(b, o)
	} else if errors.As(err, new(wire.Refusal)) {
		for _, i := range o.rows {
			d.bad[i] = true
		}
	}
	return err
}

// fetchAll skips those that a PDO has brought since it began.
func (d *Device) fetchAll(addresses []Address) error {
	began := time.Now()
	for i, a := range addresses {
		o := d.known[a]
		d.mu.Lock()
		fresh := o.pushedAt.After(began)
		d.mu.Unlock()
		if !fresh && !slices.Contains(addresses[:i], a) {
			if err := d.fetch(o); err != nil && !d.lacks(o, err) {
				return err
			}
		}
	}
	return nil
}

// lacks reports whether a read failed only because the node is without an optional object.
// To the rows that need it, that is then 0.
func (d *Device) lacks(o *object, err error) bool {
	refusal, refused := errors.AsType[wire.Refusal](err)
	if !refused || refusal.Temporary || !d.profile.Rows[o.rows[0]].Optional {
		return false
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	o.value, o.loaded = 0, false
	return true
}

func (d *Device) fetch(o *object) (err error) {
	began, value, text := time.Now(), uint64(0), ""
	switch {
	case !o.isReadable():
		d.mu.Lock()
		value, text = o.value, o.text
		d.mu.Unlock()
	case o.bits == 0:
		text, err = d.node.ReadText(o.Address)
	default:
		value, err = d.node.Read(o.Address, o.Type)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if err == nil && !o.pushedAt.After(began) {
		text = strings.ToValidUTF8(text[:min(len(text), scan.MaxText)], "") // the cut may split a character
		o.value, o.text, o.loaded = value, text, true
	}
	return err
}

// decode adds the rows that show or need an object. The lock must be held.
func (d *Device) decode(b *driver.Batch, o *object) {
	for _, i := range o.rows {
		d.decodeRow(b, i, o)
	}
	for _, i := range o.dependents {
		if !d.bad[i] { // bits that were read during an error do not turn good with its end
			d.decodeRow(b, i, d.known[d.profile.Rows[i].Object.Address])
		}
	}
}

func (d *Device) decodeRow(b *driver.Batch, i int, o *object) {
	switch r := &d.profile.Rows[i]; {
	case !o.loaded:
	case o.bits == 0:
		b.Good(i, scan.TextValue(o.text))
	default:
		v := r.decode(o.value, d.lookup)
		d.bad[i] = !v.IsSet()
		b.Good(i, v)
	}
}
