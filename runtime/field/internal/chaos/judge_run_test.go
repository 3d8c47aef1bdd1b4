package chaos

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"takt/scan"
)

const (
	// patience is how soon after the faults all must agree. A setting that does not show is written
	// again after 2, 4 and 8 s, and a silent device waits for its share of the bus.
	patience = 15 * time.Second
	// steady is how long all must then go on agreeing.
	steady = time.Second
	// afterglow is how long a fault can still spoil an exit, as by a reply that is on its way.
	afterglow = time.Second
)

func (r *run) judgeInputs() {
	for _, d := range r.bus.devices {
		for _, p := range d.points {
			if p.kind == scan.InputTag && p.id != absent && !r.engine.Forced(p.id) {
				p.judgeInput(r.engine.Sample(p.id))
			}
		}
	}
}

// judgeRecovery reports whether the matter is decided: all has agreed for long enough, or the time is up.
func (r *run) judgeRecovery() bool {
	calm, limit, hold := r.stormTime()-max(r.calmAt, r.restAt), patience, steady
	if calm < 0 || r.rewirer.isBusy() {
		return false
	}
	for _, d := range r.bus.devices {
		limit, hold = limit+d.slowness, max(hold, steady+d.lag)
	}
	d, broken, how := r.disagreement()
	if d == nil {
		r.agreedAt = min(r.agreedAt, calm)
		return calm >= r.agreedAt+hold
	}
	if r.agreedAt = never; calm > limit {
		d.breach(broken, "%s", how)
	}
	return calm > limit
}

// disagreement returns the first thing that is not as it should be after the faults.
func (r *run) disagreement() (d *device, broken invariant, how string) {
	if d := r.firstOffline(); d != nil {
		return d, staysOffline, d.name + ": " + r.field.Problem(d.name)
	}
	for _, d := range r.bus.devices {
		for _, p := range d.points {
			if p.isLeftOn() {
				return d, stuckLeftover, fmt.Sprintf("%s should be %v; the device holds %v", p, p.leftover, p.held())
			}
			if p.id == absent || p.kind == scan.InputTag && r.engine.Forced(p.id) {
				continue
			}
			if broken, how := p.disagreement(r.engine.Sample(p.id)); broken != "" {
				return d, broken, how
			}
		}
	}
	if len(r.alarms) > 0 {
		a := slices.MinFunc(slices.Collect(maps.Keys(r.alarms)), func(a, b alarm) int { return strings.Compare(a.source+a.key, b.source+b.key) })
		return r.deviceIn(a.source), alarmStays, a.source + ": " + r.alarms[a]
	}
	return nil, "", ""
}

// judgeExit takes what Close has returned, when it was called, and whether the faults had ended before that.
func (r *run) judgeExit(err error, began time.Duration, wasCalm bool) {
	if err != nil {
		if wasCalm {
			r.deviceIn(err.Error()).breach(failedExit, "%v", err)
		}
		return
	}
	for _, d := range r.bus.devices {
		for _, p := range d.tagsOf(scan.OutputTag) {
			if p.isLeftOn() && !r.rewirer.isBusy() {
				d.breach(unsafeExit, "%s was removed, and should be %v; the device holds %v", p, p.leftover, p.held())
			} else if p.isWired() {
				p.judgeSafe(began)
			}
		}
	}
}
