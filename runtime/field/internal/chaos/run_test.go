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

// longestWait is how long the storm waits for the devices to come online.
const longestWait = 20 * time.Second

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
	rewirer  *rewirer // nil unless the wiring changes

	points   map[scan.ID]*point
	build    *project.Build
	commands map[uint64]*point
	alarms   map[alarm]string
	agreedAt time.Duration // since when all has agreed, or never
}

type alarm struct{ source, key string }

// newRun loads the scenario's project. Call it in a synctest bubble.
func newRun(s *scenario) (*run, error) {
	s.start, s.stormAt = time.Now(), never
	s.introduce()
	build, err := project.Load(s.files(wiring{}), nil)
	if err != nil {
		return nil, err
	}
	r := &run{scenario: s, operator: drawOperator(s), points: map[scan.ID]*point{}, commands: map[uint64]*point{}, alarms: map[alarm]string{}, agreedAt: never}
	for _, d := range s.bus.devices {
		d.body.build(build.Device(d.name))
		d.observe()
		for _, p := range d.points {
			if _, isTag := build.Layout.Find(p.String()); isTag == p.foreign {
				return nil, fmt.Errorf("the project and the scenario disagree on whether %s is a tag", p)
			}
		}
	}
	if s.rewires {
		r.rewirer = newRewirer(r)
		if build, err = project.Load(s.files(s.wiring), nil); err != nil {
			return nil, err
		}
	}
	r.adopt(build)
	r.engine = scan.NewEngine(r.version(build.Layout))
	r.field = field.NewAt(field.Site{Ports: s.bus}, build.Project, build.Layout, r)
	r.field.Prefer(slices.Sorted(maps.Keys(r.points)))
	r.drivers = r.field
	return r, nil
}

// absent is the ID of what the running version lacks.
const absent scan.ID = -1

func find(layout *scan.Layout, name string) scan.ID {
	if id, ok := layout.Find(name); ok {
		return id
	}
	return absent
}

// adopt learns the IDs of a version.
func (r *run) adopt(build *project.Build) {
	r.build = build
	for _, d := range r.bus.devices {
		d.online = find(build.Layout, d.name+".online")
		for _, p := range d.points {
			if p.id = find(build.Layout, p.String()); p.id != absent {
				r.points[p.id] = p
			}
		}
	}
}

func (r *run) version(layout *scan.Layout) scan.Version {
	version := scan.Version{Layout: layout}
	for _, p := range r.programs {
		version.Tasks = append(version.Tasks, p.task(layout))
	}
	return version
}

func (r *run) isOnline(d *device) bool {
	return d.online != absent && r.engine.Sample(d.online).Value.Bool()
}

// play scans until the exit, and leaves what it finds in the world.
func (r *run) play() {
	stop := make(chan struct{})
	go r.passTime(stop)
	r.field.Start()
	if r.rewires {
		go r.rewirer.work(stop)
	}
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
	in.Requests = r.operator.requests(r.isLively())
	out := r.rewirer.step(r.engine, &in)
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
	for _, d := range r.bus.devices {
		d.noteWrites(out.Writes, r.points, r.isOnline(d))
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
	switch d := r.deviceIn(e.Source); e.Kind {
	case scan.AlarmRaised:
		if r.alarms[alarm{e.Source, e.Key}] = e.Message; e.Key == "panic" {
			d.breach(crash, "%s", e.Message)
		}
	case scan.AlarmCleared:
		delete(r.alarms, alarm{e.Source, e.Key})
	case scan.DeviceLost:
		d.judgeLoss(e.Message)
	case scan.Written:
		if e.Who == "driver" { // it puts back what the device has lost
			d.showRestart()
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

// deviceIn returns the first device that a text names, by itself or in a tag, or else the first of all.
func (r *run) deviceIn(text string) *device {
	for word := range strings.FieldsSeq(text) {
		name, _, _ := strings.Cut(word, ".")
		if i := slices.IndexFunc(r.bus.devices, func(d *device) bool { return d.name == name }); i >= 0 {
			return r.bus.devices[i]
		}
	}
	return r.bus.devices[0]
}

func (r *run) firstOffline() *device {
	for _, d := range r.bus.devices {
		if d.online != absent && !r.isOnline(d) {
			return d
		}
	}
	return nil
}

// exit ends as the controller does. Frames go on being lost and refused, but no device restarts
// and nobody is at a keypad: no master can answer for what comes after its last frame.
func (r *run) exit() {
	r.Lock()
	r.tell("takt", "exits")
	r.exiting = true
	began, wasCalm := r.now(), r.stormTime() > r.calmAt+afterglow
	out := r.engine.Halt()
	r.follow(out)
	r.Unlock()
	err := r.drivers.Close(out.Writes)
	r.Lock()
	defer r.Unlock()
	r.tell("takt", "has exited, with the error %v", err)
	r.judgeExit(err, began, wasCalm)
}
