package field

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"takt/internal/diag"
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
	before  *plan
	next    *plan
	changes project.Rewiring
	hub     *driver.Rewiring // nil if nothing changes
}

// Rewire connects the devices that a project brings, and reads them. They get no output and no setting yet,
// and the others work on. After an error, all is as it was.
func (f *Field) Rewire(p *project.Project, layout *scan.Layout) (*Rewiring, error) {
	running := f.plan.Load()
	r := &Rewiring{field: f, before: running, changes: p.Rewiring(running.project), next: &plan{p, maps.Clone(running.buses), maps.Clone(running.ports)}}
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
	if err == nil {
		err = r.checkPorts()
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
		way := driver.Way{Link: b.Link, Shared: b.hasOneWorker(), Late: r.isLate(d), Known: slices.ContainsFunc(r.changes.Removed, d.IsAt)}
		if err := r.hub.Add(way, func() driver.Config {
			r.next.ports[d.Name] = b.newcomer(d)
			return r.next.config(d)
		}); err != nil {
			return err
		}
	}
	return nil
}

// isLate reports whether an added device can be reached only when the old wiring has gone,
// since that has its port, or its number on a CAN bus.
func (r *Rewiring) isLate(d *project.Device) bool {
	hasPort := func(b *project.Bus) bool { return r.field.Site.isSamePort(b, d.Bus) }
	hasNumber := func(old *project.Device) bool { return hasPort(old.Bus) && old.Address == d.Address }
	return slices.ContainsFunc(r.changes.Closed, hasPort) || d.Bus.IsCAN() && slices.ContainsFunc(r.changes.Removed, hasNumber)
}

// checkPorts takes it for a typing error if a device answers at its old port, and not at its new one.
func (r *Rewiring) checkPorts() error {
	for _, d := range r.changes.Added {
		was, problem := r.before.project.Device(d.Name), r.Offline[d.Name]
		if was != nil && was.Bus.Target != d.Bus.Target && r.field.Problem(d.Name) == "" && problem != "" && problem != driver.ProblemUnset {
			return diag.List{{File: project.File, Line: d.Bus.Line, Message: fmt.Sprintf(
				"%s is online at %s, but cannot be reached at %s, so check the bus %s: %s", d.Name, was.Bus.Target, d.Bus.Target, d.Bus.Name, problem)}}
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

// An Outcome says what a rewiring has not achieved.
type Outcome struct {
	// Pending are the outputs that are not safe yet at their old places. The work on them goes on.
	Pending []driver.Leftover
	// Abandoned are such outputs at whose address the project no longer has a device.
	Abandoned []driver.Leftover
	// Untouched are not confirmed either, but no value has ever reached them.
	Untouched []driver.Leftover
	// Offline says by name why a device that could not be asked before the trial has not come online.
	Offline map[string]string
}

// Finish makes the old wiring safe, takes it away, calls between, and then puts the new to work.
// The scan must go on meanwhile.
func (r *Rewiring) Finish(between func()) (outcome Outcome) {
	if r.hub == nil {
		r.field.follow(r.next)
		return outcome
	}
	defer func() { <-r.field.busy }()
	for _, l := range r.hub.MakeSafe() {
		switch {
		case l.Untouched:
			outcome.Untouched = append(outcome.Untouched, l)
		case r.bequeath(l):
			outcome.Pending = append(outcome.Pending, l)
		default:
			outcome.Abandoned = append(outcome.Abandoned, l)
		}
	}
	between()
	r.field.follow(r.next)
	for _, b := range r.changes.Closed {
		close(r.before.buses[b.Name].closed)
	}
	r.hub.Finish()
	outcome.Offline = r.hub.AwaitLate()
	return outcome
}

// bequeath reports whether the new project has a device at the leftover's address.
func (r *Rewiring) bequeath(l driver.Leftover) bool {
	holder, heirs := r.before.project.Device(l.Holder), slices.Concat(r.changes.Edited, r.changes.Added)
	i := slices.IndexFunc(heirs, func(d *project.Device) bool { return d.Name == holder.Name && d.IsAt(holder) })
	if i < 0 {
		if i = slices.IndexFunc(heirs, holder.IsAt); i < 0 {
			return false
		}
	}
	if l.From == nil {
		l.From = holder
	}
	declared, port := l.From.(*project.Device), r.next.ports[heirs[i].Name].Port
	r.hub.Bequeath(l, heirs[i].Name, func() driver.Device { return declared.Connect(port) })
	return true
}
