package scan

import (
	"slices"
)

// install puts the first version in place.
func (e *Engine) install(v Version) {
	e.applyLayout(new(Layout), v.Layout)
	e.restore(new(Layout), &v)
	for _, t := range v.Tasks {
		e.tasks = append(e.tasks, e.admit(t, nil))
	}
	for _, t := range e.tasks {
		if !e.ready(t, true) {
			e.makeOwnedSafe(t)
		}
	}
}

// reload runs a cycle in which a new version takes over, or is refused.
//
// The programs before and after the replaced ones run as always. A program's state cannot be
// rolled back, so all from the first replaced program to the last must be new instances.
func (e *Engine) reload(r Request) Reply {
	next := r.Version
	first, tail := sharedEnds(e.tasks, next.Tasks)
	before, old, after := e.tasks[:first], e.tasks[first:len(e.tasks)-tail], e.tasks[len(e.tasks)-tail:]
	e.run(before)

	start, oldLayout := e.mark(), e.layout
	e.applyLayout(oldLayout, next.Layout)
	e.restore(oldLayout, next)
	e.showAmbient()
	released := e.release(old)
	var fresh []*task
	for _, t := range next.Tasks[first : len(next.Tasks)-tail] {
		fresh = append(fresh, e.admit(t, e.findTask(t.Name)))
	}
	e.connect(oldLayout, fresh)
	e.handOver(oldLayout, old, fresh, released)
	tried, err := e.trial(fresh)
	if err != nil {
		e.rollback(start)
		e.layout, e.out.Events = oldLayout, e.out.Events[:start.events]
		e.run(old)
	} else {
		e.tasks = slices.Concat(before, fresh, after)
		for _, t := range fresh {
			e.decideTags(t, oldLayout)
		}
		e.retire(old, released)
		e.leaveMovedSignals(oldLayout)
		e.disconnect(oldLayout)
		e.event(Event{Kind: Reloaded, Source: "controller", Message: "a new version runs", Who: r.Who})
	}
	e.run(after)
	return Reply{Err: err, Tried: tried}
}

// sharedEnds counts the programs that both lists begin with, and those that both end with.
func sharedEnds(old []*task, next []Task) (head, tail int) {
	shortest := min(len(old), len(next))
	for head < shortest && old[head].Program == next[head].Program {
		head++
	}
	for head+tail < shortest && old[len(old)-1-tail].Program == next[len(next)-1-tail].Program {
		tail++
	}
	return head, tail
}

// applyLayout acts on the settings and the safe values of outputs that are new.
func (e *Engine) applyLayout(old, next *Layout) {
	if old == next {
		return
	}
	e.layout = next
	e.grow(next.Len())
	for _, id := range next.edited {
		t, isNew := next.Tag(id), int(id) >= old.Len()
		switch owner := e.slots[id].owner; {
		case t.Kind == SettingTag && t.Initial.IsSet():
			e.wantSetting(id, t.Initial)
		case t.Kind == SettingTag && !isNew && owner == nil:
			e.stopKeeping(id)
		case t.Kind == OutputTag && (e.stopped || owner != nil && owner.state != Running):
			e.makeSafe(id)
		}
	}
}

// release takes their tags away from the programs that are being replaced.
func (e *Engine) release(old []*task) []ID {
	var released []ID
	for _, t := range old {
		for _, id := range t.owned {
			if e.slots[id].owner == t {
				e.edit(id).owner = nil
				released = append(released, id)
			}
		}
	}
	return released
}

// admit makes a task ready to run. The predecessor may be nil.
func (e *Engine) admit(spec Task, predecessor *task) *task {
	t := &task{Task: spec}
	for _, id := range t.Writes {
		e.own(id, t)
	}
	if predecessor == nil {
		return t
	}
	t.progress, t.predecessor = predecessor.progress, predecessor
	t.alarms = slices.Clone(t.alarms) // the predecessor goes on with its own if the trial fails
	t.due = min(t.due, t.lastRun+t.Every)
	if t.Inherit != nil {
		t.Inherit()
		t.Inherit = nil // it holds on to the old program
	} else if t.state != Failed {
		t.state, t.paused = Waiting, false // it starts afresh
	}
	if t.Edited && t.state == Failed {
		e.meetEdit(t)
	}
	if t.Verdict != nil {
		t.startsOver, t.refusal = t.Verdict(predecessor.state == Running && !e.stopped)
		t.Verdict = nil
	}
	e.inheritTags(t, predecessor)
	return t
}

// trial runs the new programs. An edited one runs even if it is not due, and must not fault.
// Nor must any other, if the devices have changed.
func (e *Engine) trial(fresh []*task) (tried []string, err error) {
	if err := refusals(fresh); err != nil {
		return nil, err
	}
	for _, t := range fresh {
		if !e.ready(t, t.Edited) {
			continue
		}
		t.trialFrom = e.mark()
		if err := e.scan(t); err != nil && (t.Edited || e.layout.rewired && e.layout != e.replaced) {
			return nil, err
		} else if err != nil {
			e.fail(t, err)
		} else if t.Edited {
			tried = append(tried, t.Name)
		}
	}
	return tried, nil
}

// retire clears up after the replaced programs. What none of the new ones drives would otherwise
// stay as it was for ever.
func (e *Engine) retire(old []*task, released []ID) {
	for _, t := range old {
		if e.findTask(t.Name) == nil {
			e.setAlarms(t, nil)
		}
	}
	slices.Sort(released)
	for _, id := range released {
		switch t, owner := e.layout.Tag(id), e.slots[id].owner; {
		case owner != nil:
		case t.Kind == SettingTag && t.Initial.IsSet():
			e.wantSetting(id, t.Initial)
		case t.Kind == SettingTag:
			e.stopKeeping(id)
		default:
			e.makeSafe(id)
		}
	}
	for _, t := range e.tasks {
		if t.state != Running && !e.ready(t, true) {
			e.makeOwnedSafe(t)
		}
	}
}
