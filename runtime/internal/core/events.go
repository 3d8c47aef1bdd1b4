package core

import (
	"context"
	"fmt"
	"sync"
	"time"

	"takt/runtime/internal/link"
	"takt/scan"
)

// backlog is how many events may wait for a stalled shell. Beyond it, only each alarm's latest state is kept.
const backlog = 10_000

// events carries those of the scan and the drivers to the shell, and makes neither wait for it.
type events struct {
	mu      sync.Mutex
	waiting []Event
	raised  scan.RaisedAlarms           // as the shell will have them, after all that waits in order
	alarms  map[scan.AlarmKey]lateAlarm // beyond the backlog
	dropped int
	wake    chan struct{}
	sending chan struct{} // a lock, which keeps them in order

	held []Event // the scan's own, while another has the lock
}

type lateAlarm struct {
	Event
	isNew bool // the shell does not have it
}

func newEvents() *events {
	return &events{raised: scan.RaisedAlarms{}, alarms: map[scan.AlarmKey]lateAlarm{}, wake: make(chan struct{}, 1), sending: make(chan struct{}, 1)}
}

// Event implements driver.Observer.
func (q *events) Event(e scan.Event) { q.add(e) }

func (q *events) add(all ...scan.Event) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for _, e := range all {
		q.put(Event{e, time.Now()})
	}
}

// fromScan is called after every cycle.
func (q *events) fromScan(all []scan.Event, now time.Time) {
	for _, e := range all {
		q.held = append(q.held, Event{e, now})
	}
	if len(q.held) > 0 && q.mu.TryLock() {
		defer q.mu.Unlock()
		q.putHeld()
	}
}

func (q *events) putHeld() {
	for _, e := range q.held {
		q.put(e)
	}
	clear(q.held)
	q.held = q.held[:0]
}

func (q *events) put(e Event) {
	switch isLog := e.Kind <= scan.Error; {
	case len(q.waiting) < backlog/2 || !isLog && len(q.waiting) < backlog:
		q.waiting = append(q.waiting, e)
		q.raised.Follow(&e.Event)
	case e.Kind == scan.AlarmRaised || e.Kind == scan.AlarmCleared:
		q.putAlarm(e)
	default:
		if q.dropped++; e.Alarm != nil {
			q.putAlarm(Event{*e.Alarm, e.Time})
		}
	}
	select {
	case q.wake <- struct{}{}:
	default:
	}
}

// putAlarm is bounded even for alarms whose text keeps changing, since one that comes and goes leaves nothing.
func (q *events) putAlarm(e Event) {
	key := e.AlarmKey()
	late, known := q.alarms[key]
	if known {
		q.dropped++
	} else {
		late.isNew = e.Kind == scan.AlarmRaised && !q.raised[key]
	}
	if late.Event = e; e.Kind == scan.AlarmCleared && late.isNew {
		delete(q.alarms, key)
	} else {
		q.alarms[key] = late
	}
}

func (q *events) take() []Event {
	q.mu.Lock()
	defer q.mu.Unlock()
	all := q.waiting
	for _, late := range q.alarms {
		all = append(all, late.Event)
		q.raised.Follow(&late.Event.Event)
	}
	if q.dropped > 0 {
		message := fmt.Sprintf("%d log lines and events were dropped, since they came faster than the shell took them", q.dropped)
		all = append(all, Event{scan.Event{Kind: scan.Warning, Source: "log", Message: message}, time.Now()})
	}
	q.waiting, q.dropped = nil, 0
	clear(q.alarms)
	return all
}

// deliver ends with the link.
func (q *events) deliver(shell *link.Peer) {
	for {
		select {
		case <-q.wake:
			q.send(context.Background(), shell)
		case <-shell.Closed():
			return
		}
	}
}

// send returns when the journal has all events so far, except for those that the scan still holds.
func (q *events) send(ctx context.Context, shell *link.Peer) {
	select {
	case q.sending <- struct{}{}:
		defer func() { <-q.sending }()
	case <-ctx.Done():
		return
	}
	if all := q.take(); len(all) > 0 {
		_ = shell.Tell(ctx, Events{all}) // with no shell, there is no log
	}
}

// flush is for the scan's goroutine, after its last cycle.
func (q *events) flush(shell *link.Peer) {
	q.mu.Lock()
	q.putHeld()
	q.mu.Unlock()
	q.send(context.Background(), shell)
}
