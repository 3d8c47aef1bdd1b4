package scan

// FaultKey is the key of the alarm of a faulted program. A program's own alarms have their id or their message as the key.
const FaultKey = "\x00fault"

// faultAlarm raises the alarm for a program's fault, or clears it if there is none.
func faultAlarm(t *task) *Event {
	if t.fault == nil {
		return &Event{Kind: AlarmCleared, Source: t.Name, Key: FaultKey}
	}
	return &Event{Kind: AlarmRaised, Source: t.Name, Key: FaultKey, Severity: High, Message: "the program has faulted: " + t.fault.Error()}
}

func (e *Engine) fail(t *task, err error) {
	t.state, t.paused, t.fault = Failed, false, err
	e.event(Event{Kind: Faulted, Source: t.Name, Message: err.Error(), Alarm: faultAlarm(t)})
	e.showRunning(t, false)
	e.makeSafeAfter(t)
}

// endFault lets a faulted program run again.
func (e *Engine) endFault(t *task, how, who string) {
	t.state, t.fault = Waiting, nil
	e.event(Event{Kind: ModeChanged, Source: t.Name, Message: how, Who: who, Alarm: faultAlarm(t)})
}

// meetEdit is for a faulted program whose source a reload changes.
func (e *Engine) meetEdit(t *task) {
	if t.Relocate == nil {
		e.effects.Restarted = append(e.effects.Restarted, t.Name)
		e.endFault(t, "restarted by a reload, which ends its fault", "")
		return
	}
	t.fault = t.Relocate(t.fault)
	e.effects.StillFaulted = append(e.effects.StillFaulted, t.Name)
	e.event(Event{Kind: ModeChanged, Source: t.Name, Message: "stays faulted, since its code has not changed", Alarm: faultAlarm(t)})
	e.corrected("an edit of comments or layout restarted a faulted program")
}

// dropFault clears the alarm of a program that a reload removes. It leaves the task as it is,
// since the reload may yet be refused.
func (e *Engine) dropFault(t *task) {
	if t.state == Failed {
		cleared := &Event{Kind: AlarmCleared, Source: t.Name, Key: FaultKey}
		e.event(Event{Kind: ModeChanged, Source: t.Name, Message: "removed by a reload, which ends its fault", Alarm: cleared})
	}
}
