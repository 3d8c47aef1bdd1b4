package canopen

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"takt/io/can"
	"takt/io/wire"
	"takt/scan"
)

const maxPDOs = 4 // that have identifiers of their own

func (d *Device) dropPDOs() {
	for _, c := range d.tpdos {
		d.node.net.listen(c.id, nil, nil)
	}
	d.tpdos = nil
	d.node.net.outputs.Lock()
	defer d.node.net.outputs.Unlock()
	d.rpdos = nil
}

// fastObjects returns the numbers that want a place in a PDO, best first.
func (d *Device) fastObjects(kind scan.Kind) []*object {
	wanted := slices.DeleteFunc(slices.Clone(d.objects), func(o *object) bool {
		return o.fast == 0 || o.bits == 0 || slices.ContainsFunc(o.rows, func(i int) bool { return d.profile.Rows[i].Kind != kind })
	})
	slices.SortStableFunc(wanted, func(a, b *object) int { return cmp.Compare(a.fast, b.fast) })
	return wanted
}

// setUpPDOs also turns off the TPDOs that would only load the bus.
func (d *Device) setUpPDOs() error {
	used, err := d.fill(d.profile.TPDOs, scan.InputTag, d.setUpTPDO)
	for number := range uint16(max(len(d.profile.TPDOs), d.profile.AllTPDOs)) {
		if err == nil && !slices.Contains(used, number) {
			err = d.node.turnOff(tpdoIndex + number)
		}
	}
	if err == nil {
		_, err = d.fill(d.profile.RPDOs, scan.OutputTag, d.setUpRPDO)
	}
	if err == nil && d.mode == Sync {
		_, err = d.node.offer(atSyncPeriod, Uint32, uint64(d.node.net.Cycle.Microseconds()))
	}
	return err
}

// fill gives the PDOs of one direction their objects, and returns the numbers of those that it has used.
func (d *Device) fill(specs []PDO, kind scan.Kind, setUp func(uint16, PDO, []*object) (channel, error)) (used []uint16, err error) {
	wanted := d.fastObjects(kind)
	for number := uint16(0); int(number) < min(len(specs), maxPDOs) && len(wanted) > 0; number++ {
		c, err := setUp(number, specs[number], wanted)
		if err != nil {
			return nil, err
		}
		if c.mapping != nil {
			used = append(used, number)
		}
		wanted = slices.DeleteFunc(wanted, func(o *object) bool { return c.has(o.Address) })
	}
	return used, nil
}

func (d *Device) setUpTPDO(number uint16, spec PDO, wanted []*object) (channel, error) {
	mode := NoPDO
	c, err := d.node.setUp(tpdoIndex+number, spec, wanted, d.known, func(s *pdoSetup) bool {
		mode = s.setTrigger(d.mode, d.period, spec.OwnTimer)
		return mode != NoPDO
	})
	if err != nil || c.mapping == nil {
		return channel{}, err
	}
	if other := d.node.net.handlers[c.id].Load(); other != nil {
		return channel{}, wire.Unavailable(fmt.Sprintf("its TPDO %d has the identifier %03Xh, which is in use; restore the node's factory settings", number+1, c.id))
	}
	switch mode {
	case Sync:
		d.node.wantSync.Store(true)
	case RTR:
		d.node.requestEvery(c.id, c.size(), d.period)
	}
	d.tpdos = append(d.tpdos, c)
	d.node.net.listen(c.id, d.node, d.receiver(c))
	return c, nil
}

// receiver returns the function that takes a TPDO in. It does not allocate.
func (d *Device) receiver(c channel) func(can.Frame) {
	type part struct {
		mapped
		*object
	}
	var parts []part
	var fresh []int
	for _, e := range c.mapping {
		if o := d.known[e.Address]; o != nil && len(o.rows) > 0 && (e.bits == o.bits || o.Type == Boolean) && d.profile.Rows[o.rows[0]].Kind == scan.InputTag {
			parts, fresh = append(parts, part{e, o}), append(fresh, o.rows[0])
		}
	}
	size, within := c.size(), 3*max(d.period, d.node.net.Cycle)
	return func(f can.Frame) {
		if int(f.Length) < size { // none of it can be trusted
			d.node.Counters.Add(wire.ChecksumErrors, 1)
			return
		}
		payload, now := bitsOf(f.Data[:]), time.Now()
		d.mu.Lock()
		defer d.mu.Unlock()
		for _, p := range parts {
			p.value, p.loaded, p.pushedAt = p.extract(payload), true, now
		}
		d.pushed.Reset()
		for _, p := range parts {
			d.decode(&d.pushed, p.object)
		}
		d.feed.Push(&d.pushed, fresh, within)
	}
}
