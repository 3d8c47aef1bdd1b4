package driver

import (
	"cmp"
	"slices"
	"sync/atomic"
	"time"

	"takt/scan"
)

// A unit is a device with all that its worker knows of it.
type unit struct {
	Config
	worker  *worker
	timeout time.Duration // of the device, before it was first asked
	inbox   inbox
	reads   []*read
	pushes  bool // the device is a Pusher
	batch   Batch
	voice   voice
	arrival

	mailbox   mailbox
	recallSeq atomic.Uint64          // the last write before a stop
	used      atomic.Pointer[[]bool] // by point, whether a program reads it
	problem   atomic.Pointer[string] // why it is not online

	goals       []goal  // by point
	todo        []*goal // those that are not agreed, and some that have been since
	refreshed   []*goal // those that have a Refresh
	writeOnly   []*goal
	refreshedIn uint64 // the cycle
	tickets     uint64
	offsInARow  int      // writes that went ahead of their turn because they switch off
	command     *command // or nil
	recall      recall
	mail        []job
	order       Order
	leaving     bool // only the outputs count, and each must be confirmed

	tendAt   time.Time
	dropping alarm // commands find no room
	lagging  alarm // outputs wait behind commands
	stranded alarm // outputs wait for a device that is lost
	haunted  alarm // it has leftovers

	leftovers []*Leftover

	phase     phase
	steps     []func() error // left before it is online
	failures  int            // exchanges in a row
	unheard   bool           // the last read got no answer
	setbacks  int            // attempts to connect in a row
	lastErr   error
	nextTry   time.Time // of the next step of connecting
	wasOnline bool
	answered  bool   // since it last began connecting
	reported  string // the last reason for being offline that people were told

	staleAfter time.Duration
	slack      time.Duration // by which a poll may be late before it goes ahead of writes
}

type phase uint8

const (
	offline phase = iota
	connecting
	online
)

// notAsked is the problem of a device until it is online, or has failed once.
const notAsked = "connecting"

// newUnit takes the unit that it is to succeed, or nil.
func newUnit(w *worker, cfg Config, layout *scan.Layout, predecessor *unit) *unit {
	n := len(cfg.Points)
	w.name = cmp.Or(w.name, cfg.Name)
	u := &unit{Config: cfg, worker: w, timeout: cfg.Device.Timeout(), goals: make([]goal, n)}
	u.voice.Observer, u.voice.raised = w.observer, map[alarmKey]scan.Event{}
	u.mailbox.places, u.mailbox.newest = make([]int, n), make([]scan.Write, n)
	u.mailbox.barred = make([]bool, n)
	u.inbox = inbox{latest: make([]scan.Sample, n), settled: make([]uint64, n), isDirty: make([]bool, n), groupOf: make([]*group, n)}
	u.inbox.online = mustFind(layout, OnlineTag(cfg.Name).Name)
	for i, p := range cfg.Points {
		id := mustFind(layout, cfg.Name+"."+p.Name)
		u.inbox.ids = append(u.inbox.ids, id)
		p.Safe, p.SafeHold = layout.Tag(id).Safe, layout.Tag(id).SafeHold // which the project gives
		if u.goals[i].Point, u.goals[i].index = &p, i; p.Refresh > 0 {
			u.refreshed = append(u.refreshed, &u.goals[i])
		}
		if p.WriteOnly {
			u.writeOnly = append(u.writeOnly, &u.goals[i])
		}
	}
	reads := slices.Clone(cfg.Device.Reads())
	slices.SortStableFunc(reads, func(a, b Read) int { return cmp.Compare(a.Pace, b.Pace) })
	for i, r := range reads {
		u.reads = append(u.reads, &read{Read: r, unit: u, index: i})
		if i == len(reads)-1 {
			u.reads[i].Pace = Polled // something must show that the device is there
		}
		u.inbox.groups = append(u.inbox.groups, &group{points: r.Points, polled: u.reads[i].Pace == Polled})
		for _, point := range r.Points {
			u.goals[point].read, u.inbox.groupOf[point] = u.reads[i], u.inbox.groups[i]
		}
	}
	if predecessor != nil {
		u.succeed(predecessor)
	}
	if pusher, ok := cfg.Device.(Pusher); ok {
		u.pushes = true
		pusher.Attach(Feed{u})
	}
	used := make([]bool, n)
	u.used.Store(&used)
	u.setProblem(notAsked)
	return u
}

func mustFind(layout *scan.Layout, name string) scan.ID {
	id, ok := layout.Find(name)
	if !ok {
		panic("driver: the layout lacks " + name)
	}
	return id
}

func (u *unit) setProblem(text string) { u.problem.Store(&text) }

func (u *unit) tagName(point int) string { return u.Name + "." + u.Points[point].Name }

func (u *unit) event(e scan.Event) { u.voice.Event(e) }
