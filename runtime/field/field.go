// Package field connects a project's devices to their buses, real or simulated.
package field

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"takt/devices/model"
	"takt/io/canopen"
	"takt/io/driver"
	"takt/io/wire"
	"takt/runtime/project"
	"takt/runtime/sim"
	"takt/scan"
)

// A Field is all buses of a project, with their workers ready to start.
type Field struct {
	*driver.Hub
	Site Site
	// Monitors are those of the first project, by bus. Monitor follows reloads.
	Monitors map[string]*wire.Monitor

	plan     atomic.Pointer[plan]
	networks atomic.Pointer[[]*canopen.Network] // during a reload, those of both projects
	busy     chan struct{}                      // full while a bus is lent, or the wiring is being changed
}

// A plan is what has been made for one project. It never changes once the field has it.
type plan struct {
	project *project.Project
	buses   map[string]*bus
	ports   map[string]port // by device
}

type bus struct {
	Master
	closed chan struct{} // by a reload
}

type port struct {
	model.Port
	counters *wire.Counters
}

// New opens nothing yet. With a bench, the devices are simulated. A port's path may be relative to dir.
func New(p *project.Project, layout *scan.Layout, dir string, bench *sim.Bench, observer driver.Observer) *Field {
	return NewAt(Site{Dir: dir, Bench: bench}, p, layout, observer)
}

// NewAt is New for any site.
func NewAt(site Site, p *project.Project, layout *scan.Layout, observer driver.Observer) *Field {
	f := &Field{Hub: driver.NewHub(layout, p.Cycle, observer), Site: site, Monitors: map[string]*wire.Monitor{}, busy: make(chan struct{}, 1)}
	first := &plan{project: p, buses: map[string]*bus{}, ports: map[string]port{}}
	for _, b := range p.Buses {
		master := first.addBus(site, b)
		var configs []driver.Config
		for _, d := range p.DevicesOn(b) {
			first.ports[d.Name] = master.port(d)
			configs = append(configs, first.config(d))
		}
		f.addWorkers(master, configs)
		f.Monitors[b.Name] = master.Monitor
		f.Count(driver.BusCounters(b.Name), &master.Counters)
	}
	f.follow(first)
	return f
}

func (p *plan) addBus(site Site, b *project.Bus) *bus {
	p.buses[b.Name] = &bus{site.Master(b), make(chan struct{})}
	return p.buses[b.Name]
}

func (b *bus) port(d *project.Device) (p port) {
	p.Port, p.counters = b.Attach(d.Name, d.Address)
	return p
}

// hasOneWorker is false for CAN, where each node has its own SDO channel, and where each device has a link of its own.
func (b *bus) hasOneWorker() bool {
	_, isCAN := b.Link.(*canopen.Network)
	return b.Link != nil && !isCAN
}

func (f *Field) addWorkers(b *bus, configs []driver.Config) {
	if b.hasOneWorker() && len(configs) > 0 {
		f.Add(b.Link, configs...)
		return
	}
	for _, config := range configs {
		if b.Link == nil {
			f.Add(config.Device.(driver.Link), config)
		} else {
			f.Add(b.Link, config)
		}
	}
}

func (p *plan) config(d *project.Device) driver.Config {
	// Only a serial line must keep quiet after a time-out.
	timeouts, port := map[model.Medium]int{model.ModbusTCP: 4, model.CAN: 3, model.Broker: 2}[d.Protocol.Medium], p.ports[d.Name]
	return driver.Config{Name: d.Name, Device: d.Connect(port.Port), Points: d.Points, Counters: port.counters, Poll: d.Poll, StaleAfter: d.Stale, Timeouts: timeouts}
}

func (p *plan) networks() (all []*canopen.Network) {
	for _, b := range p.project.Buses {
		if network, ok := p.buses[b.Name].Link.(*canopen.Network); ok {
			all = append(all, network)
		}
	}
	return all
}

func (f *Field) follow(p *plan) {
	f.plan.Store(p)
	f.networks.Store(new(p.networks()))
}

// EndCycle is for the scan. It hands the cycle's writes to the buses, and never waits.
func (f *Field) EndCycle(writes []scan.Write) {
	f.Send(writes)
	for _, network := range *f.networks.Load() {
		network.Tick()
	}
}

func (f *Field) bus(name string) (*bus, error) {
	if b := f.plan.Load().buses[name]; b != nil {
		return b, nil
	}
	return nil, fmt.Errorf("a reload has removed the bus %s", name)
}

// Monitor returns that of a bus. The channel closes when a reload removes the bus, or opens it anew.
func (f *Field) Monitor(name string) (*wire.Monitor, <-chan struct{}, error) {
	b, err := f.bus(name)
	if err != nil {
		return nil, nil, err
	}
	return b.Monitor, b.closed, nil
}

// LendBus takes a bus from its workers while use runs, and they reconnect afterwards.
// One bus is lent at a time.
func (f *Field) LendBus(ctx context.Context, bus string, why error, use func() error) error {
	select {
	case f.busy <- struct{}{}:
		defer func() { <-f.busy }()
	default:
		return errors.New("another instrument tool has borrowed a bus, or a reload is changing the wiring; wait until it is done")
	}
	b, err := f.bus(bus)
	if err != nil {
		return err
	}
	giveBack, err := f.Lend(ctx, b.Link, why)
	if err != nil {
		return err
	}
	defer giveBack()
	return use()
}
