package driver

import (
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"takt/scan"
)

// A Successor is a Pusher that can go on with the connection of the Device before it. While its Feed
// is Succeeding, that Device still has the connection, and Connect and Start must leave it as it is.
type Successor interface {
	// TakeOver is the end of that. Unless the two are both connected, Connect follows.
	TakeOver(before Device, connected bool)
}

// Succeeding reports whether the device has yet to take over from another. It is for Attach, Connect and Start.
func (f Feed) Succeeding() bool { return f.u != nil && f.u.predecessor != nil }

// An arrival is the state of a unit that a reload brings.
type arrival struct {
	held     atomic.Bool // it gets no write, and tells nobody anything
	released atomic.Bool // the scan's word that this is to end
	dormant  bool        // it is not connected until then
	isNew    bool        // a reload has brought the device to its address, so no earlier run can have switched its outputs
	bequest  []*Leftover // that it takes on when it is released

	predecessor *unit // that serves the same device until then, or nil
	kept        []int // by the predecessor's point, the one with the same tag here, or gone
}

const gone = -1

// succeed finds the points that the two units have in common. The predecessor gives their values for now.
func (u *unit) succeed(before *unit) {
	points := map[scan.ID]int{}
	for point, id := range u.inbox.ids {
		points[id] = point
	}
	u.predecessor, u.inbox.withheld = before, make([]bool, len(u.Points))
	for _, id := range before.inbox.ids {
		point, stays := points[id]
		if stays {
			u.inbox.withheld[point] = true
		} else {
			point = gone
		}
		u.kept = append(u.kept, point)
	}
}

// welcome puts the units to work that the scan has released.
func (w *worker) welcome() {
	isDue := func(u *unit) bool { return u.held.Load() && u.released.Load() }
	for i := slices.IndexFunc(w.units, isDue); i >= 0; i = slices.IndexFunc(w.units, isDue) {
		if u := w.units[i]; u.predecessor != nil {
			u.takeOver(time.Now())
		} else {
			u.setLeftovers(u.bequest, time.Now())
			u.voice.speakUp()
			u.held.Store(false)
		}
	}
}

var errSucceeded = errors.New("it is being connected with its new tags")

// takeOver goes on where the predecessor stands, between two exchanges.
func (u *unit) takeOver(now time.Time) {
	before := u.predecessor
	before.checkAlive(now)
	u.checkAlive(now)
	connected := before.phase == online && u.phase == online
	u.takeGoals(before)
	u.mailbox.takeOver(&before.mailbox, u.kept)
	u.voice.continueFrom(&before.voice, u.inherits)
	u.dropping, u.lagging, u.stranded, u.reported, u.recall = before.dropping, before.lagging, before.stranded, before.reported, before.recall
	u.recallSeq.CompareAndSwap(0, before.recallSeq.Load())
	if !connected {
		u.beginOffline(before)
	}
	u.inbox.takeOver(&before.inbox, u.kept)
	u.haunted, u.isNew = before.haunted, before.isNew
	u.setLeftovers(u.bequest, now)
	u.predecessor = nil
	u.held.Store(false)
	if successor, ok := u.Device.(Successor); ok {
		successor.TakeOver(before.Device, connected)
	}
	if _, why := before.inbox.state(now); why != nil { // the device's word has just missed the new unit
		Feed{u}.Lost(why)
	}
	u.worker.forget(before)
}

func (u *unit) beginOffline(before *unit) {
	if u.phase, u.nextTry, u.setbacks = before.phase, before.nextTry, before.setbacks; u.phase == online {
		u.goOffline(errSucceeded)
		return
	}
	u.reported = *before.problem.Load() // which is no news
	u.goOffline(errors.New(u.reported))
	u.reported = before.reported
}

// inherits reports whether the state behind one of the predecessor's alarms is now this unit's.
// That is not so for reads, since the requests may be others.
func (u *unit) inherits(a alarmKey) bool {
	name, isTag := strings.CutPrefix(a.source, u.Name+".")
	point := slices.IndexFunc(u.Points, func(p Point) bool { return p.Name == name })
	return !isTag || a.key != "read" && point >= 0 && slices.Contains(u.kept, point)
}

func (u *unit) takeGoals(before *unit) {
	for was, point := range u.kept {
		if point == gone {
			continue
		}
		g, old := &u.goals[point], &before.goals[was]
		g.pursuit, old.pursuit = old.pursuit, pursuit{}
		if g.unconfirmed.Store(old.unconfirmed.Load()); g.stage != agreed {
			u.plan(g, g.stage, g.due)
		}
	}
	if c := before.command; c != nil && u.kept[c.point] != gone {
		c.point, u.command, before.command = u.kept[c.point], c, nil
	}
	u.tickets = before.tickets
}

// takeOver puts the jobs that wait in another mailbox ahead of its own. The scan no longer uses that one.
func (m *mailbox) takeOver(before *mailbox, kept []int) {
	before.mu.Lock()
	defer before.mu.Unlock()
	m.mu.Lock()
	defer m.mu.Unlock()
	later := m.jobs
	m.jobs, m.fence, m.commands = nil, 0, 0
	clear(m.places)
	for was, point := range kept {
		if point != gone {
			m.newest[point] = before.newest[was]
		}
	}
	before.jobs = slices.DeleteFunc(before.jobs, func(j job) bool {
		if j.point = kept[j.point]; j.point != gone {
			m.put(j)
		}
		return j.point != gone
	})
	for _, j := range later {
		m.put(j)
	}
}

// takeOver goes on from the values that the scan has seen. Its own may be a moment older, and an input must not step back.
func (in *inbox) takeOver(before *inbox, kept []int) {
	before.mu.Lock()
	defer before.mu.Unlock()
	in.mu.Lock()
	defer in.mu.Unlock()
	for was, point := range kept {
		if point != gone {
			in.latest[point], in.settled[point] = before.latest[was], before.settled[was]
		}
	}
	for point := range in.latest {
		in.touch(point)
	}
	in.withheld, in.wasLive, before.succeeded = nil, in.wasLive || before.wasLive, true
}

// withholdAll is for a predecessor that is not online. It may be writing settings, on which the new inputs depend too.
func (in *inbox) withholdAll() {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.withheld = slices.Repeat([]bool{true}, len(in.latest))
}

// peek appends what the scan would be shown, and leaves it to be collected.
func (in *inbox) peek(updates []scan.Update) []scan.Update {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.expire(time.Now())
	for point, id := range in.ids {
		if in.live && (in.withheld == nil || !in.withheld[point]) {
			updates = append(updates, scan.Update{Tag: id, Sample: in.latest[point]})
		}
	}
	return append(updates, scan.Update{Tag: in.online, Sample: scan.Sample{Value: scan.BoolValue(in.live), Quality: scan.Good}})
}
