package canopen

import (
	"cmp"
	"math"
	"slices"
	"time"

	"takt/io/can"
	"takt/scan"
)

// An RPDO that carries an object which cannot be read back is repeated, since nothing else would
// mend the loss of a frame. The pause begins short and doubles.
const (
	firstRepeat = 125 * time.Millisecond
	lastRepeat  = time.Second
)

// An rpdo carries outputs. The network's clock sends it straight from the scan's newest values, so it
// never waits for the worker, which may be waiting for an SDO. The network's outputs lock guards it.
type rpdo struct {
	channel
	objects []*object // by place in the mapping; nil for a gap
	sync    bool      // the node acts on it at the next SYNC
	blind   bool
	refresh time.Duration

	frame      can.Frame // as of the newest cycle
	usable     bool      // the frame has a value for each object, and one of them is wanted
	whole      bool      // all of them are, so repeating it undoes nothing that the node has changed itself
	ours, sent [2]uint64 // which bits of the frame are wanted, and their values; and those last sent
	owed       bool      // the node may lack what was sent
	pause      time.Duration
	metronome
}

// setUpRPDO takes a PDO only if all that it carries are our outputs, since sending it sets them all.
func (d *Device) setUpRPDO(number uint16, spec PDO, wanted []*object) (channel, error) {
	p := &rpdo{owed: true}
	c, err := d.node.setUp(rpdoIndex+number, spec, wanted, d.known, func(s *pdoSetup) (ok bool) {
		p.sync, ok = s.setReception(d.mode == Sync)
		return ok
	})
	const firstRealObject = 0x1000 // below it are the types, which fill gaps
	foreign := slices.ContainsFunc(c.mapping, func(e mapped) bool {
		return e.Index >= firstRealObject && !slices.Contains(wanted, d.known[e.Address])
	})
	if err != nil || foreign || c.mapping == nil {
		return channel{}, err
	}
	p.channel = c
	if d.bind(p); p.sync {
		d.node.wantSync.Store(true)
	}
	d.node.net.outputs.Lock()
	defer d.node.net.outputs.Unlock()
	d.rpdos = append(d.rpdos, p)
	return c, nil
}

// bind finds the objects that a PDO carries.
func (d *Device) bind(p *rpdo) {
	p.objects, p.refresh = nil, 0
	for _, e := range p.mapping {
		o := d.known[e.Address]
		if p.objects = append(p.objects, o); o != nil {
			d.carry(p, o)
		}
	}
}

func (d *Device) carry(p *rpdo, o *object) {
	o.rpdo, p.blind = p, p.blind || !o.isReadable()
	for _, i := range o.rows {
		if refresh := d.profile.Rows[i].Refresh; refresh > 0 {
			p.refresh = min(cmp.Or(p.refresh, refresh), refresh)
		}
	}
}

// compose brings the frames up to the newest cycle. It reports whether the node takes them now.
func (d *Device) compose() bool {
	if len(d.rpdos) == 0 {
		return false
	}
	d.feed.Newest(d.outputs, d.newest)
	d.mu.Lock()
	for _, p := range d.rpdos {
		d.composeFrame(p)
	}
	d.mu.Unlock()
	refused, takes := d.node.net.refused.Load(), d.node.takesPDOs()
	for _, p := range d.rpdos {
		p.owed = p.owed || refused != d.refused || !takes // the adapter does not say which frame it has refused
	}
	d.refused = refused
	return takes
}

// composeFrame leaves an output that was never assigned as the node has it. If that cannot be read,
// the PDO cannot be used.
func (d *Device) composeFrame(p *rpdo) {
	var payload, mask uint64
	anyWanted, allKnown := false, true
	p.whole = true
	for i, o := range p.objects {
		if o == nil {
			continue
		}
		bits, wanted := d.overlay(o, func(row int) scan.Value { return d.newest[row] })
		if wanted && !o.isReadable() {
			o.value = bits // which is all that its tags can show
		}
		p.whole = p.whole && wanted
		covered := wanted && (!o.isReadable() || d.profile.Rows[o.rows[0]].Mask == 0) // no bit of it has to stay
		anyWanted, allKnown = anyWanted || wanted, allKnown && (covered || o.loaded && o.isReadable())
		payload |= p.mapping[i].place(bits)
		mask |= p.mapping[i].place(d.wantedBits(o))
	}
	p.ours = [2]uint64{mask, payload & mask}
	p.usable, p.frame = anyWanted && allKnown, can.Frame{ID: p.id, Length: uint8(p.size())}
	for i := range p.frame.Length {
		p.frame.Data[i] = byte(payload >> (8 * i))
	}
}

func (d *Device) wantedBits(o *object) (mask uint64) {
	for _, i := range o.rows {
		if d.newest[i].IsSet() {
			mask |= cmp.Or(d.profile.Rows[i].Mask, math.MaxUint64)
		}
	}
	return mask
}

// isNews leaves out the bits that are not ours, or the PDO would chase the node's own changes.
func (p *rpdo) isNews() bool { return p.usable && (p.owed || p.ours != p.sent) }

// sendCycle is the network's clock's, after each cycle and before its SYNC.
func (d *Device) sendCycle(now time.Time) {
	if !d.compose() {
		return
	}
	for _, p := range d.rpdos {
		if p.isNews() || p.usable && (p.sync && p.whole || p.isRepeatDue(now, d.node.net.Cycle)) {
			_ = d.sendRPDO(p, now) // a failure of the bus reaches the node through lose
		}
	}
}

func (p *rpdo) isRepeatDue(now time.Time, cycle time.Duration) bool {
	return p.refresh > 0 && p.due(now, p.refresh, cycle) || p.blind && p.due(now, p.pause, cycle)
}

func (d *Device) sendRPDO(p *rpdo, now time.Time) error {
	if p.pause = min(2*p.pause, lastRepeat); p.isNews() {
		p.pause = firstRepeat
	}
	p.sent, p.owed, p.last = p.ours, false, now
	d.node.net.noteWrite()
	return d.node.send(p.frame)
}

// sendNow is the worker's. It sends what the clock has not sent yet, so that an SDO cannot overtake it.
// Synchronous PDOs are left to the clock, unless that has stopped, and then they get a SYNC of their own.
func (d *Device) sendNow(again *rpdo, clockStopped bool) (err error) {
	net := d.node.net
	net.outputs.Lock()
	defer net.outputs.Unlock()
	if again != nil {
		again.owed = true
	}
	sync := false
	if d.compose() {
		for _, p := range d.rpdos {
			if p.isNews() && (!p.sync || clockStopped) {
				err, sync = cmp.Or(err, d.sendRPDO(p, time.Now())), sync || p.sync
			}
		}
	}
	if sync && err == nil {
		err = net.send(nil, can.New(idSync))
	}
	return err
}

// awaitSync holds a command back until the outputs that were assigned before it have had their SYNC.
func (d *Device) awaitSync() {
	net := d.node.net
	isBehind := func() bool {
		net.outputs.Lock()
		defer net.outputs.Unlock()
		return d.compose() && slices.ContainsFunc(d.rpdos, (*rpdo).isNews)
	}
	for end := time.Now().Add(net.Cycle); isBehind() && time.Now().Before(end); {
		time.Sleep(min(net.Cycle/4, time.Millisecond))
	}
}

// isUsable reports whether the outputs of a PDO go by it.
func (d *Device) isUsable(p *rpdo) bool {
	d.node.net.outputs.Lock()
	defer d.node.net.outputs.Unlock()
	d.compose()
	return p.usable
}
