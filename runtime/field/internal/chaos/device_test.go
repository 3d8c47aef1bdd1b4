package chaos

import (
	"fmt"
	"slices"
	"time"

	"takt/runtime/project"
	"takt/scan"
)

// A device is one device of a scenario: its part of the project, its points, and its faults.
type device struct {
	weather
	name, model, protocol string
	address               int
	keys, tags            []string          // lines of the project file
	files                 map[string]string // that those name

	online scan.ID
	bystander

	points     []*point
	registers  [][]*point // outputs that share a register, a byte or an object
	neighbours [][]*point // outputs that one request can carry
	body       body
	server     server // nil on CAN

	lag      time.Duration // until a read shows a write
	lately   time.Duration // the age that a good value may have
	bootTime time.Duration
	slowness time.Duration // what reading all its settings adds to the time to recover

	incidents []incident
	offUntil  time.Duration // it has no power before this
	busyUntil time.Duration // it is still working on a reply
	plant     dice

	images [][]scan.Value // each state that the image has had, by point
}

// A body is what a device does apart from answering.
type body interface {
	// build is called once the project is loaded.
	build(d *project.Device)
	advance(dt time.Duration)
	restart()
}

// A server is a responder that shares a line or a connection with others.
type server interface {
	responder
	// accepts reports whether a request is for this device, and whether it changes anything.
	accepts(request []byte) (ok, isWrite bool)
}

// A responder is a device's end of a protocol of requests and replies.
type responder interface {
	// answer carries a request out. It returns nil for silence.
	answer(request []byte) []byte
	// refuse returns one of the protocol's refusals. None that it gives for a request that was
	// carried out says "busy": a master cannot know that this is a lie.
	refuse(request []byte, s spell) []byte
}

// An incident is a cut of the power, or else someone at the keypad.
type incident struct {
	at      time.Duration // in the storm
	restart bool
	off     time.Duration
}

func (d *device) where() string { return d.model + " on " + d.protocol }

func (d *device) key(format string, args ...any) {
	d.keys = append(d.keys, fmt.Sprintf(format, args...))
}

func (d *device) add(p *point) *point {
	p.device, p.calls = d, map[scan.Value]int{}
	d.points = append(d.points, p)
	return p
}

// declare adds a point that the project has to describe.
func (d *device) declare(p *point, keys string) *point {
	p.name = fmt.Sprintf("%.3s%d", p.kind, len(d.points))
	d.tags = append(d.tags, fmt.Sprintf("%s: {%s, kind: %s}", p.name, keys, p.kind))
	return d.add(p)
}

// tagsOf returns the points of a kind that are tags.
func (d *device) tagsOf(kind scan.Kind) []*point {
	return slices.DeleteFunc(slices.Clone(d.points), func(p *point) bool { return p.kind != kind || p.foreign })
}

func (d *device) isOn() bool { return d.now() >= d.offUntil }

// exchange plays a request for this device. It returns the reply, if one is sent, and the
// spell that struck, for the bus to do its part.
func (d *device) exchange(srv responder, request []byte, isWrite bool) (reply []byte, s spell) {
	if !d.isOn() {
		return nil, s
	}
	if s = d.strike(isWrite); isWrite {
		d.judgeNeed()
	}
	if s.fault != lostRequest && s.fault != refusal && s.fault != malformed {
		if reply = srv.answer(request); isWrite {
			d.judgeWrite()
		}
	}
	switch s.fault {
	case lostReply:
		return nil, s
	case refusal, halfRefusal:
		return srv.refuse(request, s), s
	}
	return reply, s
}

// pass lets time pass for the device. The plant moves its inputs until it is told to rest.
func (d *device) pass(dt time.Duration, plantMoves bool) {
	for _, p := range d.points {
		if plantMoves && p.kind == scan.InputTag && !p.foreign && p.change != nil && d.plant.chance(0.15) {
			p.change(d.plant)
		}
	}
	if d.isOn() {
		d.body.advance(dt)
	}
	d.observe()
}

// suffer plays the incidents that are due, and reports whether one was a restart.
func (d *device) suffer() (restarted bool) {
	for len(d.incidents) > 0 && d.incidents[0].at <= d.stormTime() {
		if next := d.incidents[0]; next.restart {
			d.restart(next.off)
			restarted = true
		} else {
			d.useKeypad()
		}
		d.incidents, d.troubled, d.incidentAt = d.incidents[1:], true, d.now()
		d.observe()
	}
	return restarted
}

func (d *device) restart(off time.Duration) {
	d.tell(d.name, "FAULT restart, after %v without power", off.Round(ms))
	d.offUntil = max(d.offUntil, d.now()+off)
	d.body.restart()
	for _, p := range d.points {
		// Modbus has no boot-up message, so a short cut of the power may show in no way.
		p.forgotten = p.writeOnly && !p.refreshed && d.protocol != canopen
	}
}

// useKeypad changes a setting, an output, or bits that are not the controller's.
func (d *device) useKeypad() {
	changeable := slices.DeleteFunc(slices.Clone(d.points), func(p *point) bool {
		return p.change == nil || p.kind == scan.InputTag && !p.foreign || p.kind == scan.OutputTag && (p.writeOnly || !p.wanted.IsSet())
	})
	if len(changeable) > 0 {
		p := pick(d.plant, changeable...)
		p.change(d.plant)
		p.keypadAt = d.now()
		d.tell(d.name, "FAULT keypad: %s becomes %v", p.name, p.held())
	}
}

// recoversAt returns the time in the storm from which the device behaves, and is ready.
func (d *device) recoversAt() time.Duration {
	end := d.clearsAt()
	for _, i := range d.incidents {
		if end = max(end, i.at); i.restart {
			end = max(end, i.at+i.off+d.bootTime)
		}
	}
	return end
}
