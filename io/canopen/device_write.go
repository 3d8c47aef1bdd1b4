package canopen

import (
	"slices"
	"strings"

	"takt/io/driver"
	"takt/io/wire"
	"takt/scan"
)

// Fit implements driver.Device.
func (d *Device) Fit(point int, v scan.Value) (scan.Value, error) {
	r := &d.profile.Rows[point]
	if r.Type == scan.Text {
		return scan.TextValue(strings.TrimRight(v.Text(), " ")), nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	bits, err := r.encode(v, d.known[r.Object.Address].value, d.lookup)
	return r.decode(bits, d.lookup), err
}

// Wears implements driver.Wearer.
func (d *Device) Wears(point int) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	wears := d.profile.Rows[point].WearsIf
	return wears != nil && wears(d.lookup)
}

// Write implements driver.Device.
func (d *Device) Write(point int, v scan.Value) error {
	return d.WriteOrder(&driver.Order{Point: point, Value: v})
}

// WriteOrder implements driver.Packer.
func (d *Device) WriteOrder(order *driver.Order) error {
	r := &d.profile.Rows[order.Point]
	if r.Kind == scan.CommandTag {
		d.awaitSync()
	}
	switch o := d.known[r.Object.Address]; {
	case r.Kind == scan.OutputTag && o.rpdo != nil && d.isUsable(o.rpdo):
		return d.writeByPDO(o, order)
	case !r.PreOperational:
		return d.writeBySDO(order)
	case d.visiting:
		return d.writeAsVisitor(order)
	}
	if d.node.takesPDOs() {
		defer d.feed.Poll() // none flows until it is started again
	}
	return d.node.whilePreOperational(func() error { return d.writeBySDO(order) })
}

// writeByPDO uses an SDO, which sets one object without the others, only if that cannot mix two cycles'
// outputs, or as the last resort.
func (d *Device) writeByPDO(o *object, order *driver.Order) error {
	leaving := d.feed.Leaving()
	if !d.node.takesPDOs() {
		if leaving || order.LastResort || !d.othersDiffer(o, order) {
			return d.writeBySDO(order)
		}
		return nil // the PDO goes out as soon as the node is started
	}
	var again *rpdo
	if order.Again || leaving {
		again = o.rpdo
	}
	if err := d.sendNow(again, leaving); err != nil {
		return err
	}
	if order.LastResort {
		return d.writeBySDO(order)
	}
	for _, other := range o.rpdo.objects {
		if other != nil && other.isReadable() && o.isReadable() {
			carryRows(other, order)
		}
	}
	return nil
}

// othersDiffer reports whether the node may lack another object of the same PDO.
func (d *Device) othersDiffer(o *object, order *driver.Order) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return slices.ContainsFunc(o.rpdo.objects, func(other *object) bool {
		if other == nil || other == o {
			return false
		}
		bits, _ := d.overlay(other, order.Wanted)
		return bits != other.value || !other.isReadable()
	})
}

func carryRows(o *object, order *driver.Order) {
	for _, i := range o.rows {
		order.Carry(i)
	}
}

func (d *Device) writeBySDO(order *driver.Order) error {
	r := &d.profile.Rows[order.Point]
	o := d.known[r.Object.Address]
	switch {
	case r.Do != nil:
		return r.Do(d.node, order.Value)
	case r.Type == scan.Text:
		return d.node.Download(o.Address, []byte(order.Value.Text()))
	}
	err := d.fetchAll(r.Needs)
	if err == nil && r.Mask != 0 && (r.Kind != scan.OutputTag || !d.isLoaded(o)) { // an output's other bits are polled
		err = d.fetch(o)
	}
	if err != nil {
		return err
	}
	d.mu.Lock()
	bits, _ := d.overlay(o, order.Wanted)
	bits, err = r.encode(order.Value, d.calmCommands(o, bits), d.lookup)
	d.mu.Unlock()
	if err != nil {
		return wire.Refusef("%v", err)
	}
	if o.isReadable() {
		carryRows(o, order)
	}
	if err = d.node.Write(o.Address, o.Type, bits); err == nil && r.Kind != scan.CommandTag && !o.isReadable() {
		d.mu.Lock()
		defer d.mu.Unlock()
		o.value = bits
	}
	return err
}

func (d *Device) isLoaded(o *object) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return o.loaded
}

// overlay returns an object's bits with all that is wanted of it, since the last read may not show the
// last write. It reports whether anything is. The lock must be held.
func (d *Device) overlay(o *object, wanted func(row int) scan.Value) (bits uint64, anyWanted bool) {
	bits = o.value
	for _, i := range o.rows {
		if v := wanted(i); v.IsSet() {
			if with, err := d.profile.Rows[i].encode(v, bits, d.lookup); err == nil {
				bits, anyWanted = with, true
			}
		}
	}
	return bits, anyWanted
}

// calmCommands takes back the bits of commands that the node still shows, or they would be given
// again. A bit that two tags switch is a state, and stays.
func (d *Device) calmCommands(o *object, bits uint64) uint64 {
	for _, i := range o.commands {
		r := &d.profile.Rows[i]
		shares := func(other int) bool {
			return other != i && d.profile.Rows[other].Kind != scan.InputTag && d.profile.Rows[other].Mask&r.Mask != 0
		}
		if r.Type != scan.Void || slices.ContainsFunc(o.commands, shares) || slices.ContainsFunc(o.rows, shares) {
			continue
		}
		if bits &^= r.Mask; r.Sends == 0 {
			bits |= r.Mask
		}
	}
	return bits
}
