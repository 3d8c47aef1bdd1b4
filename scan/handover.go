package scan

import (
	"fmt"
	"slices"
)

// isSafeMemory reports whether the tag is memory that takes a safe value while its writer does not run.
func (t *Tag) isSafeMemory() bool { return t.Kind == MemoryTag && t.Safe.IsSet() }

func (m *image) makeMemorySafe(id ID) {
	if t := m.layout.Tag(id); t.isSafeMemory() && m.slots[id].shown.Value != t.Safe {
		m.assign(id, t.Safe, 0)
	}
}

// checkSafeMemory keeps an operator from taking memory out of its safe value, which no scan would put back.
func (e *Engine) checkSafeMemory(id ID, v Value) error {
	t, writer := e.layout.Tag(id), e.slots[id].owner
	if !t.isSafeMemory() || v == t.Safe || writer == nil || e.ready(writer, true) {
		return nil
	}
	return fmt.Errorf("%s stays at its safe value, %v, while the program %s is not running", t.Label(), t.Safe, writer.Name)
}

// handOver comes before the first scans of a new version, so that these already see
// which programs do not run, and the safe values of their memory.
func (e *Engine) handOver(before *Layout, old, fresh []*task, released []ID) {
	for _, t := range old {
		if t.state == Failed && !slices.ContainsFunc(fresh, func(next *task) bool { return next.Name == t.Name }) {
			e.dropFault(t)
		}
	}
	for _, t := range fresh {
		if t.state == Running {
			continue
		}
		e.showRunning(t, false)
		for _, id := range t.owned {
			e.makeMemorySafe(id)
		}
	}
	if e.layout.hasSafeMemory {
		e.makeAbandonedSafe(before, fresh, released)
	}
}

// makeAbandonedSafe handles the memory that the replaced programs wrote, and that no new one can write.
func (e *Engine) makeAbandonedSafe(before *Layout, fresh []*task, released []ID) {
	for _, was := range released {
		id, exists := e.layout.Find(before.Tag(was).Name)
		if !exists || !e.layout.Tag(id).isSafeMemory() || e.slots[id].owner != nil {
			continue
		}
		mayWrite := func(t *task) bool {
			return has(t.Reaches, id) && t.state == Running && t.Name == e.findWriter(was)
		}
		if id != was || !slices.ContainsFunc(fresh, mayWrite) {
			e.makeMemorySafe(id)
		}
	}
}

// findWriter names the program that has written a tag up to this reload.
func (e *Engine) findWriter(id ID) string {
	if i := slices.IndexFunc(e.tasks, func(t *task) bool { return slices.Contains(t.owned, id) }); i >= 0 {
		return e.tasks[i].Name
	}
	return ""
}
