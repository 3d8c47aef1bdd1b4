// Package sim runs a project's devices as simulators, and plant.lua as the machine around them.
package sim

import (
	"context"
	"io/fs"
	"slices"
	"sync"
	"time"

	"takt/devices/model"
	"takt/io/can"
	"takt/runtime/project"
	"takt/scan"
)

// A Bench is the simulated devices of one project.
type Bench struct {
	events func(scan.Event)
	period time.Duration

	mu      sync.Mutex // one simulator or the plant runs at a time
	project *project.Project
	devices []*device        // during a reload, also those that it brings
	wires   map[string]*wire // by bus
	plant   *plant

	subscriptions []*subscription
}

// A wire is a simulated bus.
type wire struct {
	*project.Bus
	devices []*device
	network *can.Virtual // nil unless it is CAN
	offer   *offer
}

// A device is a simulator, with the two things that can be done to any device.
type device struct {
	model.Simulator
	spec               *project.Device
	bench              *Bench
	powered, connected bool
}

// New builds the simulators and loads plant.lua, if there is one. The error is a diag.List.
func New(p *project.Project, files fs.FS, events func(scan.Event)) (*Bench, error) {
	b := &Bench{project: new(project.Project), events: events, period: min(max(p.Cycle, time.Millisecond), 10*time.Millisecond), wires: map[string]*wire{}}
	change, err := b.Prepare(p, files)
	if err != nil {
		return nil, err
	}
	change.Commit()
	return b, nil
}

func (b *Bench) newDevice(spec *project.Device) *device {
	d := &device{Simulator: spec.Simulate(), spec: spec, bench: b, powered: true, connected: true}
	if d.Advance(0); spec.Bus.IsCAN() {
		d.Outgoing() // it came up long ago, so its boot-up is no news
	}
	return d
}

// Bus returns a simulated bus, or nil. While a reload is under way, that may be one of either project.
func (b *Bench) Bus(name string) *project.Bus {
	b.mu.Lock()
	defer b.mu.Unlock()
	if w := b.wires[name]; w != nil {
		return w.Bus
	}
	return nil
}

// wire returns an empty one for a bus that a reload has just removed.
func (b *Bench) wire(bus *project.Bus) *wire {
	b.mu.Lock()
	defer b.mu.Unlock()
	if w := b.wires[bus.Name]; w != nil {
		return w
	}
	return b.newWire(bus)
}

func (b *Bench) newWire(bus *project.Bus) *wire {
	w := &wire{Bus: bus}
	if bus.IsCAN() {
		w.network = can.NewVirtual(bus.Bitrate, &b.mu)
	}
	return w
}

// connect puts the devices on their buses, and takes all others off. The bench is locked.
func (b *Bench) connect(devices []*device) {
	b.devices = devices
	for name, w := range b.wires {
		w.devices = slices.DeleteFunc(slices.Clone(devices), func(d *device) bool { return d.spec.Bus.Name != name })
		w.connectNodes()
	}
}

func (d *device) allPins() []model.Pin {
	power := model.BoolIn("powered", "", &d.powered)
	power.Set = func(v scan.Value) {
		if v.Bool() != d.powered {
			d.Restart()
		}
		d.powered = v.Bool()
	}
	return append(d.Pins(), power, model.BoolIn("connected", "", &d.connected))
}

// answers reports whether the device can be reached. The bench must be locked.
func (d *device) answers() bool { return d.powered && d.connected }

// Run lets time pass on the bench until the context ends, and then withdraws its offers.
func (b *Bench) Run(ctx context.Context) {
	defer b.withdraw()
	ticker := time.NewTicker(b.period)
	defer ticker.Stop()
	for start, last := time.Now(), time.Duration(0); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		now := time.Since(start).Truncate(b.period)
		b.Step(now, now-last)
		last = now
	}
}

// Step runs the plant once, and advances the simulators.
func (b *Bench) Step(now, dt time.Duration) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.stepPlant(now)
	for _, d := range b.devices {
		if d.powered {
			d.Advance(dt)
			b.deliver(d)
		}
	}
	for _, w := range b.wires {
		if w.network != nil {
			w.network.Pump()
		}
	}
}
