package chaos

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"takt/runtime/field"
	"takt/runtime/project"
	"takt/scan"
)

// A rewirer reloads the project with another wiring, again and again, in the steps that the core takes.
type rewirer struct {
	*run
	dice, luck dice // the second is the scan's
	busy       bool
	spite      dice
	ambushes   int     // that are left
	waiting    *reload // for the next cycle

	// A sabotage may replace these.
	abort  func(*field.Rewiring)
	finish func(r *field.Rewiring, between func()) field.Outcome
}

type reload struct {
	*field.Rewiring
	wiring   wiring
	build    *project.Build
	accepted chan bool
}

func newRewirer(r *run) *rewirer {
	w := &rewirer{run: r, dice: r.dice("rewirer"), luck: r.dice("trial"), abort: (*field.Rewiring).Abort, finish: (*field.Rewiring).Finish}
	r.wiring = r.wiring.edit(w.dice, r.bus).edit(w.dice, r.bus)
	for _, d := range r.bus.devices {
		d.isAskedAgain = strings.Contains(r.bus.keys, "heartbeat")
		for _, p := range d.points {
			p.unwired = !r.wiring.has(p)
			p.rewired = p.unwired
		}
	}
	if w.spite = r.dice("spite"); w.spite.chance(0.3) {
		w.ambushes = 1
	}
	if w.dice.chance(0.4) { // a machine at rest shows best what a reload does by itself
		r.operator.zeal = 0
		for _, p := range r.programs {
			p.pace, p.fragility = 0, 0
		}
	}
	return w
}

func (w *rewirer) isBusy() bool { return w != nil && w.busy }

func (w *rewirer) work(stop <-chan struct{}) {
	for {
		select {
		case <-stop:
			return
		case <-time.After(w.dice.span(0, pick(w.dice, 100*ms, 2*time.Second))):
		}
		w.Lock()
		begins := w.stormTime() > 0 && w.isLively() && !w.exiting
		w.busy = begins
		w.Unlock()
		if begins {
			w.reload(stop)
			w.locked(func() { w.busy = false })
		}
	}
}

func (w *rewirer) locked(do func()) {
	w.Lock()
	defer w.Unlock()
	do()
}

func (w *rewirer) reload(stop <-chan struct{}) {
	r := &reload{wiring: w.wiring.edit(w.dice, w.bus), accepted: make(chan bool, 1)}
	files := w.files(r.wiring)
	var err error
	if r.build, err = project.Load(files, w.build); err != nil {
		panic(err)
	}
	w.locked(func() {
		w.tell("reload", "begins, to\n%s", files[project.File].Data)
		w.expect(r.build.Rewiring(w.build.Project))
	})
	if r.Rewiring, err = w.field.Rewire(r.build.Project, r.build.Layout); err != nil {
		w.locked(func() { w.judgeRefusal(err) })
		return
	}
	w.locked(func() { w.waiting = r })
	select {
	case <-stop:
	case accepted := <-r.accepted:
		if accepted {
			w.complete(r)
		} else {
			w.abort(r.Rewiring)
		}
	}
}

func (w *rewirer) complete(r *reload) {
	w.field.Prefer(slices.Sorted(maps.Keys(w.points)))
	var held map[*point]scan.Value
	outcome := w.finish(r.Rewiring, func() { w.locked(func() { held = w.noteUnwired() }) })
	w.locked(func() { w.judgeFarewell(held, outcome) })
}

// ambush has a device fail just when an output of it is to go safe, and for longer than a reload waits.
func (w *rewirer) ambush() {
	for _, d := range w.bus.devices {
		isParting := func(p *point) bool {
			return p.parting && p.switched && p.farewell.IsSet() && !p.same(p.latest().value, p.farewell)
		}
		if w.ambushes > 0 && slices.ContainsFunc(d.points, isParting) {
			s := spell{fault: pick(w.spite, refusal, lostRequest), share: 1, writesOnly: w.spite.chance(0.6), variant: w.spite.IntN(1000)}
			s.from, s.to = w.stormTime(), w.stormTime()+w.spite.span(4*time.Second, 8*time.Second)
			w.tell(d.name, "is ambushed: %v", s)
			d.spells, w.calmAt, w.ambushes = append(d.spells, s), max(w.calmAt, s.to), w.ambushes-1
		}
	}
}

// A doomed program fails its trial.
type doomed struct{}

func (doomed) Scan(*scan.Cycle) error { return errors.New("a bug in the new version") }

// step runs a cycle, with the reload if one waits. The world is locked.
func (w *rewirer) step(engine *scan.Engine, in *scan.Input) *scan.Output {
	if w == nil {
		return engine.Step(in)
	}
	defer w.judgeQuality()
	r := w.waiting
	if r == nil {
		return engine.Step(in)
	}
	w.waiting = nil
	version := w.version(r.build.Layout)
	if w.luck.chance(0.2) && !engine.Stopped() && len(in.Requests) == 0 {
		version.Tasks = append(version.Tasks, scan.Task{Name: "doomed", Program: doomed{}, Every: w.cycle, Edited: true})
	}
	in.Updates, in.Requests = append(in.Updates, r.Samples...), append(in.Requests, scan.Request{Action: scan.Reload, Version: &version})
	out := engine.Step(in)
	err := out.Replies[len(out.Replies)-1].Err
	if w.tell("reload", "has its cycle, with the error %v", err); err == nil {
		r.Commit()
		w.noteAccepted(r.build.Layout)
		w.ambush()
		w.wiring = r.wiring
		w.adopt(r.build)
	}
	r.accepted <- err == nil
	return out
}
