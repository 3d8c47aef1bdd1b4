package chaos

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"takt/scan"
)

// An invariant is named by its breach.
type invariant string

const (
	// Soon after the faults end:
	staysOffline   invariant = "device stays offline"
	outputDiffers  invariant = "output differs from the image"
	settingDiffers invariant = "setting differs from the image"
	inputDiffers   invariant = "input differs from the device"
	alarmStays     invariant = "alarm stays"

	// At every moment:
	tornOutputs     invariant = "mix of outputs that no cycle had"
	tornNeighbours  invariant = "neighbours written apart"
	foreignBits     invariant = "foreign bits changed"
	commandRepeated invariant = "command arrived twice"
	commandLost     invariant = "command did not arrive"
	wrongInput      invariant = "wrong input is good"
	needlessLoss    invariant = "device lost without a fault"
	crash           invariant = "panic or deadlock"

	// At the exit:
	unsafeExit invariant = "exit succeeds, but is not safe"
	failedExit invariant = "exit fails without a fault"
)

func (d *device) breach(broken invariant, format string, args ...any) {
	d.find(broken, d.where(), format, args...)
}

// observe notes what the device holds, after a change that was not the controller's.
func (d *device) observe() {
	for _, p := range d.points {
		if p.held != nil {
			p.note(p.held())
		}
	}
}

// noteWrites follows the image through one cycle's writes.
func (d *device) noteWrites(writes []scan.Write, byID map[scan.ID]*point, online bool) {
	changed := false
	for _, w := range writes {
		p := byID[w.Tag]
		if p == nil || p.device != d {
			continue
		}
		d.busyAt = d.now()
		if d.tell("image", "%s = %v", p, w.Value); w.Safe {
			d.excuseCommands()
		}
		switch {
		case p.kind == scan.CommandTag:
			if p.calls[w.Value]++; online {
				p.owed++
			}
		case !w.Keep:
			p.wanted = scan.Value{}
		default:
			if !p.wanted.IsSet() {
				p.assignedAt = d.now()
			}
			p.wanted, changed = w.Value, true
			p.wishes, p.wantedAs = append(p.wishes, entry{w.Value, d.now()}), w.Tag
		}
	}
	if changed {
		image := make([]scan.Value, len(d.points))
		for i, p := range d.points {
			image[i] = p.wanted
		}
		d.images = append(d.images, image)
	}
}

// excuseCommands is for when outputs go safe. A command that still waits may then be dropped.
func (d *device) excuseCommands() {
	for _, p := range d.points {
		p.owed = min(p.owed, p.arrived)
	}
}

// judgeWrite looks at the device after a frame that may have changed it, and returns the outputs that did change.
func (d *device) judgeWrite() (changed []*point) {
	for _, p := range d.points {
		if p.held == nil {
			continue
		}
		before, v := p.latest().value, p.held()
		if v == before {
			continue
		}
		d.tell(d.name, "holds %s = %v", p.name, v)
		// A master has to read such bits before it writes them, so it can undo a change that is very new.
		if p.foreign && p.kind == scan.InputTag && !p.heldLately(v) {
			d.breach(foreignBits, "%s went from %v to %v", p, before, v)
		}
		if p.note(v); p.kind == scan.OutputTag && before.IsSet() && v.IsSet() {
			p.forgotten, changed = false, append(changed, p)
			p.judgeChange(v)
		}
	}
	for _, group := range d.registers {
		d.judgeTogether(tornOutputs, group, changed)
	}
	for _, group := range d.neighbours {
		if d.lag == 0 && d.isInFullSwing(group) && !slices.ContainsFunc(group, func(p *point) bool { return p.rewired }) {
			d.judgeTogether(tornNeighbours, group, changed)
		}
	}
	return changed
}

// isInFullSwing reports whether a master has no reason to write some outputs one by one: nothing
// has gone wrong, and it has long had a value for each.
func (d *device) isInFullSwing(group []*point) bool {
	return !d.troubled && !slices.ContainsFunc(group, func(p *point) bool { return !p.wanted.IsSet() || d.now()-p.assignedAt < time.Second })
}

// judgeTogether requires that a group which a write has changed is as some cycle had it.
func (d *device) judgeTogether(broken invariant, group, changed []*point) {
	group = slices.DeleteFunc(slices.Clone(group), func(p *point) bool { return p.rewired }) // one that comes or goes has its own time
	if !slices.ContainsFunc(group, func(p *point) bool { return slices.Contains(changed, p) }) {
		return
	}
	for _, image := range slices.Backward(d.images) {
		if !slices.ContainsFunc(group, func(p *point) bool { return !p.isAsIn(image) }) {
			return
		}
	}
	var state []string
	for _, p := range group {
		state = append(state, fmt.Sprintf("%s = %v", p, p.latest().value))
	}
	d.breach(broken, "%s", strings.Join(state, ", "))
}

