package project

import (
	"fmt"
	"reflect"
	"slices"

	"takt/io/driver"
	"takt/scan"
)

// A Rewiring is how the buses and devices of one project differ from those of the one before.
// What has to be connected anew is both removed and added.
type Rewiring struct {
	Closed, Opened []*Bus
	Removed, Added []*Device
	Edited         []*Device // they stay connected, with other tags or other timing
}

// Rewiring compares the project with the one that runs.
func (p *Project) Rewiring(running *Project) (w Rewiring) {
	w.Closed, w.Opened = running.busesNotIn(p), p.busesNotIn(running)
	w.Removed, w.Added = running.devicesNotIn(p), p.devicesNotIn(running)
	for _, d := range p.Devices {
		if !slices.Contains(w.Added, d) && !d.isDrivenLike(running.Device(d.Name)) {
			w.Edited = append(w.Edited, d)
		}
	}
	return w
}

// IsEmpty reports whether all stays as it is.
func (w Rewiring) IsEmpty() bool {
	return len(w.Closed)+len(w.Opened)+len(w.Removed)+len(w.Added)+len(w.Edited) == 0
}

// IsAt reports whether another project's device is the same piece of hardware, whatever its name and its bus's rate.
func (d *Device) IsAt(o *Device) bool {
	return d.Bus.Kind == o.Bus.Kind && d.Bus.Target == o.Bus.Target && d.Address == o.Address && d.Model == o.Model && d.Protocol.Name == o.Protocol.Name
}

// IsCAN reports whether the bus is one of the kinds that carry CANopen.
func (b *Bus) IsCAN() bool { return b.Kind == SocketCANBus || b.Kind == SLCANBus }

func (p *Project) busesNotIn(other *Project) []*Bus {
	return slices.DeleteFunc(slices.Clone(p.Buses), func(b *Bus) bool {
		o := other.Bus(b.Name)
		return o != nil && o.BusSettings == b.BusSettings && o.Medium == b.Medium
	})
}

func (p *Project) devicesNotIn(other *Project) []*Device {
	return slices.DeleteFunc(slices.Clone(p.Devices), func(d *Device) bool {
		o := other.Device(d.Name)
		return o != nil && o.wiring() == d.wiring()
	})
}

// Place is the same for two devices of one model that are reached in the same way, whatever their names and tags.
func (d *Device) Place() string {
	return fmt.Sprintln(d.Bus.Name, d.Bus.BusSettings, d.Model.Name, d.Protocol.Name, d.Address)
}

// wiring is all that cannot change while the device stays connected.
func (d *Device) wiring() string {
	if !d.Model.HasAddress() { // it has a connection of its own
		return fmt.Sprintln(d.Place(), d.ownKeys, d.Stale)
	}
	return d.Place() + d.Setup
}

// HasKeysOf reports whether the model's own keys, such as tags, say the same for both devices.
func (d *Device) HasKeysOf(o *Device) bool {
	return d.ownKeys == o.ownKeys && reflect.DeepEqual(d.Points, o.Points)
}

func (d *Device) isDrivenLike(o *Device) bool {
	return d.Poll == o.Poll && d.Stale == o.Stale && d.HasKeysOf(o)
}

// wiredTags returns the device's tags, with the one that says whether it is online.
func (d *Device) wiredTags() []scan.Tag {
	tags, wiring := append([]scan.Tag{driver.OnlineTag(d.Name)}, d.Tags...), d.wiring()
	for i := range tags {
		tags[i].Wiring = wiring
	}
	return tags
}
