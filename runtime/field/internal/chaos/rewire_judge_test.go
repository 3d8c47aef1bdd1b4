package chaos

import (
	"slices"
	"time"

	"takt/runtime/field"
	"takt/runtime/project"
	"takt/scan"
)

// The invariant of a rewiring: whatever a reload does not remove or move cannot tell that there was one,
// and whatever it does is safe before anything new is driven. It adds these to the other judges.
const (
	// While no fault has struck:
	lostQuality     invariant = "tag that stays loses its quality"
	blink           invariant = "output takes a value that nobody wants"
	needlessWrite   invariant = "device that stays gets a write"
	unwiredWrite    invariant = "output is written that is no tag, or not yet"
	needlessTrouble invariant = "reload has trouble without a fault"

	// Always:
	unsafeRemoval invariant = "removed output is not safe, and that is not reported"
	stuckLeftover invariant = "removed output stays on, though its device stays"
)

// restTime is how long after a write of the image the drivers may still be at it.
const restTime = 4 * time.Second

// A passage is what the judge has noted of a point's way through the reloads.
type passage struct {
	rewired  bool       // it has come or gone at some time
	unwired  bool       // it is no tag, or the reload that brings it has not made the old wiring safe yet
	parting  bool       // a reload is removing or moving it
	arriving bool       // a reload is bringing it
	farewell scan.Value // what it must hold when it has parted, if anything
	switched bool       // a write of the master has changed it
	leftover scan.Value // the farewell, if it did not hold that in time
	leftAt   time.Duration
	goodAs   scan.ID // the tag that was good in the last cycle, or 0
	wishes   []entry // of the image
	wantedAs scan.ID // the tag of the last of them
}

// A bystander is what the judge has noted of a device's.
type bystander struct {
	busyAt       time.Duration // when it last had a reason to get writes
	incidentAt   time.Duration
	isAskedAgain bool // to watch the master's heartbeat, which it refuses
}

// isWired reports whether the exit answers for the point.
func (p *point) isWired() bool {
	if p.parting { // its device may be gone already, and what is to be held at its new place has never been sent
		return !p.device.changedItself() && (!p.holdsLast || p.wantedAs != p.id)
	}
	return !p.unwired && !p.arriving
}

// expect excuses the writes with which a node is connected.
func (w *rewirer) expect(changes project.Rewiring) {
	for _, d := range slices.Concat(changes.Added, changes.Removed) {
		w.deviceIn(d.Name).busyAt = w.now()
	}
}

func (w *rewirer) noteAccepted(next *scan.Layout) {
	for _, d := range w.bus.devices {
		for _, p := range d.points {
			id := find(next, p.String())
			if id == p.id {
				continue
			}
			p.rewired, p.parting, p.arriving = true, p.id != absent, id != absent
			p.owed, d.busyAt, p.farewell = min(p.owed, p.arrived), w.now(), p.safe
			if p.kind == scan.OutputTag && !p.safe.IsSet() && !p.holdsLast && p.wanted.IsSet() {
				p.farewell = scan.Number(0)
			}
			if p.kind != scan.OutputTag {
				p.wanted = scan.Value{}
			}
		}
	}
}

// noteUnwired is for the moment between the old wiring and the new. It returns what the parted outputs hold.
func (w *rewirer) noteUnwired() map[*point]scan.Value {
	w.tell("reload", "has made the old wiring safe")
	held := map[*point]scan.Value{}
	if w.exiting {
		return held
	}
	for _, d := range w.bus.devices {
		for _, p := range d.points {
			if p.parting && p.kind == scan.OutputTag {
				held[p] = p.held()
				p.noteLeftover(held[p])
			}
			if w.wiring.without[d] {
				p.leftover, p.switched = scan.Value{}, false
			}
			if p.parting || p.arriving {
				p.unwired, p.parting, d.busyAt = !p.arriving, false, w.now()
				p.forget()
			}
		}
	}
	return held
}

// forget lets go of a wish that was for a tag which is gone.
func (p *point) forget() {
	if p.wantedAs != p.id {
		p.wanted = scan.Value{}
	}
}

func (w *rewirer) judgeFarewell(held map[*point]scan.Value, outcome field.Outcome) {
	var unconfirmed []string
	for _, l := range slices.Concat(outcome.Pending, outcome.Abandoned) {
		unconfirmed = append(unconfirmed, l.Name)
	}
	w.tell("reload", "is complete; unconfirmed: %v", unconfirmed)
	if w.exiting {
		return
	}
	if unconfirmed != nil && !w.troubled {
		w.deviceIn(unconfirmed[0]).breach(needlessTrouble, "%v are not confirmed", unconfirmed)
	}
	for _, d := range w.bus.devices {
		for _, p := range d.points {
			v, parted := held[p]
			isUnsafe := parted && v.IsSet() && p.farewell.IsSet() && !p.same(v, p.farewell) && !d.changedItself()
			if p.arriving = false; isUnsafe && (p.switched || !w.troubled) && !slices.Contains(unconfirmed, p.String()) {
				d.breach(unsafeRemoval, "%s should be %v; the device holds %v", p, p.farewell, v)
			}
		}
	}
}

