package sim

import (
	"io/fs"
	"maps"
	"slices"

	"takt/devices/model"
	"takt/runtime/project"
)

// A Change takes a bench to another project, in step with the controller. From Begin on, the old devices
// and the new ones all answer, so that the new can be tried and the old made safe. Commit or Abort ends that.
type Change struct {
	bench   *Bench
	project *project.Project
	closed  []*project.Bus
	next    []*device           // for the project's devices
	heirs   map[*device]*device // by those of them that only describe it, the device that lives on
	install func()              // of the plant

	devices []*device // before Begin
	wires   map[string]*wire
	ended   bool
}

// Prepare builds the simulators that a project lacks so far, and checks its plant.lua. The error is a diag.List.
// There is one Change at a time.
func (b *Bench) Prepare(p *project.Project, files fs.FS) (c *Change, err error) {
	b.mu.Lock()
	c = &Change{bench: b, project: p, closed: p.Rewiring(b.project).Closed, heirs: map[*device]*device{}, devices: b.devices, wires: maps.Clone(b.wires)}
	for _, spec := range p.Devices {
		c.next = append(c.next, c.device(spec))
	}
	layout := b.nextLayout(c.next)
	b.mu.Unlock()
	c.install, err = b.loadPlant(p, layout, files)
	return c, err
}

// device goes by a device's place and not by its name, since that is what stays the same on a real bus.
func (c *Change) device(spec *project.Device) *device {
	next := c.bench.newDevice(spec)
	if old := c.atPlaceOf(spec); old != nil {
		adaptable, adapts := old.Simulator.(model.Adaptable)
		if old.spec.HasKeysOf(spec) || adapts && adaptable.Anticipate(next.Simulator) {
			c.heirs[next] = old
			return next
		}
	}
	if i := slices.IndexFunc(c.devices, func(d *device) bool { return d.spec.Name == spec.Name }); i >= 0 {
		next.senseAs(c.devices[i])
	}
	return next
}

func (c *Change) atPlaceOf(spec *project.Device) *device {
	place := spec.Place()
	for _, old := range c.devices {
		if isInTheWay(old, spec) && old.spec.Place() == place {
			return old
		}
	}
	return nil
}

// isInTheWay reports whether two devices would answer the same requests.
func isInTheWay(d *device, spec *project.Device) bool {
	if !spec.Model.HasAddress() {
		return d.spec.Name == spec.Name
	}
	return d.spec.Bus.Name == spec.Bus.Name && d.spec.Protocol == spec.Protocol && d.spec.Address == spec.Address
}

// senseAs gives a new simulator the signals that the plant has given the one before.
func (d *device) senseAs(old *device) {
	before := map[string]model.Pin{}
	for _, pin := range old.Pins() {
		before[pin.Name] = pin
	}
	for _, pin := range d.Pins() {
		if was := before[pin.Name]; was.Set != nil && pin.Set != nil && was.Get().Form() == pin.Get().Form() {
			pin.Set(was.Get())
		}
	}
}

// Begin adds the buses and devices for which there is room beside the old ones.
func (c *Change) Begin() {
	b := c.bench
	b.mu.Lock()
	defer b.mu.Unlock()
	c.openBuses()
	devices := slices.Clone(c.devices)
	for _, d := range c.next {
		switch i := slices.IndexFunc(devices, func(old *device) bool { return isInTheWay(old, d.spec) }); {
		case c.heirs[d] != nil || slices.ContainsFunc(c.closed, func(bus *project.Bus) bool { return bus.Name == d.spec.Bus.Name }):
		case i < 0:
			devices = append(devices, d)
		case !d.spec.Model.HasAddress(): // it has no outputs to be made safe
			devices[i] = d
		}
	}
	b.connect(devices)
}

func (c *Change) openBuses() {
	for _, bus := range c.project.Buses {
		if c.bench.wires[bus.Name] == nil {
			c.bench.wires[bus.Name] = c.bench.newWire(bus)
		}
	}
}

// Commit leaves only the project's own devices, and puts its plant to work. After the end, it does nothing.
func (c *Change) Commit() {
	c.end(func(b *Bench) {
		for _, bus := range c.closed {
			delete(b.wires, bus.Name)
		}
		c.openBuses()
		for i, d := range c.next {
			if old := c.heirs[d]; old != nil {
				if !old.spec.HasKeysOf(d.spec) {
					old.Simulator.(model.Adaptable).Adopt(d.Simulator)
				}
				old.spec, c.next[i] = d.spec, old
			}
		}
		b.project = c.project
		b.connect(c.next)
		c.install()
	})
}

// Abort takes back what Begin has done. After the end, it does nothing.
func (c *Change) Abort() {
	c.end(func(b *Bench) {
		b.wires = c.wires
		b.connect(c.devices)
	})
}

func (c *Change) end(how func(*Bench)) {
	b := c.bench
	b.mu.Lock()
	wires := slices.Collect(maps.Values(b.wires))
	if !c.ended {
		c.ended = true
		how(b)
	}
	gone := slices.DeleteFunc(wires, func(w *wire) bool { return b.wires[w.Name] == w })
	for _, w := range gone {
		w.devices = nil
		w.connectNodes()
	}
	b.mu.Unlock()
	b.withdrawFrom(gone)
}
