package scan

import (
	"errors"
	"fmt"
	"slices"
)

// A device's tag keeps its ID for as long as it stands for the same thing at the same place. One that a
// reload moves is removed and added: the old ID goes safe, and the new one begins with no value.
// The drivers' first values for new IDs come with the Input that has the reload.

// Has reports whether an ID is that of a tag, and not of one that a reload has removed or has yet to bring.
func (l *Layout) Has(id ID) bool { return int(id) < len(l.tags) && l.tags[id].Name != "" }

// isSameAs reports whether a tag of the same name may keep this one's ID.
func (t *Tag) isSameAs(o *Tag) bool {
	return t.Type == o.Type && t.Wiring == o.Wiring &&
		(t.Wiring == "" || t.Kind == o.Kind && t.Origin == o.Origin && t.Coding == o.Coding && slices.Equal(t.Choices, o.Choices))
}

// noteRewiring compares the devices' tags with those of the layout before.
func (l *Layout) noteRewiring(before *Layout) {
	for id, t := range before.All() {
		switch {
		case t.Wiring == "":
		case !l.Has(id):
			l.unwired = append(l.unwired, id)
		case l.tags[id].Min != t.Min || l.tags[id].Max != t.Max:
			l.narrowed = append(l.narrowed, id)
		}
	}
	l.rewired = l.unwired != nil || slices.ContainsFunc(l.edited, func(id ID) bool { return l.tags[id].Wiring != "" && !before.Has(id) })
}

// Unplugged returns a copy whose next layout takes some of the devices' tags for new ones, as if they had moved.
func (l *Layout) Unplugged(names []string) *Layout {
	unplugged := *l
	unplugged.tags = slices.Clone(l.tags)
	for _, name := range names {
		if id, exists := l.Find(name); exists && l.tags[id].Wiring != "" {
			unplugged.tags[id].Wiring = "unplugged"
		}
	}
	return &unplugged
}

var errRemoved = errors.New("a reload has just removed this tag")

// connect comes before the trial of a version.
func (e *Engine) connect(before *Layout, fresh []*task) {
	for _, u := range e.early {
		if e.layout.Has(u.Tag) {
			e.edit(u.Tag)
			e.update(u)
		}
	}
	if before == e.layout {
		return
	}
	for _, id := range e.layout.edited {
		if e.layout.Tag(id).Wiring != "" && !before.Has(id) {
			e.followMove(before, id)
		}
	}
	for _, id := range e.layout.narrowed {
		e.meetRange(id)
	}
	for _, t := range fresh {
		e.meetDevices(before, t)
	}
}

// meetRange clamps the value that an output holds, or that a setting is kept at, to its new limits.
func (e *Engine) meetRange(id ID) {
	t, s := e.layout.Tag(id), e.slots[id]
	clamped := t.clamp(s.wanted)
	switch {
	case !s.wanted.IsSet() || clamped == s.wanted:
		return
	case t.Kind == OutputTag && s.wanted != t.SafeValue():
		e.assign(id, clamped, 0)
	case t.Kind == SettingTag && s.kept:
		e.wantSetting(id, clamped)
	default:
		return
	}
	e.noteWiring("%s was %v, and is clamped to %v", t.Name, s.wanted, clamped)
}

// followMove gives a tag at its new place the value that its program has assigned, perhaps long ago.
func (e *Engine) followMove(before *Layout, id ID) {
	t, writer := e.layout.Tag(id), e.slots[id].owner
	was, existed := before.Find(t.Name)
	if !existed || writer == nil || writer.predecessor == nil || writer.startsOver || before.Tag(was).Kind != t.Kind {
		return
	}
	wanted, mayGiveUp := e.slots[was].wanted, slices.Concat(writer.Forsakes, writer.MayForsake)
	switch {
	case !slices.Contains(writer.predecessor.owned, was) || t.CheckType(wanted) != nil:
	case slices.Contains(mayGiveUp, id) || slices.Contains(mayGiveUp, was):
	case t.Kind == OutputTag:
		e.assign(id, t.clamp(wanted), 0)
	default:
		e.wantSetting(id, wanted)
	}
}

// meetDevices has a running program wait for a new device that could not be asked before the reload.
// If it was asked, the trial shows whether the program can work with the answer.
func (e *Engine) meetDevices(before *Layout, t *task) {
	for _, online := range t.Needs {
		switch {
		case t.state != Running || before.Has(online):
		case e.slots[online].quality == None:
			t.state, e.effects.Waiting = Waiting, append(e.effects.Waiting, t.Name)
			e.noteWiring("%s waits with its outputs safe until %s is online, and then has a first scan", t.Name, e.layout.Tag(online).Owner())
		default:
			t.Edited = true
		}
	}
}

// disconnect follows a trial that has passed, and ends all that concerns the tags which are gone.
func (e *Engine) disconnect(before *Layout) {
	if before == e.layout {
		return
	}
	for _, id := range e.layout.unwired {
		t, s := before.Tag(id), e.slots[id]
		safe := t.SafeValue()
		if t.SafeHold {
			safe = s.wanted
		}
		if t.Kind == OutputTag && safe.IsSet() && (s.wanted.IsSet() || s.sent.IsSet() || t.Safe.IsSet()) {
			if e.write(op{tag: id, value: safe, safe: true}, true); s.sent != safe {
				e.effects.Parted = append(e.effects.Parted, t.Name)
			}
		}
		if s.alarmed {
			e.event(Event{Kind: AlarmCleared, Source: t.Name, Key: "range"})
		}
	}
	e.endForces(before)
}

// endForces ends those that no longer have a tag, or no longer fit it. A force never moves to another terminal.
func (e *Engine) endForces(before *Layout) {
	for _, id := range slices.Clone(e.forces) {
		switch {
		case !e.layout.Has(id):
			e.forces = slices.DeleteFunc(e.forces, func(other ID) bool { return other == id })
			e.slots[id].forced = Value{}
			e.event(Event{Kind: Info, Source: before.Tag(id).Name, Message: "no longer forced, since a reload has removed or moved it"})
		case e.layout.Tag(id).CheckRange(e.slots[id].forced) != nil:
			e.unforce(id, 0, "reload")
		default:
			continue
		}
		e.noteWiring("the force on %s has ended", before.Tag(id).Name)
	}
}

func (e *Engine) noteWiring(format string, args ...any) {
	e.effects.Wiring = append(e.effects.Wiring, fmt.Sprintf(format, args...))
}
