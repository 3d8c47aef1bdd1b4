package scan

import (
	"errors"
	"slices"
)

// An heir is what the engine knows of a program between its admission and the end of its trial.
type heir struct {
	predecessor *task
	undecided   []ID // the predecessor's tags, of which the trial decides whether it still writes them
	startsOver  bool
	trialFrom   mark
	refusal     error
}

// inheritTags passes on the tags that the predecessor wrote by a computed name. After an edit that
// is left open, so that the trial shows which of them the new version writes.
func (e *Engine) inheritTags(t, predecessor *task) {
	isTried := t.state == Running && e.ready(t, true)
	for _, id := range predecessor.owned {
		switch _, reaches := slices.BinarySearch(t.Reaches, id); {
		case e.slots[id].owner != nil:
		case !reaches || slices.Contains(t.Forsakes, id):
			e.corrected(keptOutput)
		case isTried && t.Edited && t.Relocate == nil:
			t.undecided = append(t.undecided, id)
		default:
			e.own(id, t)
		}
	}
	if t.startsOver && e.ready(t, true) {
		t.undecided = append(t.undecided, e.release([]*task{t})...)
	}
}

const keptOutput = "an output stayed as it was, although the reloaded program no longer assigned it"

func refusals(fresh []*task) error {
	var all []error
	for _, t := range fresh {
		all = append(all, t.refusal)
	}
	return errors.Join(all...)
}

// decideTags follows a trial that has passed. A tag that the trial has written has its owner already.
func (e *Engine) decideTags(t *task, before *Layout) {
	defer func() { t.heir = heir{} }()
	open := slices.DeleteFunc(t.undecided, func(id ID) bool { return e.slots[id].owner != nil })
	if len(open) == 0 {
		return
	}
	if t.startsOver {
		e.corrected("a program that started over left its outputs as they were")
		for _, id := range open {
			e.own(id, t)
			e.makeSafe(id)
		}
		return
	}
	// A tag that the old version would not have written in this cycle either is one that it writes only now and then.
	shadow := e.shadowScan(t, before)
	for _, id := range open {
		if shadow.slots[id].owner == nil {
			e.own(id, t)
		} else {
			e.corrected(keptOutput)
		}
	}
}

// shadowScan runs a program's predecessor one last time, on a copy of the image as the trial found it.
func (e *Engine) shadowScan(t *task, before *Layout) *image {
	shadow := &image{
		layout: before, slots: slices.Clone(e.slots), journal: slices.Clone(e.journal), saved: slices.Clone(e.saved),
		ops: slices.Clone(e.ops), forces: e.forces, isChanged: make([]bool, len(e.isChanged)),
	}
	shadow.rollback(t.trialFrom)
	old := t.predecessor
	for _, id := range old.owned {
		shadow.slots[id].owner = nil
	}
	shadow.give(FirstScanTag, BoolValue(false))
	// After a fault, what it had written by then still counts.
	_ = old.Program.Scan(&Cycle{Dt: e.now - old.lastRun, image: shadow, task: old, isShadow: true})
	return shadow
}

// IsShadow reports whether the scan is only a question to a program that has been replaced. Nothing that it does has an effect.
func (c *Cycle) IsShadow() bool { return c.isShadow }
