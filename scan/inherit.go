package scan

import (
	"errors"
	"slices"
	"sync"
)

// An heir is what the engine knows of a program between its admission and the end of its trial.
type heir struct {
	predecessor *task
	undecided   []ID // the predecessor's tags, of which the trial decides whether it still writes them
	givenUp     []ID
	startsOver  bool
	trialFrom   mark
	refusal     error
}

// inheritTags passes on the tags that the predecessor wrote by a computed name. Those that an edit may have
// given up are left open, so that the trial shows which of them the new version writes.
func (e *Engine) inheritTags(t, predecessor *task) {
	isTried := e.ready(t, true) && (t.startsOver || t.state == Running && t.Edited)
	for _, id := range slices.Compact(slices.Sorted(slices.Values(predecessor.owned))) {
		switch owner := e.slots[id].owner; {
		case owner != nil && owner != t:
		case owner == nil && !has(t.Reaches, id):
			e.corrected(keptOutput)
			t.givenUp = append(t.givenUp, id)
		case isTried && (t.startsOver || has(t.Forsakes, id) || has(t.MayForsake, id)):
			e.edit(id).owner, t.undecided = nil, append(t.undecided, id)
		case owner == nil && !has(t.Forsakes, id):
			e.own(id, t)
		}
	}
}

func has(sorted []ID, id ID) bool {
	_, found := slices.BinarySearch(sorted, id)
	return found
}

const keptOutput = "an output stayed as it was, although its program no longer assigned it after a reload or a cold reset"

func refusals(fresh []*task) error {
	var all []error
	for _, t := range fresh {
		all = append(all, t.refusal)
	}
	return errors.Join(all...)
}

// decideTags follows a trial that has passed. A tag that the trial has written has its owner already.
func (e *Engine) decideTags(t *task, before *Layout) {
	// A tag that the old version would not have written in this cycle either is one that it writes only now and then.
	shadow := sync.OnceValue(func() *image { return e.shadowScan(t, before) })
	for _, id := range t.undecided {
		if e.slots[id].owner != nil {
			continue
		}
		isGivenUp := t.startsOver || has(t.Forsakes, id) || shadow().slots[id].owner != nil
		if isGivenUp {
			e.corrected(keptOutput)
			t.givenUp = append(t.givenUp, id)
		}
		if !isGivenUp || t.startsOver || slices.Contains(t.Writes, id) {
			e.own(id, t)
		}
	}
	for _, id := range t.givenUp {
		if owner := e.slots[id].owner; owner == t && slices.Contains(t.undecided, id) || owner == nil {
			e.giveUp(t, id)
		}
	}
	t.heir = heir{}
}

// giveUp tells of an output that goes safe. The order of such writes is retire's, where that has them too.
func (e *Engine) giveUp(t *task, id ID) {
	if tag, wanted := e.layout.Tag(id), e.slots[id].wanted; tag.Kind == OutputTag && wanted.IsSet() && wanted != e.safeValue(id) {
		if e.effects.MadeSafe == nil {
			e.effects.MadeSafe = map[string][]string{}
		}
		e.effects.MadeSafe[t.Name] = append(e.effects.MadeSafe[t.Name], tag.Label())
	}
	if e.slots[id].owner == t {
		e.makeSafe(id)
	}
}

// shadowScan runs a program's predecessor one last time, on a copy of the image as the trial found it.
func (e *Engine) shadowScan(t *task, before *Layout) *image {
	shadow := &image{
		layout: before, slots: slices.Clone(e.slots), journal: slices.Clone(e.journal), saved: slices.Clone(e.saved),
		ops: slices.Clone(e.ops), forces: e.forces, isChanged: make([]bool, len(e.isChanged)), localTime: e.localTime,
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
