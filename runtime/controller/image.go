package controller

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/scan"
)

// An image is the shell's copy of the core's. It is brought up to date when somebody looks,
// so the core's share of the work is the same for one client and for a thousand.
type image struct {
	changes, measures fetcher
	marks             atomic.Pointer[marks]
	figures           atomic.Pointer[core.Figures]
	produced          func(core.Produced) // nil where nothing is stored

	mu      sync.Mutex
	view    scan.View
	from    *session
	version int          // the core's count
	ids     []scan.ID    // ours, by the core's
	next    *scan.Layout // of the core's next version
}

// marks are the drivers' knowledge, which is no part of the image.
type marks struct {
	unconfirmed []scan.ID // sorted
	problems    map[string]string
}

const noTag scan.ID = -1

func (m *image) begin(build *project.Build) {
	m.view = scan.View{Mode: "run", Layout: build.Layout, Samples: make([]scan.Sample, build.Layout.Len())}
	m.figures.Store(&core.Figures{Lateness: new(scan.Histogram), ScanTime: new(scan.Histogram)})
	m.setProblems(build, "it has not been asked yet")
}

func (m *image) setProblems(build *project.Build, why string) {
	problems := map[string]string{}
	for _, d := range build.Devices {
		problems[d.Name] = why
	}
	m.marks.Store(&marks{problems: problems})
}

// expect names the layout that the core's next version will have.
func (m *image) expect(layout *scan.Layout) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.next = layout
}

// follow turns to a new core.
func (m *image) follow(s *session, layout *scan.Layout) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.from, m.version, m.ids, m.next = s, 0, nil, layout
}

// lose keeps anyone from taking the last values of a failed core for current ones.
func (m *image) lose(build *project.Build) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.from, m.view.Mode, m.view.Forces = nil, "stop", nil
	for id, t := range m.view.Layout.All() {
		if s := &m.view.Samples[id]; s.Quality == scan.Good && (t.Kind != scan.MemoryTag || t.Safe.IsSet()) {
			s.Quality = scan.Stale
		}
	}
	for i := range m.view.Programs {
		m.view.Programs[i].State = scan.Stopped
	}
	m.setProblems(build, "the core has failed")
}

// outdate makes the next look show the result of a request.
func (m *image) outdate() {
	m.changes.outdate()
	m.measures.outdate()
}

func (m *image) session() *session {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.from
}

// Read calls fn with the latest view. It must be brief, and keep none of the view's slices.
func (m *image) Read(fn func(*scan.View)) {
	m.changes.refresh(m.fetchChanges)
	m.mu.Lock()
	defer m.mu.Unlock()
	fn(&m.view)
}

func (m *image) measure() *core.Figures {
	m.measures.refresh(m.fetchFigures)
	return m.figures.Load()
}

// catchUp waits for the core's present state, however long that takes.
func (m *image) catchUp() {
	m.outdate()
	<-m.changes.join(m.fetchChanges)
}

// fetchLast takes what a core shows at its end, and then lets go of it.
func (m *image) fetchLast(ctx context.Context) {
	m.outdate()
	select {
	case <-m.changes.join(m.fetchChanges):
		m.measure()
	case <-ctx.Done():
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.from = nil
}

func (m *image) fetchFigures() {
	if s := m.session(); s != nil {
		if f, err := link.Ask[core.Figures](context.Background(), s.Peer, core.Measure{}); err == nil {
			m.figures.Store(&f)
		}
	}
}

func (m *image) fetchChanges() {
	s := m.session()
	if s == nil {
		return
	}
	changes, err := link.Ask[core.Changes](context.Background(), s.Peer, core.Look{})
	if err != nil {
		return // the supervisor deals with that
	}
	s.notePulse(changes.Pulse)
	if m.produced != nil {
		m.produced(changes.Produced)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.from == s {
		m.apply(changes)
	}
}

func (m *image) apply(c core.Changes) {
	if c.Version != m.version {
		m.adopt(c)
	}
	m.marks.Store(&marks{slices.Sorted(slices.Values(m.translate(c.Unconfirmed))), c.Problems})
	if c.Cycles == 0 {
		return // it has nothing to show yet
	}
	v := &m.view
	v.Cycles, v.Mode, v.Programs, v.Forces = c.Cycles, c.Mode, v.Programs[:0], v.Forces[:0]
	for i, theirs := range c.Tags {
		if int(theirs) < len(m.ids) && m.ids[theirs] != noTag { // a failed trial's tags are gone again
			v.Samples[m.ids[theirs]] = c.Samples[i]
		}
	}
	for _, f := range c.Forces {
		v.Forces = append(v.Forces, scan.Assignment{Tag: m.ids[f.Tag], Value: f.Value})
	}
	for _, p := range c.Programs {
		shown := scan.ProgramView{Name: p.Name, State: p.State, Needs: m.translate(p.Needs)}
		if p.Fault != nil {
			shown.Fault = *p.Fault
		}
		v.Programs = append(v.Programs, shown)
	}
}

// adopt learns the core's numbers for the tags. One that is gone keeps its place, for its last value.
func (m *image) adopt(c core.Changes) {
	for id, t := range m.view.Layout.All() {
		switch {
		case m.version == 0 && t.Kind != scan.MemoryTag: // a new core's tags have no value until it says so
			m.view.Samples[id] = scan.Sample{}
		case t.Wiring != "" && !m.next.Has(id): // the servers still ask for it until the reload has ended
			m.view.Samples[id].Quality = scan.Stale
		}
	}
	m.version, m.view.Layout = c.Version, m.next
	m.view.Samples = append(m.view.Samples, make([]scan.Sample, max(m.next.Len()-len(m.view.Samples), 0))...)
	for theirs, name := range c.Names {
		if theirs == len(m.ids) {
			m.ids = append(m.ids, noTag)
		}
		if id, ok := m.next.Find(name); ok {
			m.ids[theirs] = id
		}
	}
}

func (m *image) translate(theirs []scan.ID) (ours []scan.ID) {
	for _, id := range theirs {
		if int(id) < len(m.ids) { // the drivers may be ahead of the image
			ours = append(ours, m.ids[id])
		}
	}
	return ours
}
