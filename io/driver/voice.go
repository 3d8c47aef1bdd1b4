package driver

import (
	"sync"

	"takt/scan"
)

// A voice passes on what one unit has to say. It knows the unit's alarms, so that they can end with it,
// and it holds everything back while the reload that brings the unit may yet be refused.
type voice struct {
	Observer

	mu      sync.Mutex
	muted   bool
	waiting []scan.Event // other than alarms
	raised  map[alarmKey]scan.Event
}

type alarmKey struct{ source, key string }

// maxWaiting bounds the events that a muted voice keeps. They are the latest.
const maxWaiting = 8

// Event implements Observer.
func (v *voice) Event(e scan.Event) {
	v.mu.Lock()
	defer v.mu.Unlock()
	switch key := (alarmKey{e.Source, e.Key}); {
	case e.Kind == scan.AlarmRaised:
		v.raised[key] = e
	case e.Kind == scan.AlarmCleared:
		delete(v.raised, key)
	case v.muted:
		v.waiting = append(v.waiting[max(len(v.waiting)+1-maxWaiting, 0):], e)
	}
	if !v.muted {
		v.Observer.Event(e)
	}
}

// speakUp says all that was held back.
func (v *voice) speakUp() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, e := range v.waiting {
		v.Observer.Event(e)
	}
	for _, e := range v.raised {
		v.Observer.Event(e)
	}
	v.muted, v.waiting = false, nil
}

func (v *voice) forgetWaiting() {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.waiting = nil
}

// fallSilent clears the alarms, except those that stay. It returns these.
func (v *voice) fallSilent(stays func(alarmKey) bool) (left []scan.Event) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for key, e := range v.raised {
		if stays(key) {
			left = append(left, e)
		} else if !v.muted {
			v.Observer.Event(scan.Event{Kind: scan.AlarmCleared, Source: key.source, Key: key.key})
		}
	}
	clear(v.raised)
	v.muted = true
	return left
}

// continueFrom takes the place of another voice. Alarms that stay are neither cleared nor raised again.
func (v *voice) continueFrom(before *voice, stays func(alarmKey) bool) {
	left := before.fallSilent(stays)
	v.forgetWaiting() // people know already whether the device is online
	v.speakUp()
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, e := range left {
		v.raised[alarmKey{e.Source, e.Key}] = e
	}
}
