package scan

import (
	"fmt"
	"slices"
	"time"
)

// A Program is control logic. An error faults it, and its writes of that scan are undone.
type Program interface {
	Scan(c *Cycle) error
}

// A Task is a program with what the engine must know of it.
type Task struct {
	Name    string
	Program Program
	Every   time.Duration // a multiple of the cycle
	Needs   []ID          // the online tags of the devices that it waits for
	Writes  []ID          // the tags that it writes by name
	Reaches []ID          // the tags that it may write by a computed name, sorted

	// For a reload: Inherit gives the program its predecessor's state. Edited is false for a
	// program that is only a new instance of the same source, and so has no trial to pass.
	Inherit func()
	Edited  bool
	// Verdict, if set, is asked after Inherit. An error refuses the reload. If the program starts over,
	// the outputs that its first scan does not assign go safe.
	Verdict func(wasRunning bool) (startsOver bool, refusal error)
	// Tags that it seems to write, but may have given up. They are sorted. The first go safe unless its
	// trial writes them. The second do so if its predecessor would have written them in that cycle.
	Forsakes, MayForsake []ID

	// Relocate is set if the edit is of comments, layout or tags alone, which does not end a fault.
	// It gives that fault its line in the new source.
	Relocate func(fault error) error
}

// State is where a program stands.
type State uint8

// The states.
const (
	Waiting State = iota
	Running
	Failed
	Stopped
)

func (s State) String() string { return [...]string{"waiting", "running", "faulted", "stopped"}[s] }

type task struct {
	Task
	progress
	heir
	owned []ID // may name tags that it no longer owns
}

// progress is the part of a task that outlives a reload.
type progress struct {
	state   State
	paused  bool // it was running when the controller stopped
	fault   error
	lastRun time.Duration
	due     time.Duration
	alarms  []Alarm
}

func (m *image) own(id ID, t *task) {
	m.edit(id).owner = t
	t.owned = append(t.owned, id)
}

// ready reports whether the task scans in this cycle.
func (e *Engine) ready(t *task, evenIfNotDue bool) bool {
	if e.stopped || t.state == Failed {
		return false
	}
	if t.state == Running {
		return evenIfNotDue || e.now >= t.due
	}
	return !slices.ContainsFunc(t.Needs, func(online ID) bool { return !e.slots[online].shown.Value.Bool() })
}

// scan runs a task once. After an error, the image is as it was before.
func (e *Engine) scan(t *task) error {
	first := t.state != Running
	if first {
		t.lastRun, t.due = e.now-t.Every, e.now
	}
	e.give(FirstScanTag, BoolValue(first))
	e.cycle = Cycle{Dt: e.now - t.lastRun, image: &e.image, task: t, alarms: e.cycle.alarms[:0]}
	before := e.mark()
	if first {
		e.showRunning(t, true)
	}
	if err := t.Program.Scan(&e.cycle); err != nil {
		e.rollback(before)
		return err
	}
	t.state, t.lastRun = Running, e.now
	if e.now >= t.due { // stay on the program's own grid
		t.due += (e.now-t.due)/t.Every*t.Every + t.Every
	}
	e.setAlarms(t, e.cycle.alarms)
	return nil
}

func (e *Engine) run(tasks []*task) {
	for _, t := range tasks {
		if !e.ready(t, false) {
			continue
		}
		if err := e.scan(t); err != nil {
			e.fail(t, err)
		}
	}
}

func (e *Engine) reset(r Request) error {
	if r.Program != "" && e.findTask(r.Program) == nil {
		return fmt.Errorf("there is no program %q", r.Program)
	}
	for _, t := range e.tasks {
		if t.state == Failed && (r.Program == "" || r.Program == t.Name) {
			e.endFault(t, "reset", r.Who)
		}
	}
	return nil
}

func (e *Engine) findTask(name string) *task {
	if i := slices.IndexFunc(e.tasks, func(t *task) bool { return t.Name == name }); i >= 0 {
		return e.tasks[i]
	}
	return nil
}
