package chaos

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing/synctest"
	"time"

	"takt/runtime/field"
	"takt/runtime/project"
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
	// longestWait is how long the storm waits for the devices to come online.
	longestWait = 20 * time.Second
)

// drivers are what the scan sees of the field.
type drivers interface {
	Collect(now time.Time, updates []scan.Update) []scan.Update
	EndCycle(writes []scan.Write)
	Close(last []scan.Write) error
}

// A run is a scenario, with the controller that lives through it. It implements driver.Observer.
type run struct {
	*scenario
	engine   *scan.Engine
	field    *field.Field
	drivers  drivers
	operator *operator

	points   map[scan.ID]*point
	online   []scan.ID // by device
	commands map[uint64]*point
	alarms   map[alarm]string
	agreedAt time.Duration // since when all has agreed, or never
}

type alarm struct{ source, key string }

// newRun loads the scenario's project. Call it in a synctest bubble.
func newRun(s *scenario) (*run, error) {
	s.start, s.stormAt = time.Now(), never
	s.introduce()
	build, err := project.Load(s.files(), nil)
	if err != nil {
		return nil, err
	}
	r := &run{scenario: s, operator: drawOperator(s), points: map[scan.ID]*point{}, commands: map[uint64]*point{}, alarms: map[alarm]string{}, agreedAt: never}
	var read []scan.ID
	for _, d := range s.bus.devices {
		d.body.build(build.Device(d.name))
		d.observe()
		online, _ := build.Layout.Find(d.name + ".online")
		r.online = append(r.online, online)
		for _, p := range d.points {
			id, isTag := build.Layout.Find(p.String())
			if isTag == p.foreign {
				return nil, fmt.Errorf("the project and the scenario disagree on whether %s is a tag", p)
			} else if isTag {
				p.id, r.points[id], read = id, p, append(read, id)
			}
		}
	}
	version := scan.Version{Layout: build.Layout}
	for _, p := range s.programs {
		version.Tasks = append(version.Tasks, p.task(r.online))
	}
	r.engine = scan.NewEngine(version)
	r.field = field.NewAt(field.Site{Ports: s.bus}, build.Project, build.Layout, r)
	r.field.Prefer(slices.Sorted(slices.Values(read)))
	r.drivers = r.field
	return r, nil
}

// play scans until the exit, and leaves what it finds in the world.
func (r *run) play() {
	stop := make(chan struct{})
	go r.passTime(stop)
	r.field.Start()
	for at := time.Duration(0); r.scan(at); at += r.cycle {
		time.Sleep(r.cycle)
	}
	r.exit()
	close(stop)
	r.Lock()
	r.bus.closePort()
	r.Unlock()
	time.Sleep(time.Minute) // for workers that the exit has given up on
}

// passTime runs the devices. They keep a clock of their own, and go on during the exit.
func (r *run) passTime(stop <-chan struct{}) {
	time.Sleep(r.dice("clock").span(ms, r.cycle-ms))
	for ticks := time.Tick(r.cycle); ; {
		r.Lock()
		r.bus.pass(r.cycle, r.isLively())
		r.Unlock()
		select {
		case <-stop:
			return
		case <-ticks:
		}
	}
}

// scan runs a cycle, and reports whether another is to follow.
func (r *run) scan(at time.Duration) bool {
	synctest.Wait() // what else is due at this instant goes first
	in := scan.Input{Time: at, Clock: time.Now(), Updates: r.drivers.Collect(time.Now(), nil)}
	r.Lock()
	if r.stormAt == never && (r.stormFirst || r.firstOffline() == nil || at > longestWait) {
		r.stormAt = at
		r.tell("storm", "begins")
	}
	if r.isLively() {
		in.Requests = r.operator.requests()
	}
	out := r.engine.Step(&in)
	r.follow(out)
	r.judgeInputs()
	r.bus.suffer()
	goesOn := r.stormTime() < r.exitAt && !r.judgeRecovery()
	r.Unlock()
	r.drivers.EndCycle(out.Writes)
	return goesOn
}

