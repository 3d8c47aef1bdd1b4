package journal

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"time"

	"takt/scan"
)

const (
	maxAlarms     = 10_000
	maxPastAlarms = 200
)

// An Alarm is something that is wrong, or was until lately.
type Alarm struct {
	ID           int           `json:"id"`
	Source       string        `json:"source"`
	Message      string        `json:"message"`
	Since        time.Time     `json:"since"`
	Acknowledged bool          `json:"acknowledged"`
	Severity     scan.Severity `json:"severity"`
	AlarmID      string        `json:"alarm_id,omitempty"` // the id that the program has given it
	key          string
}

// describe fills in what an event that clears or acknowledges the alarm may lack.
func (a Alarm) describe(e scan.Event) scan.Event {
	e.Source, e.Message, e.Severity, e.AlarmID = a.Source, a.Message, a.Severity, a.AlarmID
	return e
}

// update is for an active alarm that is raised again. The message of one with an id may hold a measurement,
// so a change of that is no news. One that becomes more severe must be acknowledged again.
func (a *Alarm) update(e scan.Event) (news bool) {
	news = e.Severity != a.Severity || e.Message != a.Message && e.AlarmID == ""
	a.Acknowledged = a.Acknowledged && e.Severity <= a.Severity
	a.Message, a.Severity, a.AlarmID = e.Message, e.Severity, e.AlarmID
	return news
}

// IsFault reports whether the alarm is that of a faulted program.
func (a Alarm) IsFault() bool { return a.key == scan.FaultKey }

// Is reports whether the alarm is the one that an event with this source and key has raised.
func (a Alarm) Is(source, key string) bool { return a.Source == source && a.key == key }

type alarms struct {
	active []Alarm
	past   []Alarm // cleared before anyone acknowledged them, each cause once
	lastID int

	changed chan struct{} // nil unless somebody waits for other counts
}

func (a *alarms) signal() {
	if a.changed != nil {
		close(a.changed)
		a.changed = nil
	}
}

// note completes an event that raises or clears an alarm, and reports whether it is news.
func (a *alarms) note(e scan.Event, now time.Time) (_ scan.Event, news bool) {
	same := func(other Alarm) bool { return other.Source == e.Source && other.key == e.Key }
	i := slices.IndexFunc(a.active, same)
	switch {
	case i >= 0 && e.Kind == scan.AlarmCleared:
		cleared := a.active[i]
		if a.active = slices.Delete(a.active, i, i+1); !cleared.Acknowledged {
			a.past = append(a.past[max(len(a.past)+1-maxPastAlarms, 0):], cleared)
		}
		return cleared.describe(e), true
	case i >= 0:
		return e, a.active[i].update(e)
	case e.Kind == scan.AlarmRaised && len(a.active) < maxAlarms:
		a.lastID++
		a.active = append(a.active, Alarm{ID: a.lastID, Source: e.Source, Message: e.Message, Since: now, Severity: e.Severity, AlarmID: e.AlarmID, key: e.Key})
		a.past = slices.DeleteFunc(a.past, same)
	}
	return e, e.Kind == scan.AlarmRaised
}

// Alarms returns the active alarms, oldest first.
func (j *Journal) Alarms() []Alarm {
	j.mu.Lock()
	defer j.mu.Unlock()
	return append([]Alarm{}, j.alarms.active...)
}

// PastAlarms returns those that cleared before anyone acknowledged them.
func (j *Journal) PastAlarms() []Alarm {
	j.mu.Lock()
	defer j.mu.Unlock()
	return append([]Alarm{}, j.alarms.past...)
}

// AlarmCounts also returns a channel that is closed when they may have changed.
func (j *Journal) AlarmCounts() (_ scan.AlarmCounts, changed <-chan struct{}) {
	j.mu.Lock()
	defer j.mu.Unlock()
	counts := scan.AlarmCounts{Active: len(j.alarms.active), Unacknowledged: len(j.alarms.past)}
	for _, a := range j.alarms.active {
		if !a.Acknowledged {
			counts.Unacknowledged++
		}
	}
	if j.alarms.changed == nil {
		j.alarms.changed = make(chan struct{})
	}
	return counts, j.alarms.changed
}

// Acknowledge notes that someone has seen an alarm, or all for 0.
func (j *Journal) Acknowledge(id int, who string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	found := id == 0
	for _, list := range [][]Alarm{j.alarms.active, j.alarms.past} {
		for i := range list {
			a := &list[i]
			if found = found || a.ID == id; (id == 0 || a.ID == id) && !a.Acknowledged {
				a.Acknowledged = true
				j.record(a.describe(scan.Event{Kind: scan.Acknowledged, Who: who}), time.Now())
			}
		}
	}
	j.alarms.past = slices.DeleteFunc(j.alarms.past, func(a Alarm) bool { return a.Acknowledged })
	j.alarms.active = slices.DeleteFunc(j.alarms.active, func(a Alarm) bool {
		ends := a.Acknowledged && strings.HasPrefix(a.key, untilAcknowledged)
		if ends {
			j.record(a.describe(scan.Event{Kind: scan.AlarmCleared, Key: a.key}), time.Now())
		}
		return ends
	})
	if j.alarms.signal(); !found {
		return fmt.Errorf("there is no alarm %d; takt status lists them", id)
	}
	return nil
}

const untilAcknowledged = "until acknowledged: "

// RaiseUntilAcknowledged is for a danger whose end only a person can see.
func (j *Journal) RaiseUntilAcknowledged(source, message string) {
	j.Event(scan.Event{Kind: scan.AlarmRaised, Source: source, Key: untilAcknowledged + message, Message: message, Severity: scan.High})
}

// Trouble keeps an alarm active while a recurring job fails.
func (j *Journal) Trouble(source, what string, err error) {
	if err != nil {
		j.Event(scan.Event{Kind: scan.AlarmRaised, Source: source, Key: what, Message: what + ": " + cause(err).Error()})
	} else {
		j.Event(scan.Event{Kind: scan.AlarmCleared, Source: source, Key: what})
	}
}

// cause leaves out the name of a temporary file, which would make news of every attempt.
func cause(err error) error {
	if errno, ok := errors.AsType[syscall.Errno](err); ok {
		return errno
	}
	return err
}
