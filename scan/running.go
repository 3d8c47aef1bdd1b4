package scan

import "strings"

const programsGroup = "sys.programs."

// RunningTag returns the tag that says whether a program runs. The engine gives it its value.
func RunningTag(program string) Tag {
	return Tag{Name: runningName(program), Type: Bool, Help: "True while the program runs; false while it is waiting, faulted or stopped"}
}

func runningName(program string) string { return programsGroup + program + ".running" }

// IsRunningTag reports whether RunningTag made the tag.
func (t *Tag) IsRunningTag() bool { return strings.HasPrefix(t.Name, programsGroup) }

// showRunning sets a program's tag, if the layout has one. A rollback takes that back.
func (m *image) showRunning(t *task, running bool) {
	now := Sample{BoolValue(running), Good}
	if id, ok := m.layout.Find(runningName(t.Name)); ok && m.slots[id].shown != now {
		m.edit(id).shown = now
	}
}
