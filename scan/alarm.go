package scan

import (
	"cmp"
	"fmt"
	"slices"
)

// Severity says how urgent an alarm is.
type Severity int8

// The severities. An alarm that names none is Medium.
const (
	Low Severity = iota - 1
	Medium
	High
)

var severities = []string{"low", "medium", "high"}

func (s Severity) String() string { return severities[s-Low] }

// ParseSeverity is the reverse of String. Any other word gives Medium, and is not ok.
func ParseSeverity(word string) (s Severity, ok bool) {
	if i := slices.Index(severities, word); i >= 0 {
		return Low + Severity(i), true
	}
	return Medium, false
}

// MarshalText implements encoding.TextMarshaler.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *Severity) UnmarshalText(text []byte) error {
	var ok bool
	if *s, ok = ParseSeverity(string(text)); !ok {
		return fmt.Errorf("%q is not a severity", text)
	}
	return nil
}

// An Alarm is one that a program keeps active. Recordings hold it, so a field is never renamed.
type Alarm struct {
	Message  string
	ID       string // if it has one, it stays the same alarm when its message changes
	Severity Severity
}

func (a Alarm) key() string { return cmp.Or(a.ID, a.Message) }

func (a Alarm) is(other Alarm) bool { return a.key() == other.key() }

func (a Alarm) event(kind EventKind, source string) Event {
	return Event{Kind: kind, Source: source, Key: a.key(), Message: a.Message, Severity: a.Severity, AlarmID: a.ID}
}

// Alarm is Raise for an alarm that has only a message.
func (c *Cycle) Alarm(message string) { c.Raise(Alarm{Message: message}) }

// Raise keeps an alarm active. It clears after the first scan that does not raise it.
// If a scan raises the same alarm twice, the more severe one counts.
func (c *Cycle) Raise(a Alarm) {
	switch i := slices.IndexFunc(c.alarms, a.is); {
	case i < 0 && len(c.alarms) < maxAlarms:
		c.alarms = append(c.alarms, a)
	case i >= 0 && a.Severity > c.alarms[i].Severity:
		c.alarms[i] = a
	}
}

// setAlarms reports what has changed. An alarm with a new message or severity is raised again, and is not cleared.
func (e *Engine) setAlarms(t *task, active []Alarm) {
	if slices.Equal(t.alarms, active) {
		return
	}
	for _, a := range t.alarms {
		if !slices.ContainsFunc(active, a.is) {
			e.event(a.event(AlarmCleared, t.Name))
		}
	}
	for _, a := range active {
		if !slices.Contains(t.alarms, a) {
			e.event(a.event(AlarmRaised, t.Name))
		}
	}
	t.alarms = append(t.alarms[:0], active...)
}

// AlarmCounts are those of the whole controller: its programs, its devices and its own services.
type AlarmCounts struct {
	Active         int
	Unacknowledged int // also those that have cleared since
}

// An AlarmKey tells an alarm from all others.
type AlarmKey struct{ Source, Key string }

// AlarmKey names the alarm that the event raises or clears.
func (e *Event) AlarmKey() AlarmKey { return AlarmKey{e.Source, e.Key} }

// RaisedAlarms is the alarms that a series of events has left active.
type RaisedAlarms map[AlarmKey]bool

// Follow takes the next event, of any kind.
func (r RaisedAlarms) Follow(e *Event) {
	for ; e != nil; e = e.Alarm {
		switch e.Kind {
		case AlarmRaised:
			r[e.AlarmKey()] = true
		case AlarmCleared:
			delete(r, e.AlarmKey())
		default:
		}
	}
}
