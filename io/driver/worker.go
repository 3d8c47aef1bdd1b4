package driver

import (
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// A worker runs the exchanges of the devices that share a link, one at a time.
type worker struct {
	name     string // of its first device, for its own alarm
	link     Link
	units    []*unit
	observer Observer
	bell     bell
	errands  chan func()
	cycles   *atomic.Uint64 // of the scan
	ended    chan struct{}
	err      error // of its end
	schedule

	panicked  alarm
	isOpen    bool
	reopenAt  time.Time
	lentUntil <-chan struct{} // nil unless a tool has the link
}

const reopenPause = 500 * time.Millisecond

func (w *worker) wakeUp() { w.bell.Ring() }

// live is the worker's goroutine.
func (w *worker) live(stop <-chan struct{}) {
	w.run(stop)
	w.end()
}

func (w *worker) end() {
	defer close(w.ended)
	if w.err = w.leave(); len(w.units) == 0 {
		w.panicked.set(w.observer, w.name, "panic", "")
	}
}

// run works until it has no device left, or until stop is closed and the worker is woken.
func (w *worker) run(stop <-chan struct{}) {
	for len(w.units) > 0 {
		for w.lentUntil != nil {
			w.rest()
		}
		select {
		case <-stop:
			return
		default:
		}
		if idleUntil := w.guardedStep(); !idleUntil.IsZero() {
			w.bell.SleepUntil(idleUntil)
		}
	}
}

// guardedStep keeps a bug in one device's code from taking the controller down.
func (w *worker) guardedStep() (idleUntil time.Time) {
	defer wire.Catch(w.survive)
	return w.step()
}

// survive begins anew, as after a failure of the link.
func (w *worker) survive(bug wire.Bug) {
	w.report(bug)
	if w.isOpen {
		w.isOpen = false
		defer wire.Catch(w.report)
		defer w.link.Close()
	}
	w.lose(bug)
}

func (w *worker) report(bug wire.Bug) {
	w.observer.Event(scan.Event{Kind: scan.Error, Source: w.name, Message: fmt.Sprintf("%v\n%s", bug.Value, bug.Stack)})
	w.panicked.clearAt = time.Now().Add(time.Minute)
	w.panicked.set(w.observer, w.name, "panic", fmt.Sprintf("the driver of this bus failed, and was restarted: %v; please report this, with the log", bug.Value))
}

// step does one thing, or returns when there will be something to do.
func (w *worker) step() time.Time {
	now := time.Now()
	w.welcome()
	for _, u := range w.units {
		if u.checkAlive(now); !u.held.Load() {
			u.collect(now)
			u.tend(now)
		}
	}
	if now.After(w.panicked.clearAt) {
		w.panicked.set(w.observer, w.name, "panic", "")
	}
	if w.isOpen {
		return w.next(now)
	}
	if len(w.errands) > 0 {
		(<-w.errands)()
		return time.Time{}
	}
	if now.Before(w.reopenAt) {
		return w.reopenAt
	}
	w.open()
	return time.Time{}
}

func (w *worker) open() {
	if err := w.link.Open(); err != nil {
		w.lose(err)
		return
	}
	w.isOpen, w.deadAt = true, time.Time{}
	for _, u := range w.units {
		u.nextTry = time.Time{}
	}
}

// checkLink closes the link if the error says that it has failed.
func (w *worker) checkLink(err error) {
	if bug, ok := errors.AsType[wire.Bug](err); ok {
		w.report(bug)
	}
	if w.isOpen && errors.As(err, new(wire.LinkError)) {
		w.link.Close()
		w.lose(err)
	}
}

func (w *worker) lose(err error) {
	w.isOpen, w.reopenAt = false, time.Now().Add(reopenPause)
	for _, u := range w.units {
		u.goOffline(err)
	}
}