// noteLeftover is for an output that has just parted. Whatever the report says, one that the master
// has switched must become safe in the end, unless its device has left the project.
func (p *point) noteLeftover(held scan.Value) {
	if p.switched && held.IsSet() && p.farewell.IsSet() && !p.same(held, p.farewell) && !p.device.changedItself() && !p.leftover.IsSet() {
		p.leftover, p.leftAt = p.farewell, p.device.now()
	}
}

// isLeftOn reports whether the device has yet to hold the safe value of an output that has parted.
func (p *point) isLeftOn() bool {
	if p.leftover.IsSet() && slices.ContainsFunc(p.history, func(e entry) bool { return e.since >= p.leftAt && (!e.value.IsSet() || p.same(e.value, p.leftover)) }) {
		p.leftover = scan.Value{}
	}
	return p.leftover.IsSet()
}

// changedItself reports whether a restart or the keypad may have come after the master's last look.
func (d *device) changedItself() bool {
	return d.incidentAt > 0 && d.now()-d.incidentAt < restTime+d.lag
}

func (w *rewirer) judgeRefusal(err error) {
	if w.tell("reload", "is refused: %v", err); !w.troubled && !w.exiting {
		w.deviceIn(err.Error()).breach(needlessTrouble, "%v", err)
	}
}

// judgeQuality is for after each cycle. A value may turn bad, since that is the device's word.
func (w *rewirer) judgeQuality() {
	for _, d := range w.bus.devices {
		if !w.isOnline(d) {
			d.busyAt = w.now()
		}
		for _, p := range d.points {
			if p.id == absent || w.troubled {
				continue
			}
			switch quality := w.engine.Sample(p.id).Quality; {
			case quality == scan.Good && !w.engine.Forced(p.id):
				p.goodAs = p.id
			case p.goodAs == p.id && (quality == scan.Stale || quality == scan.None):
				d.breach(lostQuality, "%s is %v", p, quality)
			}
		}
	}
}

// judgeChange is called when a write of the master has changed an output.
func (p *point) judgeChange(v scan.Value) {
	d := p.device
	if p.switched = true; p.isLeftOn() && d.now()-p.leftAt > restTime+d.lag {
		d.breach(stuckLeftover, "%s has become %v, and has not been %v yet", p, v, p.leftover)
	}
	switch {
	case !d.rewires || d.troubled:
	case p.unwired && (!p.writeOnly || v.Float() != 0): // no master can keep bits that it cannot read
		d.breach(unwiredWrite, "%s has become %v", p, v)
	case !p.rewired && d.tags != nil && !p.wishedLately(v): // an instrument has modes in which it drives an output itself
		d.breach(blink, "%s has become %v; it should be %v", p, v, p.wanted)
	}
}

// wishedLately allows for any delay behind commands, since values keep their place among those.
func (p *point) wishedLately(v scan.Value) bool {
	isHeldUp := slices.ContainsFunc(p.device.points, func(command *point) bool { return command.arrived < command.owed })
	for _, e := range slices.Backward(p.wishes) {
		if p.same(e.value, v) {
			return true
		} else if e.since < p.device.now()-restTime && !isHeldUp {
			break
		}
	}
	return p.wishes == nil
}

// judgeNeed is called for each request that writes to the device.
func (d *device) judgeNeed() {
	isRefreshed := slices.ContainsFunc(d.points, func(p *point) bool { return p.refreshed })
	if d.rewires && !d.troubled && !d.exiting && !isRefreshed && !d.isAskedAgain && d.now()-d.busyAt > restTime+d.slowness {
		d.breach(needlessWrite, "nothing was asked of %s since %.3f", d.name, d.busyAt.Seconds())
	}
}

// rewiringSabotages are as sabotages, for the invariants above.
var rewiringSabotages = map[invariant]func(r *run){
	unsafeRemoval: losingFarewells,
	stuckLeftover: losingFarewells,
	unwiredWrite: func(r *run) { // the new wiring goes to work first
		r.rewirer.finish = func(rewiring *field.Rewiring, between func()) field.Outcome {
			defer between()
			defer time.Sleep(time.Second)
			return rewiring.Finish(func() {})
		}
	},
	needlessTrouble: func(r *run) { r.rewirer.abort = func(*field.Rewiring) {} },
	lostQuality: func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, update: func(u *scan.Update) {
			if r.rewirer.busy {
				u.Quality = scan.Stale
			}
		}}
	},
	needlessWrite: resending(func(p *point) scan.Value { return p.wanted }),
	blink:         resending(func(p *point) scan.Value { return p.draw(p.device.plant) }),
}

// losingFarewells drops the safe values of tags that are gone.
func losingFarewells(r *run) {
	r.drivers = wrongDrivers{drivers: r.drivers, writes: func(writes []scan.Write) []scan.Write {
		return slices.DeleteFunc(slices.Clone(writes), func(w scan.Write) bool { return !r.engine.Layout().Has(w.Tag) })
	}}
}

// resending writes all outputs while a reload is under way.
func resending(value func(*point) scan.Value) func(*run) {
	return func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, writes: func(writes []scan.Write) []scan.Write {
			r.Lock()
			defer r.Unlock()
			for _, p := range r.bus.devices[0].tagsOf(scan.OutputTag) {
				if r.rewirer.busy && p.id != absent && p.wanted.IsSet() {
					writes = append(slices.Clone(writes), scan.Write{Tag: p.id, Value: value(p), Seq: 1 << 40, Keep: true})
				}
			}
			return writes
		}}
	}
}