// isAsIn takes an output that the image had no value for to be as it was found, or as after a restart.
func (p *point) isAsIn(image []scan.Value) bool {
	held, wanted := p.latest().value, image[slices.Index(p.device.points, p)]
	if !wanted.IsSet() {
		return held.Float() == 0 || held == p.history[0].value
	}
	return !held.IsSet() || p.same(held, wanted)
}

// arrive is called when the device carries a command out.
func (p *point) arrive(argument scan.Value) {
	p.device.tell(p.device.name, "carries out %s(%v)", p.name, argument)
	p.arrived++
	if p.calls[argument]--; p.calls[argument] < 0 {
		p.device.breach(commandRepeated, "%s(%v) was carried out more often than it was called", p, argument)
	}
}

// confirm is called when a driver reports a command as done. RLC has no reply that could tell it.
func (p *point) confirm() {
	if p.confirmed++; p.confirmed > p.arrived && p.device.protocol != rlc {
		p.device.breach(commandLost, "%s was reported as done", p)
	}
}

// judgeLoss is called when the controller says that it has lost the device. That may happen
// during the exit, since node guarding ends with the scan.
func (d *device) judgeLoss(why string) {
	if !d.troubled && !d.exiting {
		d.breach(needlessLoss, "%s: %s", d.name, why)
	}
	d.showRestart()
}

// showRestart ends the excuse for outputs that cannot be read: the controller has seen a sign of a restart.
func (d *device) showRestart() {
	for _, p := range d.points {
		p.forgotten = false
	}
}

// judgeInput requires that a good value is one that the device has had lately.
func (p *point) judgeInput(s scan.Sample) {
	if s.Quality == scan.Good && !p.heldLately(s.Value) && !p.isMisscaled(s.Value) {
		p.device.breach(wrongInput, "%s is %v and good; the device has had %v since %.3f", p, s.Value, p.latest().value, p.latest().since.Seconds())
	}
}

// isMisscaled allows for a limit that the instruments' pages state: their values come without a
// decimal point, and one that is moved at the keypad shows only in the background reads.
func (p *point) isMisscaled(v scan.Value) bool {
	decimals, d := p.decimalsIn, p.device
	if decimals == nil || len(decimals.history) == 1 || d.now()-decimals.latest().since > d.lately+d.slowness {
		return false
	}
	for shift := -5; shift <= 5; shift++ {
		if p.heldLately(scan.Number(v.Float() * math.Pow10(shift))) {
			return true
		}
	}
	return false
}

// disagreement says how a point differs from the image, or returns "". The sample is its tag's.
func (p *point) disagreement(s scan.Sample) (broken invariant, how string) {
	if p.kind == scan.CommandTag {
		if p.arrived < p.owed && !p.device.troubled {
			return commandLost, fmt.Sprintf("%s was called %d times with no fault, and arrived %d times", p, p.owed, p.arrived)
		}
		return "", ""
	}
	switch held := p.latest().value; {
	case p.kind == scan.InputTag:
		if isGood := s.Quality == scan.Good; isGood != held.IsSet() || isGood && !p.same(s.Value, held) {
			return inputDiffers, fmt.Sprintf("%s is %v and %v; the device has %v", p, s.Value, s.Quality, held)
		}
	case !p.wanted.IsSet() || !held.IsSet() || p.forgotten || p.same(held, p.wanted):
	case p.kind == scan.OutputTag:
		return outputDiffers, fmt.Sprintf("%s should be %v; the device holds %v", p, p.wanted, held)
	default:
		return settingDiffers, fmt.Sprintf("%s should be %v; the device holds %v", p, p.wanted, held)
	}
	return "", ""
}

// judgeSafe is for after an exit that reported success.
func (p *point) judgeSafe(exitAt time.Duration) {
	if p.keypadAt > 0 && exitAt-p.keypadAt < p.device.lag {
		return // no read shows that change yet, so a write that the device ignores seems to have worked
	}
	safe := p.safe
	if p.holdsLast {
		safe = p.wanted
	} else if !safe.IsSet() && p.wanted.IsSet() {
		safe = scan.Number(0)
	}
	if held := p.held(); safe.IsSet() && held.IsSet() && !p.same(held, safe) {
		p.device.breach(unsafeExit, "%s should be %v; the device holds %v", p, safe, held)
	}
}
