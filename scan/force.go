package scan

import (
	"cmp"
	"fmt"
	"slices"
)

// An Assignment is a value for a tag.
type Assignment struct {
	Tag   ID
	Value Value
}

// CheckForcible explains why the tag cannot be forced, or returns nil.
func (t *Tag) CheckForcible() error {
	switch {
	case t.Owner() == "sys":
		return fmt.Errorf("%s comes from the controller itself, and cannot be forced", t.Label())
	case t.Kind != InputTag && t.Kind != OutputTag:
		return fmt.Errorf("%s is of the kind %v, and only inputs and outputs can be forced", t.Label(), t.Kind)
	}
	return nil
}

func (e *Engine) force(r Request, number int) error {
	if !e.layout.Has(r.Tag) {
		return errRemoved
	}
	t := e.layout.Tag(r.Tag)
	if err := cmp.Or(t.CheckForcible(), t.CheckType(r.Value), t.CheckRange(r.Value)); err != nil {
		return err
	}
	if !slices.Contains(e.forces, r.Tag) {
		e.forces = append(e.forces, r.Tag)
	}
	e.edit(r.Tag).forced = r.Value
	e.applyForce(r.Tag, number)
	e.event(Event{Kind: Forced, Source: t.Name, Message: "forced to " + r.Value.String(), Who: r.Who})
	return nil
}

func (e *Engine) unforce(id ID, number int, who string) {
	if i := slices.Index(e.forces, id); i >= 0 {
		e.forces = slices.Delete(e.forces, i, i+1)
		e.edit(id).forced = Value{}
		e.applyForce(id, number)
		e.event(Event{Kind: Forced, Source: e.layout.Tag(id).Name, Message: "no longer forced", Who: who})
	}
}

// applyForce acts on a force that has come, gone, or is back in effect. An output that nothing
// ever assigned gets its safe value beneath the force, so that it does not stick when that ends.
// One that holds has no such value, and stays as the force left it.
func (m *image) applyForce(id ID, request int) {
	if t := m.layout.Tag(id); t.Kind == OutputTag {
		m.assign(id, cmp.Or(m.slots[id].wanted, m.safeValue(id)), request)
	}
	m.show(id)
}

// overrides reports whether a force is in effect. Stop suspends those on outputs.
func (m *image) overrides(id ID) bool {
	return m.slots[id].forced.IsSet() && (!m.stopped || m.layout.tags[id].Kind == InputTag)
}
