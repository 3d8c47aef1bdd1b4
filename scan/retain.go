package scan

import (
	"cmp"
	"fmt"
)

// Convert returns a value of another type as one of the tag's, if nothing is lost by that.
func (t *Tag) Convert(v Value) (Value, error) {
	if t.CheckType(v) == nil {
		return v, nil
	}
	if v.form == Bool && (t.Type == Int || t.Type == Real) {
		return Number(v.number), nil
	}
	return t.Parse(v.String())
}

// StartValue returns what memory has when nothing is retained, and before anything writes it.
func (t *Tag) StartValue() Value { return cmp.Or(t.Safe, t.Initial, t.clamp(t.Zero())) }

// restore gives their values to the memory and the programs' tags that a version brings or edits.
func (e *Engine) restore(old *Layout, v *Version) {
	if old != v.Layout {
		for _, id := range v.Layout.edited {
			e.restoreTag(old, id)
		}
	}
	for _, a := range v.Retained {
		if !v.Layout.Tag(a.Tag).isSafeMemory() { // its writer has not run yet
			e.assign(a.Tag, e.fit(a.Tag, a.Value), 0)
		}
	}
}

// fit brings a value from an earlier version into the range that its tag has now.
func (e *Engine) fit(id ID, v Value) Value {
	t := e.layout.Tag(id)
	if fitted := t.clamp(v); fitted != v {
		e.event(Event{Kind: Warning, Source: t.Name, Message: fmt.Sprintf("is now %v, since %v", fitted, t.CheckRange(v))})
		return fitted
	}
	return v
}

func (e *Engine) restoreTag(old *Layout, id ID) {
	switch t := e.layout.Tag(id); {
	case t.IsRunningTag():
		e.edit(id).shown = Sample{BoolValue(false), Good}
	case t.Kind == MemoryTag:
		if before, existed := old.Find(t.Name); existed {
			e.carryMemory(old.Tag(before), before, id)
		} else {
			e.assign(id, t.StartValue(), 0)
		}
	}
}

// carryMemory takes the value that edited memory has in this very cycle into the new version.
func (e *Engine) carryMemory(was *Tag, before, id ID) {
	t, writer := e.layout.Tag(id), e.slots[before].owner
	c := t.carry(was, e.slots[before].shown.Value)
	if fitted := e.fit(id, c.value); fitted != c.value {
		c.value, c.note = fitted, fmt.Sprintf("%s is now %v, since its value %v is outside its new range", t.Name, fitted, c.value)
	}
	e.assign(id, c.value, 0)
	if writer == nil && was.Safe != t.Safe || writer != nil && writer.state != Running {
		e.makeMemorySafe(id)
	}
	if c.note != "" {
		e.effects.Memory = append(e.effects.Memory, c.note)
	}
	if c.misfit != nil {
		e.event(Event{Kind: Warning, Source: t.Name, Message: fmt.Sprintf("starts from its initial value: %v", c.misfit)})
	}
	if was.Type == t.Type && c.misfit != nil {
		e.corrected("an enum kept a choice that a reload had removed")
	} else if was.Type != t.Type && !t.Retain && c.value != t.StartValue() {
		e.corrected("memory lost its value when a reload changed its type")
	}
}

// carried is the value of memory after an edit of its declaration.
type carried struct {
	value  Value
	misfit error  // why the old value could not stay
	note   string // for the report, unless there is nothing to say
}

func (t *Tag) carry(was *Tag, live Value) carried {
	value, err := t.Convert(live)
	edited := !t.Retain && !t.Safe.IsSet() && t.hasNewInitial(was) // such an edit must not wipe a retained count
	switch {
	case edited && was.Type == t.Type && err == nil:
		return carried{value: t.StartValue()}
	case edited:
		return carried{value: t.StartValue(), note: fmt.Sprintf("%s is now %s, its new initial value", t.Name, describe(t.StartValue()))}
	case err != nil:
		note := fmt.Sprintf("%s is now %s, since its value %s does not fit any more", t.Name, describe(t.StartValue()), describe(live))
		return carried{t.StartValue(), err, note}
	case was.Type != t.Type:
		return carried{value: value, note: fmt.Sprintf("%s keeps its value, %s", t.Name, describe(value))}
	default:
		return carried{value: value}
	}
}

// hasNewInitial leaves out an edit of the initial value that a new type has made necessary.
func (t *Tag) hasNewInitial(was *Tag) bool {
	if was.Type == t.Type {
		return was.Initial != t.Initial
	}
	same, err := t.Convert(was.StartValue())
	return err == nil && t.Initial.IsSet() && t.Initial != same
}
