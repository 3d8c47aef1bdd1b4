package driver

import (
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"takt/scan"
)

// A Hub joins the scan to all workers.
type Hub struct {
	observer Observer
	grid     *grid
	wiring   atomic.Pointer[wiring]
	cycles   atomic.Uint64
	crew

	staging   []*unit // with writes that are not handed over yet
	lastSeq   uint64
	countedAt time.Time
	onceSent  atomic.Pointer[func()] // for the scan to call when it has handed over all writes
}

// A wiring says which device stands behind each tag. Once the hub has started, it is replaced and never changed.
type wiring struct {
	layout  *scan.Layout
	units   []*unit
	routes  []route // by tag
	gauges  []*gauge
	parting bool // some units still have points whose tags are gone
}

type route struct {
	unit  *unit
	point int
}

func (w *wiring) route(u *unit) {
	for point, id := range u.inbox.ids {
		w.routes[id] = route{u, point}
	}
}

// find returns the unit of a device, or nil.
func (w *wiring) find(device string) *unit {
	if i := slices.IndexFunc(w.units, func(u *unit) bool { return u.Name == device }); i >= 0 {
		return w.units[i]
	}
	return nil
}

// NewHub returns a hub without workers. The layout must have the tags of all that is added:
// each device's points, its OnlineTag, and the CounterTags of devices and buses.
func NewHub(layout *scan.Layout, cycle time.Duration, observer Observer) *Hub {
	h := &Hub{observer: observer, grid: newGrid(cycle), crew: crew{stop: make(chan struct{})}}
	h.wiring.Store(&wiring{layout: layout, routes: make([]route, layout.Len())})
	return h
}

// OnlineTag returns the tag that every device has.
func OnlineTag(device string) scan.Tag {
	return scan.Tag{Name: device + ".online", Type: scan.Bool, Help: "The device answers, and holds the settings that are wanted"}
}

// Add gives the devices a worker of their own. After Start, use Rewire.
func (h *Hub) Add(link Link, devices ...Config) {
	w, wiring := h.newWorker(link), h.wiring.Load()
	for _, cfg := range devices {
		u := newUnit(w, cfg, wiring.layout, nil)
		wiring.route(u)
		w.units, wiring.units = append(w.units, u), append(wiring.units, u)
		h.Count(DeviceCounters(cfg.Name), cfg.Counters)
	}
	w.measure()
	h.workers = append(h.workers, w)
}

func (h *Hub) newWorker(link Link) *worker {
	w := &worker{link: link, observer: h.observer, bell: newBell(h.grid.cycle), errands: make(chan func(), 1), ended: make(chan struct{})}
	w.lead, w.floor, w.cycles = newLead(h.grid), h.grid.cycle/2, &h.cycles
	return w
}

// Start starts the workers.
func (h *Hub) Start() {
	for _, w := range h.working() {
		go w.live(h.stop)
	}
}

// Prefer names the tags that programs read, which are then polled more often than the others.
func (h *Hub) Prefer(ids []scan.ID) {
	for _, u := range h.wiring.Load().units {
		used := make([]bool, len(u.Points))
		for point, id := range u.inbox.ids {
			_, used[point] = slices.BinarySearch(ids, id)
		}
		u.used.Store(&used)
	}
}

// Collect is for the scan, at the start of every cycle. It appends what has changed since the last call.
// The polls are timed to end just before the next.
func (h *Hub) Collect(now time.Time, updates []scan.Update) []scan.Update {
	h.grid.note(now)
	wiring := h.wiring.Load()
	for _, u := range wiring.units {
		updates = u.inbox.collect(now, updates)
	}
	if wiring.parting {
		updates = slices.DeleteFunc(updates, func(u scan.Update) bool { return !wiring.layout.Has(u.Tag) })
	}
	return h.collectCounts(now, wiring.gauges, updates)
}

// Send is for the scan, after every cycle. It reports whether all writes so far are handed over.
func (h *Hub) Send(writes []scan.Write) bool {
	h.cycles.Add(1)
	routes := h.wiring.Load().routes
	for _, w := range writes {
		r := routes[w.Tag]
		u, p := r.unit, r.unit.goals[r.point].Point
		if len(u.mailbox.staged) == 0 {
			h.staging = append(h.staging, u)
		}
		isBit := p.Kind == scan.OutputTag && p.Type == scan.Bool
		u.mailbox.stage(job{Write: w, point: r.point, kind: p.Kind, isBit: isBit, isOff: isBit && p.isSafeValue(w.Value)})
		h.lastSeq = w.Seq
	}
	h.staging = slices.DeleteFunc(h.staging, func(u *unit) bool {
		defer u.worker.wakeUp()
		return u.mailbox.handOver()
	})
	if len(h.staging) == 0 && h.onceSent.Load() != nil {
		(*h.onceSent.Swap(nil))()
	}
	return len(h.staging) == 0
}

// Recall is for the scan, when the programs have been stopped. The commands that they have sent
// so far are dropped, unless they can go out at once.
func (h *Hub) Recall() {
	for _, u := range h.wiring.Load().units {
		u.recallSeq.Store(h.lastSeq)
	}
}

// Unconfirmed reports whether a device has failed to confirm an output or a kept setting in time,
// or has gone offline with an output assigned. Any goroutine may call it.
func (h *Hub) Unconfirmed(id scan.ID) bool {
	routes := h.wiring.Load().routes
	if int(id) >= len(routes) || routes[id].unit == nil {
		return false
	}
	return routes[id].unit.goals[routes[id].point].unconfirmed.Load()
}

// Problem says why a device is not online, or "" if it is.
func (h *Hub) Problem(device string) string {
	if u := h.wiring.Load().find(device); u != nil {
		return *u.problem.Load()
	}
	return ""
}

// Close is for the scan's goroutine, after its last cycle. It sends the last writes, waits until
// the devices have confirmed the outputs, and ends the workers. The error names outputs that did not get there.
func (h *Hub) Close(last []scan.Write) error {
	for done := h.Send(last); !done; done = h.Send(nil) {
		runtime.Gosched()
	}
	patience := 5*time.Second + confirmWithin
	for _, u := range h.wiring.Load().units {
		patience += 20 * u.timeout
	}
	return h.dismiss(patience)
}
