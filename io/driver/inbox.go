package driver

import (
	"sync"
	"time"

	"takt/scan"
)

// An inbox holds one device's values on their way to the scan. Values go stale here, when the scan
// collects them, so that it happens on time even if the worker is stuck.
type inbox struct {
	mu      sync.Mutex
	ids     []scan.ID
	online  scan.ID
	latest  []scan.Sample
	settled []uint64
	dirty   []int
	isDirty []bool

	live, wasLive bool  // values count only while the device is online
	lost          error // the device's own word of a loss, until the worker has seen it
	toldOnline    scan.Value
	lifetime      time.Duration // of a value, and of a sign of life
	aliveUntil    time.Time
	groups        []*group // by read
	groupOf       []*group // by point
	nextExpiry    time.Time

	withheld  []bool // by point, those that a predecessor still gives; nil without one
	succeeded bool   // another inbox has taken its place
}

// A group is the points of a read. If that is polled, they go stale together.
type group struct {
	points     []int
	polled     bool
	expired    bool
	readAt     time.Time
	freshUntil time.Time
	pushedAt   time.Time
	promised   time.Time // when the device should have sent them again
}

// lockBriefly is how the scan takes a lock. The holder is within a few instructions of letting go,
// unless the kernel has paused it, and then the scan goes on without.
func lockBriefly(mu *sync.Mutex) bool {
	for range 1000 {
		if mu.TryLock() {
			return true
		}
	}
	return false
}

func (in *inbox) touch(point int) {
	if !in.isDirty[point] {
		in.isDirty[point], in.dirty = true, append(in.dirty, point)
	}
}

func (in *inbox) set(point int, s scan.Sample) {
	if in.latest[point] != s {
		in.latest[point] = s
		in.touch(point)
	}
}

// store leaves out what has expired: a value that only follows from another is no fresher for it.
// Nor does it replace one that the device has sent since the batch was begun.
func (in *inbox) store(b *Batch, began time.Time) {
	for _, e := range b.entries {
		if g := in.groupOf[e.point]; g == nil || !g.expired && (e.Quality != scan.Good || !g.pushedAt.After(began)) {
			in.set(e.point, e.Sample)
		}
	}
}

func (in *inbox) put(b *Batch, began time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.store(b, began)
}

func (in *inbox) renew(g *group, now time.Time) {
	if g.readAt, g.freshUntil, g.expired = now, now.Add(in.lifetime), false; g.freshUntil.Before(in.nextExpiry) {
		in.nextExpiry = g.freshUntil
	}
}

// refresh puts a polled read's values in, unless the device has sent newer ones since it began.
func (in *inbox) refresh(read int, b *Batch, began time.Time) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if g := in.groups[read]; !g.pushedAt.After(began) {
		in.renew(g, time.Now())
		in.store(b, began)
	}
}

func (in *inbox) promised(read int) time.Time {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.groups[read].promised
}

func (in *inbox) pushedAt(read int) time.Time {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.groups[read].pushedAt
}

func (in *inbox) setLifetime(d time.Duration) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.lifetime, in.nextExpiry = d, time.Time{}
}

func (in *inbox) get(point int) scan.Sample {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.latest[point]
}

func (in *inbox) settle(point int, seq uint64) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.settled[point] = max(in.settled[point], seq)
	in.touch(point)
}

// keepAlive records that the device has answered.
func (in *inbox) keepAlive() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.aliveUntil = time.Now().Add(in.lifetime)
}

// goLive shows the scan all that was read while connecting. It reports whether it could.
func (in *inbox) goLive() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	now := time.Now()
	for _, g := range in.groups {
		in.renew(g, g.readAt) // for the lifetime that holds from now on
	}
	in.aliveUntil = now.Add(in.lifetime)
	in.change(in.lost == nil)
	return in.live
}

func (in *inbox) goDead() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.change(false)
}

func (in *inbox) change(live bool) {
	if live == in.live {
		return
	}
	in.live, in.wasLive, in.nextExpiry = live, true, time.Time{}
	for point := range in.latest {
		in.touch(point)
	}
}

// state tells whether the device still counts as online, and once, why it has said that it is not.
func (in *inbox) state(now time.Time) (live bool, lost error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.expire(now)
	lost, in.lost = in.lost, nil
	return in.live, lost
}

func (in *inbox) expire(now time.Time) {
	if !in.live || now.Before(in.nextExpiry) {
		return
	}
	if in.nextExpiry = in.aliveUntil; !now.Before(in.aliveUntil) {
		in.change(false)
	}
	for _, g := range in.groups {
		switch {
		case !g.polled || g.expired:
		case !now.Before(g.freshUntil):
			g.expired = true
			for _, point := range g.points {
				in.set(point, scan.Sample{Quality: scan.Stale})
			}
		case g.freshUntil.Before(in.nextExpiry):
			in.nextExpiry = g.freshUntil
		}
	}
}

// collect is the scan's side. It appends what has changed since the last time.
func (in *inbox) collect(now time.Time, updates []scan.Update) []scan.Update {
	if !lockBriefly(&in.mu) {
		return updates
	}
	defer in.mu.Unlock()
	if in.succeeded {
		return updates
	}
	in.expire(now)
	if online := scan.BoolValue(in.live); online != in.toldOnline && in.withheld == nil {
		in.toldOnline = online
		updates = append(updates, scan.Update{Tag: in.online, Sample: scan.Sample{Value: online, Quality: scan.Good}})
	}
	for _, point := range in.dirty {
		u := scan.Update{Tag: in.ids[point], Settled: in.settled[point]}
		if in.live {
			u.Sample = in.latest[point]
		} else if in.wasLive && in.latest[point].Quality != scan.None {
			u.Quality = scan.Stale
		}
		if in.isDirty[point] = false; in.withheld == nil || !in.withheld[point] {
			updates = append(updates, u)
		}
	}
	in.dirty = in.dirty[:0]
	return updates
}
