package scan

// wantSetting assigns a setting for a program or the project.
// A value out of range raises an alarm, and the one before stays in force.
func (m *image) wantSetting(id ID, v Value) {
	t, s := m.layout.Tag(id), &m.slots[id]
	switch {
	case v == s.refused:
	case t.clamp(v) != v:
		m.edit(id).refused = v
		m.checkAlarm = append(m.checkAlarm, id)
	default:
		if s.refused.IsSet() {
			m.edit(id).refused = Value{}
			m.checkAlarm = append(m.checkAlarm, id)
		}
		if !s.kept {
			s = m.edit(id)
			s.kept, s.wanted, s.sent = true, Value{}, Value{} // so that the driver hears of it
		}
		if v != s.wanted {
			m.assign(id, v, 0)
		}
	}
}

// reportRefusals raises and clears the alarms of settings, as they stand at the end of the cycle.
func (m *image) reportRefusals() {
	for _, id := range m.checkAlarm {
		if !m.layout.Has(id) {
			continue
		}
		t, s := m.layout.Tag(id), &m.slots[id]
		e := Event{Kind: AlarmCleared, Source: t.Name, Key: "range"}
		if s.refused.IsSet() {
			e.Kind, e.Message = AlarmRaised, t.CheckRange(s.refused).Error()+"; it was not sent"
		}
		if s.alarmed != s.refused.IsSet() {
			s.alarmed = !s.alarmed
			m.event(e)
		}
	}
	m.checkAlarm = m.checkAlarm[:0]
}

// stopKeeping leaves a setting to the device and its keypad.
func (m *image) stopKeeping(id ID) {
	s := m.edit(id)
	s.refused, s.kept = Value{}, false
	m.checkAlarm = append(m.checkAlarm, id)
	if s.wanted.IsSet() {
		m.assign(id, Value{}, 0)
		m.show(id) // or this cycle's programs would read no value
	}
}
