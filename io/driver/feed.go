package driver

import (
	"time"

	"takt/scan"
)

// A Pusher is a Device that also sends values unasked. A Polled read is put off for as long as
// its points keep arriving, and takes over by itself when they do not.
type Pusher interface {
	Attach(Feed)
	// Start makes the device send. It is called at each connection, once the settings are in place.
	Start() error
}

// A Feed takes what a device says unasked. Any goroutine may call it, and it does not allocate.
type Feed struct{ u *unit }

// Push puts a batch in. The reads of the fresh points need not run for the time given.
func (f Feed) Push(b *Batch, fresh []int, within time.Duration) {
	in, now := &f.u.inbox, time.Now()
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, point := range fresh {
		g := in.groupOf[point]
		g.pushedAt, g.promised = now, now.Add(min(within, in.lifetime/2))
		in.renew(g, now)
		in.aliveUntil = g.freshUntil
	}
	in.store(b, now)
}

// Poll says that the device will send nothing for a while.
func (f Feed) Poll() {
	in := &f.u.inbox
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, g := range in.groups {
		g.promised = time.Time{}
	}
}

// Lost makes the values stale at once, and the worker connect anew.
func (f Feed) Lost(why error) {
	in := &f.u.inbox
	in.mu.Lock()
	in.lost = why
	in.change(false)
	in.mu.Unlock()
	f.u.worker.wakeUp()
}

// Lifetime returns how long a value stays good.
func (f Feed) Lifetime() time.Duration {
	f.u.inbox.mu.Lock()
	defer f.u.inbox.mu.Unlock()
	return f.u.inbox.lifetime
}

// Event reports on behalf of the device.
func (f Feed) Event(kind scan.EventKind, key, message string) {
	f.u.event(scan.Event{Kind: kind, Source: f.u.Name, Key: key, Message: message})
}

// Leaving reports whether the safe values are being sent on the way out. It is for Device.Write,
// which until then may send an output without waiting for a confirmation.
func (f Feed) Leaving() bool { return f.u.leaving }

// Newest fills in, by point, the values that the scan wants for outputs. All are from one cycle, whatever
// the worker is doing. With it a device can send them by itself. An output that was never assigned has no value.
func (f Feed) Newest(points []int, values []scan.Value) {
	m := &f.u.mailbox
	m.mu.Lock()
	defer m.mu.Unlock()
	if f.u.held.Load() {
		return
	}
	for _, point := range points {
		if values[point] = m.newest[point].Value; m.barred[point] {
			values[point] = scan.Value{}
		}
	}
}