// follow notes what has left the engine.
func (r *run) follow(out *scan.Output) {
	for _, e := range out.Events {
		r.hear(e)
	}
	for _, w := range out.Writes {
		if p := r.points[w.Tag]; p.kind == scan.CommandTag {
			r.commands[w.Seq] = p
		}
	}
	for i, d := range r.bus.devices {
		d.noteWrites(out.Writes, r.points, r.engine.Sample(r.online[i]).Value.Bool())
	}
}

// Event implements driver.Observer.
func (r *run) Event(e scan.Event) {
	r.Lock()
	defer r.Unlock()
	r.hear(e)
}

func (r *run) hear(e scan.Event) {
	r.tell("takt", "%v %s: %s", e.Kind, e.Source, e.Message)
	switch d := r.deviceOf(e.Source); e.Kind {
	case scan.AlarmRaised:
		if r.alarms[alarm{e.Source, e.Key}] = e.Message; e.Key == "panic" {
			d.breach(crash, "%s", e.Message)
		}
	case scan.AlarmCleared:
		delete(r.alarms, alarm{e.Source, e.Key})
	case scan.DeviceLost: // so the controller knows that the device may have lost its outputs
		for _, p := range d.points {
			p.forgotten = false
		}
	}
}

// Done implements driver.Observer.
func (r *run) Done(seq uint64, err error) {
	r.Lock()
	defer r.Unlock()
	if p := r.commands[seq]; p != nil && err == nil {
		p.confirm()
	}
}

// deviceOf returns the device of a tag. What belongs to none counts for the first.
func (r *run) deviceOf(tag string) *device {
	name, _, _ := strings.Cut(tag, ".")
	return r.bus.devices[max(slices.IndexFunc(r.bus.devices, func(d *device) bool { return d.name == name }), 0)]
}

func (r *run) firstOffline() *device {
	for i, d := range r.bus.devices {
		if !r.engine.Sample(r.online[i]).Value.Bool() {
			return d
		}
	}
	return nil
}

func (r *run) judgeInputs() {
	for _, d := range r.bus.devices {
		for _, p := range d.points {
			if p.kind == scan.InputTag && !p.foreign && !r.engine.Forced(p.id) {
				p.judgeInput(r.engine.Sample(p.id))
			}
		}
	}
}

// judgeRecovery reports whether the matter is decided: all has agreed for long enough, or the time is up.
func (r *run) judgeRecovery() bool {
	calm, limit, hold := r.stormTime()-max(r.calmAt, r.restAt), patience, steady
	if calm < 0 {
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
			if p.foreign || p.kind == scan.InputTag && r.engine.Forced(p.id) {
				continue
			}
			if broken, how := p.disagreement(r.engine.Sample(p.id)); broken != "" {
				return d, broken, how
			}
		}
	}
	if len(r.alarms) > 0 {
		a := slices.MinFunc(slices.Collect(maps.Keys(r.alarms)), func(a, b alarm) int { return strings.Compare(a.source+a.key, b.source+b.key) })
		return r.deviceOf(a.source), alarmStays, a.source + ": " + r.alarms[a]
	}
	return nil, "", ""
}

// exit ends as the controller does. Frames go on being lost and refused, but no device restarts
// and nobody is at a keypad: no master can answer for what comes after its last frame.
func (r *run) exit() {
	r.Lock()
	r.tell("takt", "exits")
	isCalm := r.stormTime() > r.calmAt+afterglow
	out := r.engine.Halt()
	r.follow(out)
	r.Unlock()
	err := r.drivers.Close(out.Writes)
	r.Lock()
	defer r.Unlock()
	r.tell("takt", "has exited, with the error %v", err)
	for _, d := range r.bus.devices {
		for _, p := range d.tagsOf(scan.OutputTag) {
			if err == nil {
				p.judgeSafe()
			} else if isCalm && strings.Contains(err.Error(), p.String()) {
				d.breach(failedExit, "%v", err)
			}
		}
	}
	if err != nil && isCalm {
		r.bus.devices[0].breach(failedExit, "%v", err)
	}
}
