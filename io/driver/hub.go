package driver

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"takt/scan"
)

// A Hub joins the scan to all workers.
type Hub struct {
	layout   *scan.Layout
	observer Observer
	grid     *grid
	workers  []*worker
	units    []*unit
	routes   []route // by tag
	staging  []*unit // with writes that are not handed over yet
	lastSeq  uint64
	stats    stats
	cycles   atomic.Uint64

	stop chan struct{}
	done chan error
}

type route struct {
	unit  *unit
	point int
}

// NewHub returns a hub without workers. The layout must have the tags of all that is added:
// each device's points, its OnlineTag, and the CounterTags of devices and buses.
func NewHub(layout *scan.Layout, cycle time.Duration, observer Observer) *Hub {
	return &Hub{layout: layout, observer: observer, grid: newGrid(cycle), routes: make([]route, layout.Len()), stop: make(chan struct{})}
}

// OnlineTag returns the tag that every device has.
func OnlineTag(device string) scan.Tag {
	return scan.Tag{Name: device + ".online", Type: scan.Bool, Help: "The device answers, and holds the settings that are wanted"}
}

// Add gives the devices a worker of their own.
func (h *Hub) Add(link Link, devices ...Config) {
	w := &worker{link: link, observer: h.observer, bell: newBell(h.grid.cycle), errands: make(chan func(), 1)}
	w.lead, w.floor, w.cycles = newLead(h.grid), h.grid.cycle/2, &h.cycles
	for _, cfg := range devices {
		u := newUnit(w, cfg, h.layout)
		for point, id := range u.inbox.ids {
			h.routes[id] = route{u, point}
		}
		w.units, h.units = append(w.units, u), append(h.units, u)
		h.Count(DeviceCounters(cfg.Name), cfg.Counters)
	}
	w.measure()
	h.workers = append(h.workers, w)
}

// Start starts the workers.
func (h *Hub) Start() {
	h.done = make(chan error, len(h.workers))
	for _, w := range h.workers {
		go func() {
			w.run(h.stop)
			h.done <- w.leave()
		}()
	}
}

// Prefer names the tags that programs read, which are then polled more often than the others.
func (h *Hub) Prefer(ids []scan.ID) {
	for _, u := range h.units {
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
	for _, u := range h.units {
		updates = u.inbox.collect(now, updates)
	}
	return h.stats.collect(now, updates)
}

// Send is for the scan, after every cycle. It reports whether all writes so far are handed over.
func (h *Hub) Send(writes []scan.Write) bool {
	h.cycles.Add(1)
	for _, w := range writes {
		r := h.routes[w.Tag]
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
	return len(h.staging) == 0
}

// Recall is for the scan, when the programs have been stopped. The commands that they have sent
// so far are dropped, unless they can go out at once.
func (h *Hub) Recall() {
	for _, u := range h.units {
		u.recallSeq.Store(h.lastSeq)
	}
}

// Unconfirmed reports whether a device has failed to confirm an output or a kept setting in time,
// or has gone offline with an output assigned. Any goroutine may call it.
func (h *Hub) Unconfirmed(id scan.ID) bool {
	if int(id) >= len(h.routes) || h.routes[id].unit == nil {
		return false
	}
	return h.routes[id].unit.goals[h.routes[id].point].unconfirmed.Load()
}

// Problem says why a device is not online, or "" if it is.
func (h *Hub) Problem(device string) string {
	for _, u := range h.units {
		if u.Name == device {
			return *u.problem.Load()
		}
	}
	return ""
}

// Close is for the scan's goroutine, after its last cycle. It sends the last writes, waits until
// the devices have confirmed the outputs, and ends the workers. The error names outputs that did not get there.
func (h *Hub) Close(last []scan.Write) error {
	for done := h.Send(last); !done; done = h.Send(nil) {
		runtime.Gosched()
	}
	close(h.stop)
	for _, w := range h.workers {
		w.wakeUp()
	}
	patience := 5*time.Second + confirmWithin
	for _, u := range h.units {
		patience += 20 * u.timeout
	}
	timeout := time.After(patience)
	var errs []error
	for range h.workers {
		select {
		case err := <-h.done:
			errs = append(errs, err)
		case <-timeout:
			return errors.Join(append(errs, fmt.Errorf("a bus did not finish sending its safe values within %v", patience))...)
		}
	}
	return errors.Join(errs...)
}
