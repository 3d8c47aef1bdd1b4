// Package field connects a project's devices to their buses, real or simulated.
package field

import (
	"context"
	"errors"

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
	Site     Site
	Monitors map[string]*wire.Monitor // by bus

	links    map[string]driver.Link // by bus
	networks []*canopen.Network
	lent     chan struct{} // full while a bus is
}

// New opens nothing yet. With a bench, the devices are simulated. A port's path may be relative to dir.
func New(p *project.Project, layout *scan.Layout, dir string, bench *sim.Bench, observer driver.Observer) *Field {
	return NewAt(Site{Dir: dir, Bench: bench}, p, layout, observer)
}

// NewAt is New for any site.
func NewAt(site Site, p *project.Project, layout *scan.Layout, observer driver.Observer) *Field {
	f := &Field{
		Hub: driver.NewHub(layout, p.Cycle, observer), Site: site,
		Monitors: map[string]*wire.Monitor{}, links: map[string]driver.Link{}, lent: make(chan struct{}, 1),
	}
	for _, bus := range p.Buses {
		master := f.Site.Master(bus)
		if devices := p.DevicesOn(bus); len(devices) > 0 {
			f.addWorkers(master, devices)
		}
		f.Monitors[bus.Name], f.links[bus.Name] = master.Monitor, master.Link
		f.Count(driver.BusCounters(bus.Name), &master.Counters)
	}
	return f
}

// addWorkers gives a bus one worker, but each CANopen node its own, since each has its own SDO channel,
// and so each device with a link of its own.
func (f *Field) addWorkers(master Master, devices []*project.Device) {
	var configs []driver.Config
	for _, d := range devices {
		configs = append(configs, attach(master, d))
	}
	switch link := master.Link.(type) {
	case nil:
		for _, config := range configs {
			f.Add(config.Device.(driver.Link), config)
		}
	case *canopen.Network:
		for _, config := range configs {
			f.Add(link, config)
		}
		f.networks = append(f.networks, link)
	default:
		f.Add(link, configs...)
	}
}

func attach(master Master, d *project.Device) driver.Config {
	port, counters := master.Attach(d.Name, d.Address)
	// Only a serial line must keep quiet after a time-out.
	timeouts := map[model.Medium]int{model.ModbusTCP: 4, model.CAN: 3, model.Broker: 2}[d.Protocol.Medium]
	return driver.Config{Name: d.Name, Device: d.Connect(port), Points: d.Points, Counters: counters, Poll: d.Poll, StaleAfter: d.Stale, Timeouts: timeouts}
}

// EndCycle is for the scan. It hands the cycle's writes to the buses, and never waits.
func (f *Field) EndCycle(writes []scan.Write) {
	f.Send(writes)
	for _, network := range f.networks {
		network.Tick()
	}
}

// LendBus takes a bus from its workers while use runs, and they reconnect afterwards.
// One bus is lent at a time.
func (f *Field) LendBus(ctx context.Context, bus string, why error, use func() error) error {
	select {
	case f.lent <- struct{}{}:
		defer func() { <-f.lent }()
	default:
		return errors.New("another instrument tool has borrowed a bus; wait until it is done")
	}
	giveBack, err := f.Lend(ctx, f.links[bus], why)
	if err != nil {
		return err
	}
	defer giveBack()
	return use()
}
