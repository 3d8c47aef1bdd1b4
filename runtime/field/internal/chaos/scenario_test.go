package chaos

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"takt/scan"
)

// A scenario is all that a seed decides before the run. Its times count from the beginning of the storm.
type scenario struct {
	*world
	bus      *bus
	cycle    time.Duration
	programs []*program
	wiring   wiring                // of the version that runs
	settings map[*point]scan.Value // that the project file gives

	stormFirst bool          // the storm does not wait for the devices to be online
	storm      time.Duration // its length
	restAt     time.Duration // from which the programs, the operator and the plant change nothing
	exitAt     time.Duration // never, to wait until all has settled
	calmAt     time.Duration // from which nothing misbehaves
}

// A kind is a model on a protocol.
type kind struct {
	draw     func(*device, dice)
	protocol string
	weight   int // low for those that cost much time
}

var (
	serialKinds = []kind{
		{drawRIO, modbusRTU, 8}, {drawRIO, modbusASCII, 3},
		{drawPAXDP, modbusRTU, 3}, {drawPAXDP, modbusASCII, 1}, {drawPAXDP, rlc, 2},
		{drawCA2150E, modbusRTU, 1}, {drawCM3001, iso1745, 1},
	}
	tcpKinds = []kind{{drawRIO, modbusTCP, 20}, {drawPAXDP, modbusTCP, 2}, {drawCA2150E, modbusTCP, 1}}
	canKinds = []kind{{drawIONode, canopen, 14}, {drawMP55, canopen, 1}, {drawRM9000, canopen, 1}}
)

func drawScenario(w *world) *scenario {
	d := w.dice("scenario")
	s := &scenario{world: w, cycle: pick(d, 20*ms, 50*ms, 50*ms, 100*ms), settings: map[*point]scan.Value{}}
	kinds := s.drawBus(d)
	count := pick(d, 1, 1, 1, 2, 2, 3)
	if w.rewires {
		count++
	}
	for i := range count {
		s.drawDevice(i, kinds)
	}
	if a := s.bus.adapter; a != nil && d.chance(0.5) { // an earlier controller was killed
		if a.isOpen = true; s.bus.devices[0].model == "canopen" {
			a.last = s.bus.devices[0].body.(*ioNode).oldCommand()
		}
	}
	s.drawPrograms(d)
	s.drawStorm(d)
	return s
}

func (s *scenario) drawBus(d dice) []kind {
	b := &bus{weather: newWeather(s.world, "bus"), idleLimit: never}
	b.faults = []fault{lostRequest, lostReply, lateReply, refusal, refusal, halfRefusal}
	s.bus = b
	switch n := d.IntN(20); {
	case n < 8:
		b.keys, b.faults = "serial: /line, baud: 19200", append(b.faults, garbled, strayByte)
		return serialKinds
	case n < 13:
		b.keys, b.faults = `tcp: "server.invalid:502"`, append(b.faults, hangUp, strayByte, malformed)
		b.idleLimit = pick(d, never, never, never, 70*ms)
		return tcpKinds
	case n < 16:
		b.keys = "socketcan: can, bitrate: 500000"
	default:
		b.keys, b.adapter = "slcan: /adapter, bitrate: 500000", &adapter{bus: b, isCANable: d.chance(0.5)}
	}
	if d.chance(0.2) {
		b.keys += ", heartbeat: 200ms"
	}
	return canKinds
}

func (s *scenario) drawDevice(i int, kinds []kind) {
	name := string(rune('a' + i))
	d := s.dice(name)
	k := drawKind(d, kinds)
	dev := &device{weather: newWeather(s.world, name), name: name, protocol: k.protocol, address: 11 + i, plant: s.dice(name + " plant")}
	k.draw(dev, d)
	dev.key("poll: %v", pick(d, 100*ms, 100*ms, 200*ms))
	if k.protocol == canopen {
		dev.key("pdo: %s", pick(d, "event", "event", "sync", "sync", "off"))
	}
	// A value may be as old as stale_after allows, from when its reply came. Without that key it
	// follows from the load of the bus, which is highest on a serial line.
	staleAfter := 2 * time.Second
	if d.chance(0.3) {
		dev.key("stale_after: %v", staleAfter)
	} else if dev.server != nil && k.protocol != modbusTCP {
		staleAfter = 6 * time.Second
	}
	dev.lately = staleAfter + time.Second + dev.lag
	for _, p := range dev.tagsOf(scan.OutputTag) {
		if d.chance(0.25) {
			p.safe = p.draw(d)
		} else {
			p.holdsLast = d.chance(0.1) && !s.released
		}
	}
	s.bus.devices = append(s.bus.devices, dev)
}

func drawKind(d dice, kinds []kind) kind {
	var lots []kind
	for _, k := range kinds {
		lots = append(lots, slices.Repeat([]kind{k}, k.weight)...)
	}
	return pick(d, lots...)
}

// drawPrograms gives each output and setting to a program, to the project file or to the operator.
func (s *scenario) drawPrograms(d dice) {
	for i := range d.between(1, 2) {
		s.programs = append(s.programs, drawProgram(s, fmt.Sprint("program", i+1)))
	}
	for _, dev := range s.bus.devices {
		usual := pick(d, s.programs...)
		for _, p := range dev.points {
			owner := usual
			if d.chance(0.15) {
				owner = pick(d, s.programs...)
			}
			switch {
			case p.foreign:
			case p.kept, p.kind == scan.SettingTag && d.chance(0.4):
				s.settings[p] = p.draw(d)
			case d.chance(0.9) && (p.kind != scan.SettingTag || d.chance(0.7)):
				owner.points = append(owner.points, p)
			}
		}
	}
}

func (s *scenario) drawStorm(d dice) {
	s.stormFirst, s.storm = d.chance(0.25), d.span(time.Second, 4*time.Second)
	if s.rewires {
		s.storm *= 3
	}
	s.restAt, s.exitAt = d.span(s.storm/2, s.storm), never
	if d.chance(0.3) {
		s.exitAt = d.span(0, s.storm)
	}
	if d.chance(0.85) && (!s.rewires || d.chance(0.4)) {
		s.drawFaults(d)
	}
	s.calmAt = s.bus.clearsAt()
	for _, dev := range s.bus.devices {
		s.calmAt = max(s.calmAt, dev.recoversAt())
	}
}

func (s *scenario) drawFaults(d dice) {
	b, climax := s.bus, min(s.restAt, s.exitAt)
	if d.chance(0.15) {
		b.brew(d, 1, s.storm, climax, unplugged)
	}
	if b.devices[0].protocol == canopen && d.chance(0.4) {
		b.brew(d, d.between(1, 2), s.storm, climax, jammed)
	}
	for _, dev := range b.devices {
		dev.brew(d, pick(d, 0, 1, 1, 2, 3, 5), s.storm, climax, b.faults...)
		for range pick(d, 0, 0, 1, 1, 2, 3) {
			dev.incidents = append(dev.incidents, incident{d.span(0, s.storm), d.chance(0.4), d.span(0, pick(d, 0, 300*ms, 2*time.Second))})
		}
		slices.SortFunc(dev.incidents, func(a, b incident) int { return cmp.Compare(a.at, b.at) })
	}
}

// isLively reports whether the programs, the operator and the plant still change things.
func (s *scenario) isLively() bool { return s.stormTime() < s.restAt }
