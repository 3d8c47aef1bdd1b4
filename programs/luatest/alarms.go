package luatest

import (
	"slices"

	"takt/programs/internal/lua"
	"takt/scan"
)

// An alarmList plays the journal.
type alarmList struct {
	active         []scan.Event // oldest first
	unacknowledged map[scan.AlarmKey]scan.Event
}

// note takes an event of any kind. It reports whether that only gives an active alarm another message.
func (l *alarmList) note(e scan.Event) (reworded bool) {
	if e.Alarm != nil {
		l.note(*e.Alarm)
	}
	i := slices.IndexFunc(l.active, func(a scan.Event) bool { return a.AlarmKey() == e.AlarmKey() })
	switch {
	case e.Kind == scan.AlarmCleared && i >= 0:
		l.active = slices.Delete(l.active, i, i+1)
	case e.Kind == scan.AlarmRaised && i >= 0:
		if _, waits := l.unacknowledged[e.AlarmKey()]; waits || e.Severity > l.active[i].Severity {
			l.unacknowledged[e.AlarmKey()] = e
		}
		reworded, l.active[i] = e.Severity == l.active[i].Severity, e
	case e.Kind == scan.AlarmRaised:
		l.active, l.unacknowledged[e.AlarmKey()] = append(l.active, e), e
	}
	return reworded
}

func (l *alarmList) counts() scan.AlarmCounts {
	return scan.AlarmCounts{Active: len(l.active), Unacknowledged: len(l.unacknowledged)}
}

// alarms returns the messages of all, or of those with one severity.
func (s *script) alarms(vm *lua.VM) int {
	wanted := func(scan.Severity) bool { return true }
	if vm.Count() > 0 {
		only, ok := scan.ParseSeverity(vm.StringArg(1))
		if !ok {
			vm.ArgErrorf(1, `"low", "medium" or "high" expected`)
		}
		wanted = func(s scan.Severity) bool { return s == only }
	}
	var messages []string
	for _, a := range s.rig.alarms.active {
		if a.Key != scan.FaultKey && wanted(a.Severity) {
			messages = append(messages, a.Message)
		}
	}
	return vm.Push(s.list(messages))
}

// acknowledge is for all alarms, or for those with an id or a message. It runs one cycle.
func (s *script) acknowledge(vm *lua.VM) int {
	s.mayStep()
	waiting := s.rig.alarms.unacknowledged
	if vm.Count() == 0 {
		clear(waiting)
		return s.repeat(1)
	}
	name, before := vm.StringArg(1), len(waiting)
	for key, a := range waiting {
		if a.Key == name || a.Message == name {
			delete(waiting, key)
		}
	}
	if len(waiting) == before {
		vm.Errorf("no alarm with the id or the message %q waits to be acknowledged", name)
	}
	return s.repeat(1)
}
