package scan

import "slices"

// makeSafe drives an output to its safe value, unless nothing ever assigned it and the project
// lists no safe value for it. Memory has a safe value only if the project lists one.
func (m *image) makeSafe(id ID) {
	t, s := m.layout.Tag(id), &m.slots[id]
	inUse := s.wanted.IsSet() || s.sent.IsSet() || t.Safe.IsSet()
	if t.Kind == OutputTag && inUse && (s.wanted != m.safeValue(id) || s.forced.IsSet()) {
		m.assignSafe(id, m.safeValue(id))
	} else if t.isSafeMemory() {
		m.makeMemorySafe(id)
	}
}

// safeValue is, for an output that holds, its last assignment. That is never a forced value,
// and it is unset if nothing has assigned the output.
func (m *image) safeValue(id ID) Value {
	if t := m.layout.Tag(id); !t.SafeHold {
		return t.SafeValue()
	}
	return m.slots[id].wanted
}

func (m *image) assignSafe(id ID, v Value) {
	m.assign(id, v, 0)
	m.ops[len(m.ops)-1].safe = true
	if !v.IsSet() {
		m.show(id) // or this cycle's programs would read no value
	}
}

// held returns the last assignments of the outputs that hold.
func (m *image) held() (list []Assignment) {
	for id, t := range m.layout.All() {
		if t.Kind == OutputTag && t.SafeHold {
			list = append(list, Assignment{id, m.slots[id].wanted})
		}
	}
	return list
}

// makeInheritedSafe is for a controller that comes up in stop. What its programs drive may be on
// from a run that ended in a crash, and no scan will come to correct that.
func (m *image) makeInheritedSafe() {
	for id, t := range m.layout.All() {
		if s := &m.slots[id]; t.Kind == OutputTag && s.owner != nil && !s.wanted.IsSet() {
			m.assignSafe(id, m.safeValue(id))
		}
	}
}

// makeAllSafe goes in the order of declaration, which a device may rely on.
func (m *image) makeAllSafe() {
	for _, id := range m.layout.order {
		m.makeSafe(id)
	}
}

// makeOwnedSafe handles the outputs of a program that is not running.
func (m *image) makeOwnedSafe(t *task) {
	for _, id := range slices.Sorted(slices.Values(t.owned)) {
		if m.slots[id].owner == t {
			m.makeSafe(id)
		}
	}
}

// makeSafeAfter handles a fault. Besides the program's own outputs, it covers those that the
// project lists as safe, and no program drives, on the devices that the program writes to:
// there the device acts on settings that nobody looks after any more.
func (m *image) makeSafeAfter(t *task) {
	devices := map[string]bool{}
	for _, id := range t.owned {
		devices[m.layout.Tag(id).Owner()] = true
	}
	for id, tag := range m.layout.All() {
		if owner := m.slots[id].owner; owner == t || owner == nil && tag.Kind == OutputTag && tag.Safe.IsSet() && devices[tag.Owner()] {
			m.makeSafe(id)
		}
	}
	for _, id := range t.Reaches { // it may be their writer, although no scan has shown that yet
		if m.slots[id].owner == nil {
			m.makeMemorySafe(id)
		}
	}
}
