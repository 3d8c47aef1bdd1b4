package scan

import "errors"

// runOnce lets the programs scan in a stopped controller. They carry on from where they stopped,
// and find their outputs and memory as the step before left them, but no output leaves its safe
// state: a valve would either twitch for one cycle, or stay open with nothing to close it.
func (e *Engine) runOnce(r Request) Reply {
	if !e.stopped {
		return Reply{Err: errors.New("the controller is running; stop it first")}
	}
	e.event(Event{Kind: ModeChanged, Source: "controller", Message: "one step", Who: r.Who})
	held := e.held()
	e.stopped = false
	for _, a := range e.stepped {
		if owner := e.slots[a.Tag].owner; owner != nil && owner.paused && e.layout.Tag(a.Tag).CheckType(a.Value) == nil {
			e.assign(a.Tag, a.Value, 0)
		}
	}
	for _, id := range e.forces {
		e.applyForce(id, 0)
	}
	for _, t := range e.tasks {
		if t.paused {
			t.state, t.lastRun, t.due = Running, e.now-t.Every, e.now
			e.showRunning(t, true)
		}
	}
	e.run(e.tasks)
	e.stepped = nil
	for id, t := range e.layout.All() {
		if s := &e.slots[id]; t.Kind == OutputTag && s.owner != nil && s.wanted.IsSet() {
			e.stepped = append(e.stepped, Assignment{id, s.wanted})
		} else if t.isSafeMemory() && s.owner != nil {
			e.stepped = append(e.stepped, Assignment{id, s.shown.Value})
		}
	}
	for _, a := range held {
		e.assignSafe(a.Tag, a.Value)
	}
	e.stop()
	return Reply{Outputs: e.stepped}
}
