package luatest

import (
	"cmp"
	"slices"

	"takt/scan"
)

// idealDevices stands in for the drivers. A device takes every write and confirms it in the next
// cycle. It knows its outputs and the project's settings, and invents no other value.
type idealDevices struct {
	points  map[scan.ID]*point
	changed []*point
}

type point struct {
	scan.Update          // what the device holds
	online      *point   // of its device
	members     []*point // if this is an online tag, all of its device
	wasRead     bool
}

func newIdealDevices(layout *scan.Layout) *idealDevices {
	d := &idealDevices{points: map[scan.ID]*point{}}
	for id, t := range layout.All() {
		if t.Kind != scan.MemoryTag && t.Owner() != "sys" {
			d.points[id] = &point{Update: scan.Update{Tag: id}}
		}
	}
	for id, t := range layout.All() {
		if p := d.points[id]; p != nil {
			online, _ := layout.Find(t.Owner() + ".online")
			p.online = d.points[online]
			p.online.members = append(p.online.members, p)
			if v := atPowerUp(t, id == online); v.IsSet() {
				d.set(id, v)
			}
		}
	}
	return d
}

// rewired returns the devices for the layout of a reload, with the first values of its new tags
// to collect. An input that has moved keeps what the test has given it, and a device stays offline.
func (d *idealDevices) rewired(before, layout *scan.Layout) *idealDevices {
	next := newIdealDevices(layout)
	for id, t := range layout.All() {
		was, existed := before.Find(t.Name)
		switch p, old := next.points[id], d.points[was]; {
		case p == nil || old == nil || !existed:
		case id == was:
			p.Update, p.wasRead = old.Update, old.wasRead
		case t.Kind == scan.InputTag && t.CheckType(old.Value) == nil:
			p.Value = old.Value
			next.setQuality(id, old.Quality)
		}
	}
	next.changed = slices.DeleteFunc(next.changed, func(p *point) bool { return before.Has(p.Tag) })
	return next
}

func atPowerUp(t *scan.Tag, isOnline bool) scan.Value {
	switch {
	case isOnline:
		return scan.BoolValue(true)
	case t.Kind == scan.OutputTag:
		return t.SafeValue()
	}
	return t.Initial
}

func (d *idealDevices) set(id scan.ID, v scan.Value) {
	d.points[id].Value = v
	d.setQuality(id, scan.Good)
}

func (d *idealDevices) setQuality(id scan.ID, q scan.Quality) {
	p := d.points[id]
	p.Quality = q
	d.changed = append(append(d.changed, p), p.members...)
}

func (d *idealDevices) isOnline(id scan.ID) bool { return d.points[id].online.Value.Bool() }

// write takes an output or a setting. A device that is offline confirms it when it is back.
func (d *idealDevices) write(w scan.Write) {
	p := d.points[w.Tag]
	p.Settled = w.Seq
	d.set(w.Tag, cmp.Or(w.Value, p.Value))
}

// collect appends what has changed since the last time.
func (d *idealDevices) collect(updates []scan.Update) []scan.Update {
	for _, p := range d.changed {
		switch {
		case p == p.online || p.online.Value.Bool():
			p.wasRead = p.Quality != scan.None
			updates = append(updates, p.Update)
		case p.wasRead:
			updates = append(updates, scan.Update{Tag: p.Tag, Sample: scan.Sample{Quality: scan.Stale}})
		}
	}
	d.changed = d.changed[:0]
	return updates
}
