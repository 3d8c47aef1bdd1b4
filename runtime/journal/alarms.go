package journal

import (
	"errors"
	"fmt"
	"slices"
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
	ID           int       `json:"id"`
	Source       string    `json:"source"`
	Message      string    `json:"message"`
	Since        time.Time `json:"since"`
	Acknowledged bool      `json:"acknowledged"`
	key          string
}

// IsFault reports whether the alarm is that of a faulted program.
func (a Alarm) IsFault() bool { return a.key == scan.FaultKey }

// Is reports whether the alarm is the one that an event with this source and key has raised.
func (a Alarm) Is(source, key string) bool { return a.Source == source && a.key == key }

type alarms struct {
	active []Alarm
	past   []Alarm // cleared before anyone acknowledged them, each cause once
	lastID int
}

// note returns the alarm's message, which an event that clears it may lack, and whether it is news.
func (a *alarms) note(e scan.Event, now time.Time) (message string, news bool) {
	same := func(other Alarm) bool { return other.Source == e.Source && other.key == e.Key }
	i := slices.IndexFunc(a.active, same)
	switch {
	case i >= 0 && e.Kind == scan.AlarmCleared:
		cleared := a.active[i]
		if a.active = slices.Delete(a.active, i, i+1); !cleared.Acknowledged {
			a.past = append(a.past[max(len(a.past)+1-maxPastAlarms, 0):], cleared)
		}
		return cleared.Message, true
	case i >= 0:
		news, a.active[i].Message = a.active[i].Message != e.Message, e.Message
		return e.Message, news
	case e.Kind == scan.AlarmRaised && len(a.active) < maxAlarms:
		a.lastID++
		a.active = append(a.active, Alarm{ID: a.lastID, Source: e.Source, Message: e.Message, Since: now, key: e.Key})
		a.past = slices.DeleteFunc(a.past, same)
	}
	return e.Message, e.Kind == scan.AlarmRaised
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
				j.record(scan.Event{Kind: scan.Acknowledged, Source: a.Source, Message: a.Message, Who: who}, time.Now())
			}
		}
	}
	j.alarms.past = slices.DeleteFunc(j.alarms.past, func(a Alarm) bool { return a.Acknowledged })
	if !found {
		return fmt.Errorf("there is no alarm %d; takt status lists them", id)
	}
	return nil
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
