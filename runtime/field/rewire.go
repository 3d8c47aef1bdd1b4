package field

import (
	"errors"
	"maps"
	"slices"

	"takt/io/canopen"
	"takt/io/driver"
	"takt/runtime/project"
	"takt/scan"
)

// A Rewiring takes a running field to another project. It ends with Abort, or with Commit and Finish.
type Rewiring struct {
	// Samples are the first values of the new tags, for the cycle that has the reload.
	Samples []scan.Update
	// Offline says by name why a new device is not online. It lacks those that cannot be asked yet.
	Offline map[string]string

	field   *Field
	next    *plan
	changes project.Rewiring
	hub     *driver.Rewiring // nil if nothing changes
}

// Rewire connects the devices that a project brings, and reads them. They get no output and no setting yet,
// and the others work on. After an error, all is as it was.
func (f *Field) Rewire(p *project.Project, layout *scan.Layout) (*Rewiring, error) {
	running := f.plan.Load()
	r := &Rewiring{field: f, changes: p.Rewiring(running.project), next: &plan{p, maps.Clone(running.buses), maps.Clone(running.ports)}}
	if r.changes.IsEmpty() {
		return r, nil
	}
	select {
	case f.busy <- struct{}{}:
	default:
		return nil, errors.New("an instrument tool has borrowed a bus, so the wiring cannot change; reload when it is done")
	}
	r.hub = f.Hub.Rewire(layout)
	r.changeBuses()
	f.networks.Store(new(slices.Concat(running.networks(), r.next.networks())))
	err := r.changeDevices()
	if err == nil {
		r.Offline, err = r.hub.AwaitDevices()
	}
	if err != nil {
		r.Abort()
		return nil, err
	}
	r.Samples = r.hub.Samples()
	return r, nil
}

func (r *Rewiring) changeBuses() {
	for _, b := range r.changes.Closed {
		delete(r.next.buses, b.Name)
	}
	for _, b := range r.changes.Opened {
		r.hub.Count(driver.BusCounters(b.Name), &r.next.addBus(r.field.Site, b).Counters)
	}
}

func (r *Rewiring) changeDevices() error {
	for _, d := range r.changes.Removed {
		delete(r.next.ports, d.Name)
		r.hub.Remove(d.Name)
	}
	for _, d := range r.changes.Edited {
		if err := r.hub.Succeed(d.Name, func() driver.Config { return r.next.config(d) }); err != nil {
			return err
		}
	}
	for _, d := range r.changes.Added {
		b := r.next.buses[d.Bus.Name]
		way := driver.Way{Link: b.Link, Shared: b.hasOneWorker(), Late: r.changes.IsLate(d)}
		if err := r.hub.Add(way, func() driver.Config {
			r.next.ports[d.Name] = b.newcomer(d)
			return r.next.config(d)
		}); err != nil {
			return err
		}
	}
	return nil
}

// newcomer is port for a bus that is at work.
func (b *bus) newcomer(d *project.Device) (p port) {
	network, isCAN := b.Link.(*canopen.Network)
	if !isCAN {
		return b.port(d)
	}
	p.Node = network.Newcomer(d.Name, d.Address)
	p.counters = &p.Node.Counters
	return p
}

// Abort is for a reload that is refused.
func (r *Rewiring) Abort() {
	if r.hub != nil {
		r.hub.Abort()
		r.field.follow(r.field.plan.Load())
		<-r.field.busy
	}
}

// Commit is for the scan, in the cycle in which the engine has accepted the reload, before EndCycle.
func (r *Rewiring) Commit() {
	if r.hub != nil {
		r.hub.Commit()
	}
}

// Finish makes the old wiring safe, takes it away, calls between, and then puts the new to work.
// The scan must go on meanwhile. It returns the outputs whose safe values no device has confirmed.
func (r *Rewiring) Finish(between func()) (unconfirmed []string) {
	if r.hub == nil {
		r.field.follow(r.next)
		return nil
	}
	defer func() { <-r.field.busy }()
	unconfirmed = r.hub.MakeSafe()
	between()
	before := r.field.plan.Load()
	r.field.follow(r.next)
	for _, b := range r.changes.Closed {
		close(before.buses[b.Name].closed)
	}
	r.hub.Finish()
	return unconfirmed
}
