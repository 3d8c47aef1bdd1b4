package canopen

import (
	"fmt"
	"slices"
	"time"

	"takt/io/driver"
	"takt/scan"
)

// Connection sums up what connecting sets up in a node. A device can take over from one with the same,
// and the node stays operational. Any other change needs pre-operational, in which no PDO flows.
func (p *Profile) Connection(mode Mode, period time.Duration) string {
	var carried []string
	if d := newDevice(p); mode != NoPDO {
		for _, kind := range []scan.Kind{scan.InputTag, scan.OutputTag} {
			for _, o := range d.fastObjects(kind) {
				if o.Mappable || kind == scan.OutputTag { // an RPDO must carry nothing but our outputs
					carried = append(carried, fmt.Sprint(kind, o.Address, o.bits))
				}
			}
		}
	}
	slices.Sort(carried)
	return fmt.Sprint(mode, period, p.TPDOs, p.RPDOs, p.AllTPDOs, p.GuardingOnly, carried)
}

// coding sums up how a row's object holds its value.
func (r *Row) coding() string {
	return fmt.Sprint(r.Object.Type, r.Object.Access, r.Mask, r.Codes, r.Inverted, r.Scale, r.Offset, r.Sends, r.Invalid)
}

// TakeOver implements driver.Successor. No frame is sent for it.
func (d *Device) TakeOver(predecessor driver.Device, connected bool) {
	before, net := predecessor.(*Device), d.node.net
	net.outputs.Lock()
	defer net.outputs.Unlock()
	d.takeValues(before)
	d.tpdos, d.refused = before.tpdos, before.refused
	for _, c := range d.tpdos {
		net.listen(c.id, d.node, d.receiver(c))
	}
	if connected {
		for _, p := range before.rpdos {
			d.bind(p)
		}
		d.rpdos = before.rpdos
	}
	d.node.serve(d)
}

func (d *Device) takeValues(before *Device) {
	before.mu.Lock()
	defer before.mu.Unlock()
	d.mu.Lock()
	defer d.mu.Unlock()
	d.emergency, d.emergencies = before.emergency, before.emergencies
	for _, o := range d.objects {
		if was := before.known[o.Address]; was != nil {
			o.value, o.text, o.loaded, o.pushedAt = was.value, was.text, was.loaded, was.pushedAt
		}
	}
}

// Leave implements driver.Leaver. The node is left pre-operational, or its PDOs would go on loading the bus.
func (d *Device) Leave() {
	if d.node.leave() {
		d.dropPDOs()
		_ = d.node.Command(EnterPreOperational) // with no bus, there is no load either
	}
}
