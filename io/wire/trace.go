package wire

import (
	"sync"
	"sync/atomic"
	"time"
)

// A Frame is one line of a trace.
type Frame struct {
	Time      time.Time `json:"time"`
	Device    string    `json:"device,omitempty"`
	Direction string    `json:"direction"` // "tx", "rx", or "!" for what was wrong or missing
	Data      string    `json:"data,omitempty"`
	Meaning   string    `json:"meaning"`
	Skipped   int       `json:"skipped,omitempty"` // frames before it that the listener was too slow for
}

// A Trace passes a bus's frames to whoever listens. The zero value is ready.
type Trace struct {
	// Source, if set, brings each listener the frames of a trace that is elsewhere.
	Source func(pass func(Frame)) (stop func())

	on        atomic.Bool
	mu        sync.Mutex
	listeners map[chan Frame]int // frames skipped
}

// On reports whether anyone listens, so that frames are decoded only then.
func (t *Trace) On() bool { return t.on.Load() }

// Add passes a frame on. It never waits for a listener.
func (t *Trace) Add(f Frame) {
	f.Time = time.Now()
	t.mu.Lock()
	defer t.mu.Unlock()
	for listener, skipped := range t.listeners {
		t.listeners[listener] = offer(listener, f, skipped)
	}
}

// offer returns how many frames have been skipped since the last one that the listener got.
func offer(listener chan<- Frame, f Frame, skipped int) int {
	f.Skipped += skipped
	select {
	case listener <- f:
		return 0
	default:
		return f.Skipped + 1
	}
}

// Listen returns the frames from now until stop is called.
func (t *Trace) Listen() (frames <-chan Frame, stop func()) {
	listener := make(chan Frame, 1024)
	if skipped := 0; t.Source != nil {
		return listener, t.Source(func(f Frame) { skipped = offer(listener, f, skipped) })
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.listeners == nil {
		t.listeners = map[chan Frame]int{}
	}
	t.listeners[listener] = 0
	t.on.Store(true)
	return listener, func() {
		t.mu.Lock()
		defer t.mu.Unlock()
		delete(t.listeners, listener)
		t.on.Store(len(t.listeners) > 0)
	}
}

// A Monitor is what can be observed of a bus.
type Monitor struct {
	Counters Counters
	Trace    Trace
}
