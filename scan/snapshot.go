package scan

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

// A Snapshot is all that an engine knows between two cycles, but for the insides of its programs.
// It goes by names, since IDs depend on the reloads that went before. Recordings hold it, so a
// field can be added, but never renamed.
type Snapshot struct {
	Cycles, Seq uint64
	Stopped     bool
	Tags        []TagState
	Tasks       []TaskState
	Forces      []string
	Stepped     []Named
}

// Named is a value for the tag of that name.
type Named struct {
	Name  string
	Value Value
}

// A TagState is one slot of the image.
type TagState struct {
	Name                                    string
	Shown                                   Sample
	Quality                                 Quality
	Reported, Forced, Wanted, Sent, Refused Value
	Pending                                 uint64
	Kept, Alarmed                           bool
	Owner                                   string
}

// A TaskState is where a program stands.
type TaskState struct {
	Name, Fault  string
	State        State
	Paused       bool
	LastRun, Due time.Duration
	Alarms       []string // in place of Raised, from the first release
	Raised       []Alarm
}

// Save copies the engine's state, and leaves the slow part to the function that it returns,
// which any goroutine may call.
func (e *Engine) Save() func() Snapshot {
	s := Snapshot{Cycles: e.cycles, Seq: e.seq, Stopped: e.stopped, Stepped: e.layout.Name(e.stepped)}
	for _, t := range e.tasks {
		saved := TaskState{Name: t.Name, State: t.state, Paused: t.paused, LastRun: t.lastRun, Due: t.due, Raised: slices.Clone(t.alarms)}
		if t.fault != nil {
			saved.Fault = t.fault.Error()
		}
		s.Tasks = append(s.Tasks, saved)
	}
	for _, id := range e.forces {
		s.Forces = append(s.Forces, e.layout.Tag(id).Name)
	}
	layout, pages := e.layout, e.copyPages()
	return func() Snapshot {
		for id, t := range layout.All() {
			x, owner := &pages[id/pageSize][id%pageSize], ""
			if x.owner != nil {
				owner = x.owner.Name
			}
			s.Tags = append(s.Tags, TagState{t.Name, x.shown, x.quality, x.reported, x.forced, x.wanted, x.sent, x.refused, x.pending, x.kept, x.alarmed, owner})
		}
		return s
	}
}

// Restore returns an engine that carries on from a state. The version must be the one that ran then.
func Restore(v Version, s Snapshot) (*Engine, error) {
	e := NewEngine(v)
	if s.Cycles == 0 {
		return e, nil
	}
	if !slices.EqualFunc(v.Tasks, s.Tasks, func(t Task, saved TaskState) bool { return t.Name == saved.Name }) {
		return nil, errors.New("the state is that of other programs")
	}
	e.first, e.cycles, e.seq, e.stopped, e.stepped = nil, s.Cycles, s.Seq, s.Stopped, v.Layout.Resolve(s.Stepped)
	for i, saved := range s.Tasks {
		t := &task{Task: v.Tasks[i], progress: progress{state: saved.State, paused: saved.Paused, lastRun: saved.LastRun, due: saved.Due, alarms: slices.Clone(saved.Raised)}}
		for _, message := range saved.Alarms {
			t.alarms = append(t.alarms, Alarm{Message: message})
		}
		if saved.Fault != "" {
			t.fault = errors.New(saved.Fault)
		}
		e.tasks = append(e.tasks, t)
	}
	for _, x := range s.Tags {
		id, exists := v.Layout.Find(x.Name)
		if !exists {
			continue
		}
		owner := e.findTask(x.Owner)
		e.slots[id] = slot{
			shown: x.Shown, quality: x.Quality, reported: x.Reported, forced: x.Forced, wanted: x.Wanted, sent: x.Sent,
			refused: x.Refused, pending: x.Pending, kept: x.Kept, alarmed: x.Alarmed, owner: owner,
		}
		if owner != nil {
			owner.owned = append(owner.owned, id)
		}
	}
	for _, t := range e.tasks { // a snapshot of the first release lacks these tags
		e.showRunning(t, t.state == Running)
	}
	e.flush()
	for _, name := range s.Forces {
		id, exists := v.Layout.Find(name)
		if !exists {
			return nil, fmt.Errorf("the state has a force on %s, which is no tag", name)
		}
		e.forces = append(e.forces, id)
	}
	return e, nil
}

// Name puts names in the place of IDs.
func (l *Layout) Name(list []Assignment) (named []Named) {
	for _, a := range list {
		named = append(named, Named{l.Tag(a.Tag).Name, a.Value})
	}
	return named
}

// Resolve is the reverse of Name. It leaves out what fits no tag.
func (l *Layout) Resolve(named []Named) (list []Assignment) {
	for _, n := range named {
		if id, ok := l.Find(n.Name); ok && l.Tag(id).CheckType(n.Value) == nil {
			list = append(list, Assignment{id, n.Value})
		}
	}
	return list
}
