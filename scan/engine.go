package scan

import (
	"cmp"
	"time"
)

// A Version is the logic and the tags that run together.
type Version struct {
	Layout   *Layout
	Tasks    []Task
	Retained []Assignment // stored values of the memory that it brings
}

// An Engine is the state of the controller between two cycles.
type Engine struct {
	image
	first    *Version // installed by the first step
	tasks    []*task
	stepped  []Assignment // the outputs that the last single step wanted
	effects  Effects      // of the last reload
	early    []Update     // for the tags that this cycle's reload brings
	replaced *Layout      // while that is on trial
	cycles   uint64
	now      time.Duration
	cycle    Cycle

	alarmCounts AlarmCounts
	ambient     ambient
}

// NewEngine returns an engine in run mode.
func NewEngine(v Version) *Engine {
	e := &Engine{first: &v}
	e.layout = v.Layout
	e.grow(v.Layout.Len())
	return e
}

// Step runs one cycle.
func (e *Engine) Step(in *Input) *Output {
	e.begin(len(in.Requests))
	e.cycles++
	e.now = in.Time
	e.give(TimeTag, Number(float64(in.Time)/1e9))
	e.give(CycleTag, Number(float64(e.cycles)))
	e.give(ClockTag, Number(float64(in.Clock.UnixMilli())/1e3))
	e.give(FirstScanTag, BoolValue(false))
	if e.first != nil {
		e.install(*e.first)
		e.first = nil
	}
	e.takeAmbient(in)
	e.showAmbient()
	for _, u := range in.Updates {
		if int(u.Tag) < e.layout.Len() {
			e.update(u)
		} else {
			e.early = append(e.early, u)
		}
	}
	reload := -1
	for i, r := range in.Requests {
		if r.Action == Reload {
			reload = i
		} else if r.Action != RunOnce {
			e.out.Replies[i].Err = e.request(r, i+1)
		}
	}
	if e.cycles == 1 && e.stopped {
		e.makeInheritedSafe()
	}
	if reload >= 0 {
		e.out.Replies[reload] = e.reloadWithEffects(in.Requests[reload])
	} else {
		e.run(e.tasks)
	}
	for i, r := range in.Requests {
		if r.Action == RunOnce {
			e.out.Replies[i] = e.runOnce(r)
		}
	}
	e.reportRefusals()
	if e.flush(); e.cycles == 1 { // it is a slow cycle anyway, and spares the first snapshot
		e.copyPages()
	}
	return &e.out
}

// Halt stops the engine outside a cycle, and returns the writes that make all outputs safe.
// It also serves after a panic in Step.
func (e *Engine) Halt() *Output {
	e.rollback(mark{})
	e.layout = cmp.Or(e.replaced, e.layout)
	e.begin(0)
	e.setMode(true, "")
	e.flush()
	return &e.out
}

func (e *Engine) request(r Request, number int) error {
	switch r.Action {
	case Set, Call:
		return e.operate(r, number)
	case Reset:
		return e.reset(r)
	case Force:
		return e.force(r, number)
	case Unforce:
		e.unforce(r.Tag, number, r.Who)
	case MakeSafe:
		e.assignSafe(r.Tag, e.safeValue(r.Tag))
	case UnforceAll:
		for len(e.forces) > 0 {
			e.unforce(e.forces[0], 0, r.Who)
		}
	default:
		e.setMode(r.Action == Stop, r.Who)
	}
	return nil
}
