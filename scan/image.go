package scan

// A slot is one tag in the image.
type slot struct {
	shown    Sample // what programs and people see
	owner    *task
	reported Value   // the device's last good value
	quality  Quality // of the device's last word
	forced   Value   // an operator's override
	wanted   Value   // the last assignment
	sent     Value   // the last value that was handed to the driver
	refused  Value   // an assignment that was out of range
	pending  uint64  // Seq of the write that the driver has not settled, or 0
	lastOp   int32   // index of the tag's last op in this cycle
	kept     bool    // a program or the project wants the setting to stay as it is
	alarmed  bool    // people were told of a refusal
}

// An undo has the number that a tag showed, which is all that WriteNumber changes.
type undo struct {
	tag     ID
	whole   bool // instead, its slot is the last of the image's saved ones
	quality Quality
	number  float64
}

// An image holds the values, and a journal of this cycle's changes so that they can be taken back.
type image struct {
	layout  *Layout
	slots   []slot
	journal []undo
	saved   []slot
	ops     []op
	fence   int
	seq     uint64
	stopped bool
	forces  []ID

	localTime int64 // in milliseconds

	checkAlarm  []ID // settings that were refused, or no longer are
	corrections []Correction

	out       Output
	isChanged []bool
	pages     pages
}

// A mark is a moment in a cycle to roll back to.
type mark struct{ journal, ops, fence, events, rows int }

func (m *image) mark() mark {
	return mark{len(m.journal), len(m.ops), m.fence, len(m.out.Events), len(m.out.Rows)}
}

// rollback undoes the writes and the rows since a mark. The events stay.
func (m *image) rollback(to mark) {
	for i := len(m.journal) - 1; i >= to.journal; i-- {
		u := &m.journal[i]
		if s, last := &m.slots[u.tag], len(m.saved)-1; u.whole {
			*s, m.saved = m.saved[last], m.saved[:last]
		} else {
			s.shown.Value.number, s.shown.Quality = u.number, u.quality
		}
	}
	m.journal, m.ops, m.fence = m.journal[:to.journal], m.ops[:to.ops], to.fence
	m.out.Rows = m.out.Rows[:min(to.rows, len(m.out.Rows))] // a shadow has none
}

// edit returns a slot for changing.
func (m *image) edit(id ID) *slot {
	m.journal, m.saved = append(m.journal, undo{tag: id, whole: true}), append(m.saved, m.slots[id])
	m.noteChange(id)
	return &m.slots[id]
}

func (m *image) noteChange(id ID) {
	if !m.isChanged[id] {
		m.isChanged[id] = true
		m.out.Changed = append(m.out.Changed, id)
	}
}

func (m *image) grow(size int) {
	if more := size - len(m.slots); more > 0 {
		m.slots = append(m.slots, make([]slot, more)...)
		m.isChanged = append(m.isChanged, make([]bool, more)...)
	}
}

func (m *image) event(e Event) { m.out.Events = append(m.out.Events, e) }

// give sets a value that the controller itself provides. It is never rolled back.
func (m *image) give(id ID, v Value) {
	if s := &m.slots[id]; s.shown.Value != v {
		s.shown = Sample{v, Good}
		m.noteChange(id)
	}
}

func (m *image) update(u Update) {
	s := &m.slots[u.Tag]
	if s.quality = u.Quality; u.Quality == Good {
		s.reported = u.Value
	}
	if u.Settled >= s.pending {
		s.pending = 0
	}
	m.show(u.Tag)
	m.noteChange(u.Tag)
}

// show chooses between a force, the value that is wanted and the one that the device reports.
func (m *image) show(id ID) {
	s, kind := &m.slots[id], m.layout.tags[id].Kind
	s.shown = Sample{s.reported, s.quality}
	switch {
	case m.overrides(id) && kind == InputTag:
		s.shown = Sample{s.forced, Good}
	case m.overrides(id):
		s.shown.Value = s.forced
	case s.wanted.IsSet() && (s.pending != 0 || kind == OutputTag):
		s.shown.Value = s.wanted
	}
}

// assign takes a value of the right type for a writable tag.
func (m *image) assign(id ID, v Value, request int) {
	s := m.edit(id)
	if s.shown.Value = v; m.overrides(id) {
		s.shown.Value = s.forced
	}
	if m.layout.tags[id].Kind == MemoryTag {
		s.shown.Quality = Good
		return
	}
	s.wanted = v
	m.ops = append(m.ops, op{tag: id, value: v, request: request, fence: m.fence})
}

func (m *image) command(id ID, arg Value, request int) {
	m.ops = append(m.ops, op{tag: id, value: arg, request: request})
	m.fence = len(m.ops)
}

// begin empties the output of the cycle before.
func (m *image) begin(requests int) {
	for _, id := range m.out.Changed {
		m.isChanged[id] = false
	}
	m.out = Output{m.out.Writes[:0], m.out.Changed[:0], m.out.Events[:0], m.out.Replies[:0], m.out.Rows[:0]}
	for range requests {
		m.out.Replies = append(m.out.Replies, Reply{})
	}
}
