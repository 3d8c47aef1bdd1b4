package scan

import "sync"

// A View is the image and the programs at the end of one cycle.
type View struct {
	Cycles   uint64
	Mode     string // "run" or "stop"
	Layout   *Layout
	Samples  []Sample // by ID
	Programs []ProgramView
	Forces   []Assignment
}

// Sample returns a tag's sample, which is none until the version that brings the tag has run.
func (v *View) Sample(id ID) Sample {
	if int(id) < len(v.Samples) {
		return v.Samples[id]
	}
	return Sample{}
}

// A ProgramView is one program in a View.
type ProgramView struct {
	Name  string
	State State
	Fault error
	Needs []ID
}

// A Mirror shows the engine to other goroutines. The scan never waits for them:
// while one is reading, the changes add up and are shown after a later cycle.
type Mirror struct {
	mu       sync.Mutex
	view     View
	unread   []ID // by ReadChanges
	isUnread []bool

	behind   []ID // only the scan uses these two
	isBehind []bool
}

// NewMirror returns a mirror of an engine that has not run yet.
func NewMirror(layout *Layout) *Mirror {
	return &Mirror{view: View{Mode: modeName(false), Layout: layout, Samples: make([]Sample, layout.Len())}}
}

// Publish is for the scan, after each step. It reports whether the view is now current.
func (m *Mirror) Publish(e *Engine) bool {
	m.isBehind = append(m.isBehind, make([]bool, len(e.slots)-len(m.isBehind))...)
	for _, id := range e.out.Changed {
		if !m.isBehind[id] {
			m.isBehind[id], m.behind = true, append(m.behind, id)
		}
	}
	if !m.mu.TryLock() {
		return false
	}
	defer m.mu.Unlock()
	v := &m.view
	v.Cycles, v.Mode, v.Layout = e.cycles, modeName(e.stopped), e.layout
	v.Samples = append(v.Samples, make([]Sample, len(e.slots)-len(v.Samples))...)
	m.isUnread = append(m.isUnread, make([]bool, len(e.slots)-len(m.isUnread))...)
	for _, id := range m.behind {
		if v.Samples[id], m.isBehind[id] = e.slots[id].shown, false; !m.isUnread[id] {
			m.isUnread[id], m.unread = true, append(m.unread, id)
		}
	}
	m.behind, v.Programs, v.Forces = m.behind[:0], v.Programs[:0], v.Forces[:0]
	for _, id := range e.forces {
		v.Forces = append(v.Forces, Assignment{id, e.slots[id].forced})
	}
	for _, t := range e.tasks {
		p := ProgramView{t.Name, t.state, t.fault, t.Needs}
		if e.stopped && t.state != Failed {
			p.State = Stopped
		}
		v.Programs = append(v.Programs, p)
	}
	return true
}

// Read calls fn with the latest view. It must be brief, and keep none of the view's slices.
func (m *Mirror) Read(fn func(v *View)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	fn(&m.view)
}

// ReadChanges is Read, with the tags that may have changed since its last call.
func (m *Mirror) ReadChanges(fn func(v *View, changed []ID)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	fn(&m.view, m.unread)
	for _, id := range m.unread {
		m.isUnread[id] = false
	}
	m.unread = m.unread[:0]
}
