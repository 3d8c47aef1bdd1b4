package project

import (
	"cmp"
	"time"

	"takt/internal/conf"
	"takt/runtime/internal/zone"
)

func (p *Project) readTimezone(n conf.Node) {
	p.machineZone = zone.Machine()
	if name, given := n.Text(); given {
		var err error
		if p.Zone, err = zone.Find(name); err != nil {
			n.Errorf("%v", err)
		}
	}
}

// Offset returns how far the project's local time is ahead of UTC at a moment. The scan may call it.
func (p *Project) Offset(at time.Time) time.Duration {
	return zone.Offset(p.Location(), at)
}

// Location returns the zone of the project's local time.
func (p *Project) Location() *time.Location { return cmp.Or(p.Zone, p.machineZone) }
