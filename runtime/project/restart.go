package project

import (
	"reflect"

	"takt/internal/diag"
)

// needsRestart names the changes that cannot go online.
func (p *Project) needsRestart(running *Project) error {
	var problems diag.List
	refuse := func(line int, what string) { problems.Addf(File, max(line, 1), "%s, which needs a restart", what) }
	if p.Cycle != running.Cycle {
		refuse(p.lines["cycle"], "the cycle has changed")
	}
	if p.Store != running.Store {
		refuse(p.lines["store"], "store has changed")
	}
	if !p.Serve.sameEndpoints(running.Serve) {
		refuse(p.lines["serve"], "serve has changed in more than its lists of tags and clients")
	}
	for _, b := range p.Buses {
		if old := running.Bus(b.Name); old == nil {
			refuse(b.Line, "the bus "+b.Name+" is new")
		} else if old.BusSettings != b.BusSettings {
			refuse(b.Line, "the bus "+b.Name+" has changed")
		}
	}
	for _, d := range p.Devices {
		if old := running.Device(d.Name); old == nil {
			refuse(d.Line, "the device "+d.Name+" is new")
		} else if !d.sameWiring(old) {
			refuse(d.Line, "the device "+d.Name+" has changed in more than its settings and safe values")
		}
	}
	for _, b := range running.Buses {
		if p.Bus(b.Name) == nil {
			refuse(p.lines["buses"], "the bus "+b.Name+" is gone")
		}
	}
	for _, d := range running.Devices {
		if p.Device(d.Name) == nil {
			refuse(p.lines["devices"], "the device "+d.Name+" is gone")
		}
	}
	return problems.Err()
}

func (d *Device) sameWiring(o *Device) bool {
	return d.Model == o.Model && d.Bus.Name == o.Bus.Name && d.Protocol == o.Protocol && d.Address == o.Address &&
		d.Poll == o.Poll && d.Stale == o.Stale && d.ownKeys == o.ownKeys && reflect.DeepEqual(d.Points, o.Points)
}
