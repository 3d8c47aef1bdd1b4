package scan

// An op is an assignment or a command, on its way to the cycle's output.
type op struct {
	tag     ID
	value   Value
	request int // 1 + the index of the request that caused it, or 0
	fence   int // 1 + the index of the last command before it, or 0
	safe    bool
	next    int // index of the tag's next op, or 0
}

// flush turns the cycle's ops into writes. Of several values for one tag only the last goes out,
// except that a setting is written before a command that follows it.
func (m *image) flush() {
	for i, o := range m.ops {
		s := &m.slots[o.tag]
		if last := int(s.lastOp); last < i && m.ops[last].tag == o.tag {
			m.ops[last].next = i
		}
		s.lastOp = int32(i)
	}
	for i, o := range m.ops {
		switch kind := m.layout.tags[o.tag].Kind; {
		case !m.layout.Has(o.tag):
			if o.request != 0 {
				m.out.Replies[o.request-1].Err = errRemoved
			}
		case kind == CommandTag:
			m.write(o, false)
		case o.next == 0 || kind == SettingTag && m.ops[o.next].fence > i:
			m.flushAssignment(o)
		}
	}
	m.pages.noteChanges(m.out.Changed)
	m.ops, m.journal, m.saved, m.fence = m.ops[:0], m.journal[:0], m.saved[:0], 0
}

func (m *image) flushAssignment(o op) {
	s := &m.slots[o.tag]
	if m.overrides(o.tag) {
		o.value, o.safe = s.forced, false
	}
	switch isOutput := m.layout.tags[o.tag].Kind == OutputTag; {
	case isOutput && !o.value.IsSet(): // it holds, and nothing has assigned it
	case o.value != s.sent || o.request != 0: // an operator may be undoing a change at the keypad
		s.sent = o.value
		s.pending = m.write(o, s.kept || isOutput)
	}
	m.show(o.tag)
}

func (m *image) write(o op, keep bool) uint64 {
	m.seq++
	m.out.Writes = append(m.out.Writes, Write{o.tag, o.value, m.seq, keep, o.safe})
	if o.request != 0 {
		m.out.Replies[o.request-1].Seq = m.seq
	}
	return m.seq
}
