package scan

import "slices"

// Effects are what a reload does that depends on the state in which it finds the engine.
type Effects struct {
	Restarted    []string            // faulted programs that run again
	StillFaulted []string            // faulted programs whose code has not changed
	MadeSafe     map[string][]string // by program, the outputs that it had switched, and has given up
	Memory       []string            // what became of each value whose tag has another type, or has lost that choice
	Wiring       []string            // what became of outputs, forces and programs whose devices have changed
	Parted       []string            // the outputs that are gone, and have been given their safe values
	Waiting      []string            // running programs that now wait for a device
}

// Foresee returns the effects that a reload to this version would have on a view.
func (v *Version) Foresee(view *View) (effects Effects) {
	for _, t := range v.Tasks {
		faulted := slices.ContainsFunc(view.Programs, func(p ProgramView) bool { return p.Name == t.Name && p.State == Failed })
		if faulted && t.Edited && t.Relocate == nil {
			effects.Restarted = append(effects.Restarted, t.Name)
		} else if faulted && t.Edited {
			effects.StillFaulted = append(effects.StillFaulted, t.Name)
		}
	}
	for _, id := range v.Layout.edited {
		t := v.Layout.Tag(id)
		before, existed := view.Layout.Find(t.Name)
		if !existed || t.Kind != MemoryTag || !view.Sample(before).Value.IsSet() {
			continue
		}
		if c := t.carry(view.Layout.Tag(before), view.Sample(before).Value); c.note != "" {
			effects.Memory = append(effects.Memory, c.note)
		}
	}
	return effects
}

// reloadWithEffects adds the effects to the reply, unless the reload is refused.
func (e *Engine) reloadWithEffects(r Request) Reply {
	e.effects = Effects{}
	e.replaced = e.layout
	reply := e.reload(r)
	e.early, e.replaced = nil, nil
	if reply.Err == nil {
		reply.Effects = e.effects
	}
	return reply
}
