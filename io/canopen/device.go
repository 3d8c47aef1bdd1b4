package canopen

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"takt/io/driver"
	"takt/io/wire"
	"takt/scan"
)

// A Device is a node as a driver.Device and a driver.Pusher. It maps the fast inputs and outputs
// into PDOs, and reaches the rest by SDO.
type Device struct {
	node     *Node
	profile  *Profile
	mode     Mode
	period   time.Duration
	feed     driver.Feed
	visiting bool // a tool uses it, with no feed

	objects []*object
	known   map[Address]*object
	lookup  Lookup
	tpdos   []channel // that are listened to

	// The network's outputs lock guards these.
	rpdos   []*rpdo
	outputs []int        // the rows that are
	newest  []scan.Value // by row, what the scan wants of them
	refused int64        // frames that the adapter had refused at the last look

	mu          sync.Mutex   // guards the objects' values, and what follows
	pushed      driver.Batch // for the receiving goroutine
	bad         []bool       // by row
	emergency   Emergency
	emergencies int64
}

// An object is a dictionary entry, with its last value.
type object struct {
	Object
	bits       int
	rows       []int // that show it
	dependents []int // rows that need it
	commands   []int // rows that are commands in some of its bits
	fast       int
	rpdo       *rpdo // that carries it, or nil

	value    uint64
	text     string
	loaded   bool
	pushedAt time.Time
}

func (o *object) isReadable() bool { return o.Access&ReadOnly != 0 }

// NewDevice returns the driver of a node. PDOs come every period, or every cycle for 0.
func NewDevice(node *Node, profile *Profile, mode Mode, period time.Duration) *Device {
	d := newDevice(profile)
	d.node, d.mode, d.period = node, mode, max(cmp.Or(period, node.net.Cycle), time.Millisecond)
	return d
}

func newDevice(profile *Profile) *Device {
	d := &Device{profile: profile, known: map[Address]*object{}}
	d.bad, d.newest = make([]bool, len(profile.Rows)), make([]scan.Value, len(profile.Rows))
	d.lookup = func(a Address) uint64 { return d.known[a].value }
	for _, o := range profile.Objects() {
		d.known[o.Address] = &object{Object: o, bits: o.Type.Number().Bits}
		d.objects = append(d.objects, d.known[o.Address])
	}
	for i, r := range profile.Rows {
		if r.Kind == scan.OutputTag {
			d.outputs = append(d.outputs, i)
		}
		if o := d.known[r.Object.Address]; r.Kind == scan.CommandTag && r.Mask != 0 {
			o.commands = append(o.commands, i)
		} else if r.Kind != scan.CommandTag {
			o.rows = append(o.rows, i)
			if r.Fast > 0 {
				o.fast = min(cmp.Or(o.fast, r.Fast), r.Fast)
			}
			for _, a := range r.Needs {
				d.known[a].dependents = append(d.known[a].dependents, i)
			}
		}
	}
	return d
}

// Attach implements driver.Pusher.
func (d *Device) Attach(feed driver.Feed) {
	if d.feed = feed; !feed.Succeeding() {
		d.node.serve(d)
	}
}

// Timeout implements driver.Device.
func (d *Device) Timeout() time.Duration { return d.node.Timeout }

// Connect implements driver.Device. The node may be fresh from a restart, stopped, or still running.
func (d *Device) Connect() error {
	if d.feed.Succeeding() {
		return nil
	}
	d.node.join()
	d.node.forget()
	d.dropPDOs()
	d.forgetObjects()
	if err := d.node.Command(EnterPreOperational); err != nil {
		return err
	}
	if _, err := d.node.Read(atDeviceType, Uint32); err != nil && !errors.As(err, new(wire.Refusal)) {
		return err
	}
	note, err := d.node.supervise(d.profile.GuardingOnly)
	if note != "" && err == nil {
		d.feed.Event(scan.Warning, "", note)
	}
	if err == nil && d.profile.Setup != nil {
		err = d.profile.Setup(d.node, d.period)
	}
	if err != nil || d.mode == NoPDO {
		return err
	}
	return d.setUpPDOs()
}

// forgetObjects keeps the bits of a write-only object from going out again with another of its outputs.
func (d *Device) forgetObjects() {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, o := range d.objects {
		o.rpdo, o.value, o.loaded, o.pushedAt = nil, 0, false, time.Time{}
		for _, i := range o.rows {
			if r := &d.profile.Rows[i]; r.Inverted && !o.isReadable() { // an output that is not assigned must not go on with its neighbour
				o.value |= cmp.Or(r.Mask, 1)
			}
		}
	}
}

// Start implements driver.Pusher. The outputs follow the command at once, so that the node does not act
// on old ones, and go again when it has started, in case that was too soon for it.
func (d *Device) Start() error {
	if d.feed.Succeeding() {
		return nil
	}
	err := d.node.start(func() error { return d.sendNow(nil, false) })
	d.node.net.outputs.Lock()
	defer d.node.net.outputs.Unlock()
	for _, p := range d.rpdos {
		p.owed = true
	}
	return err
}
