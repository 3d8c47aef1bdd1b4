package driver

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/io/wire"
	"takt/scan"
)

// A Rewiring changes the devices of a hub that runs. There is one at a time, and it has these steps:
//
//	Add, Succeed, Remove, Count   New devices are connected and read, but held: they get no write.
//	AwaitDevices, Samples         Their values are there for the trial of the new version.
//	Abort                         It was refused. The new devices go, and nothing else has changed.
//	Commit                        Or it was accepted. The scan sends the safe values of what is removed.
//	MakeSafe                      These have reached the devices, and the removed ones are gone.
//	Bequeath                      Those that have not are left to the devices that are now at their addresses.
//	Finish                        The new devices get their writes.
//
// Only Commit is for the scan. The others wait for the buses, and all devices that stay work on meanwhile.
type Rewiring struct {
	hub     *Hub
	before  *wiring
	layout  *scan.Layout
	gauges  []*gauge
	added   []*unit // with the successors
	removed []*unit
	follows map[*unit]*unit // by successor, its predecessor
	late    []*worker       // that begin only when the removed devices are gone
	during  *wiring
}

// A Way says how a new device is reached.
type Way struct {
	// Link is nil for a Device that is its own.
	Link Link
	// Shared says that one worker serves all devices of the link.
	Shared bool
	// Late says that a device which is removed stands in its way, so it is connected only after that has gone.
	Late bool
	// Known says that the old wiring has a device at the same address.
	Known bool
}

// Rewire begins a change to a layout, which must follow the hub's.
func (h *Hub) Rewire(layout *scan.Layout) *Rewiring {
	r := &Rewiring{hub: h, before: h.wiring.Load(), layout: layout, follows: map[*unit]*unit{}}
	r.gauges = slices.DeleteFunc(slices.Clone(r.before.gauges), func(g *gauge) bool { return !layout.Has(g.id) })
	return r
}

// Remove takes a device away.
func (r *Rewiring) Remove(device string) { r.removed = append(r.removed, r.before.find(device)) }

// Add brings a device. Attach is called while nothing else uses the link.
func (r *Rewiring) Add(way Way, attach func() Config) error {
	err := r.add(way, attach)
	if err == nil {
		r.added[len(r.added)-1].isNew = !way.Known
	}
	return err
}

func (r *Rewiring) add(way Way, attach func() Config) error {
	if w := r.hub.workerOn(way); w != nil {
		return r.join(w, attach, nil)
	}
	cfg := attach()
	if way.Link == nil {
		way.Link = cfg.Device.(Link)
	}
	if i := slices.IndexFunc(r.late, func(w *worker) bool { return way.Shared && w.link == way.Link }); i >= 0 {
		r.enlist(r.late[i], cfg, nil)
		return nil
	}
	w := r.hub.newWorker(way.Link)
	if r.enlist(w, cfg, nil); way.Late {
		r.late = append(r.late, w)
	} else {
		r.hub.hire(w)
	}
	return nil
}

func (h *Hub) workerOn(way Way) *worker {
	for _, w := range h.working() {
		if way.Shared && w.link == way.Link {
			return w
		}
	}
	return nil
}

// Succeed gives a device other points, or other timing. Those points whose tags stay keep their values,
// their quality and all that is wanted of them. A Pusher must be a Successor.
func (r *Rewiring) Succeed(device string, attach func() Config) error {
	before := r.before.find(device)
	return r.join(before.worker, attach, before)
}

func (r *Rewiring) join(w *worker, attach func() Config, predecessor *unit) error {
	return r.hub.errand(context.Background(), w, func() error {
		r.enlist(w, attach(), predecessor)
		return nil
	})
}

func (r *Rewiring) enlist(w *worker, cfg Config, predecessor *unit) {
	u := newUnit(w, cfg, r.layout, predecessor)
	u.held.Store(true)
	u.voice.muted, u.wasOnline = true, true // the others are not polled less for its sake
	w.units, r.added = append(w.units, u), append(r.added, u)
	w.measure()
	if r.follows[u] = predecessor; predecessor == nil {
		r.Count(DeviceCounters(cfg.Name), cfg.Counters)
	}
}

// Count keeps the CounterTags under a prefix current, from other counters than before.
func (r *Rewiring) Count(prefix string, counters *wire.Counters) {
	for _, g := range newGauges(r.layout, prefix, counters) {
		r.gauges = append(slices.DeleteFunc(r.gauges, func(other *gauge) bool { return other.id == g.id }), g)
	}
}

// isStaged reports whether a new unit is at work before the Commit.
func (r *Rewiring) isStaged(u *unit) bool { return !slices.Contains(r.late, u.worker) }

// connectWithin is how long a reload waits for a device that answers, but is slow to come online.
const connectWithin = 20 * time.Second

// AwaitDevices returns when each new device is online, or has failed once. It says by name why they are not online.
// The error is for a device that answers as it is, but would be lost with its new points.
func (r *Rewiring) AwaitDevices() (problems map[string]string, err error) {
	deadline, problems := time.Now().Add(connectWithin), map[string]string{}
	for _, u := range r.added {
		if !r.isStaged(u) {
			continue
		}
		before := r.follows[u]
		r.hub.await(deadline, func() bool { return before.isConnecting() || u.isConnecting() && (before == nil || before.isOnline()) })
		switch problem := *u.problem.Load(); {
		case before != nil && !before.isOnline():
			problems[u.Name] = *before.problem.Load()
			u.inbox.withholdAll()
		case problem == "" && before == nil && r.putOff(u):
			problems[u.Name] = ProblemUnset
		case problem == "":
		case before != nil:
			return nil, fmt.Errorf("%s is online, but could not be read with its new tags, so check their addresses: %s", u.Name, problem)
		default:
			problems[u.Name] = problem
		}
	}
	return problems, nil
}

// ProblemUnset is that of a new device which answers, but lacks settings that the project gives it.
const ProblemUnset = "its settings are being written"

var errUnset = errors.New(ProblemUnset)

// putOff takes a new device offline again if it lacks settings that the project gives it, since they
// may change the meaning of its inputs. It reports whether it has.
func (r *Rewiring) putOff(u *unit) bool {
	lacks := func(point int, wanted scan.Value) bool {
		expected, err := u.Device.Fit(point, wanted)
		return err != nil || u.inbox.get(point).Value != expected
	}
	return errors.Is(r.hub.errand(context.Background(), u.worker, func() error {
		for point, id := range u.inbox.ids {
			if t := r.layout.Tag(id); t.Kind == scan.SettingTag && t.Initial.IsSet() && lacks(point, t.Initial) {
				u.dormant = true
				u.goOffline(errUnset)
				u.voice.forgetWaiting()
				u.reported = ""
				return errUnset
			}
		}
		return nil
	}), errUnset)
}

// isConnecting and isOnline are for any goroutine.
func (u *unit) isConnecting() bool { return u != nil && *u.problem.Load() == notAsked }
func (u *unit) isOnline() bool     { return u != nil && *u.problem.Load() == "" }

// await returns when something is no longer so, at a deadline, or when the hub is being closed.
func (h *Hub) await(deadline time.Time, isSo func() bool) {
	for isSo() && time.Now().Before(deadline) && h.pause(2*time.Millisecond) {
		continue
	}
}

// pause reports false if the hub is being closed.
func (h *Hub) pause(d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-h.stop:
		return false
	}
}

// Samples returns what is known of the tags that are new. It is the last step before the Commit.
func (r *Rewiring) Samples() (updates []scan.Update) {
	r.during = r.wiringDuring()
	for _, u := range r.added {
		if r.isStaged(u) && !u.dormant {
			updates = u.inbox.peek(updates)
		}
	}
	for _, g := range r.gauges {
		updates = append(updates, scan.Update{Tag: g.id, Sample: scan.Sample{Value: scan.Number(0), Quality: scan.Good}})
	}
	return slices.DeleteFunc(updates, func(u scan.Update) bool { return int(u.Tag) < r.before.layout.Len() })
}

// wiringDuring leaves each tag that was there before with its unit, also one that is gone: its safe value is yet to come.
func (r *Rewiring) wiringDuring() *wiring {
	w := &wiring{layout: r.layout, gauges: r.gauges, routes: make([]route, r.layout.Len()), parting: true}
	for _, u := range r.added {
		w.route(u)
	}
	copy(w.routes, r.before.routes)
	w.units = slices.DeleteFunc(slices.Concat(r.before.units, r.added), func(u *unit) bool { return slices.Contains(r.removed, u) })
	return w
}

// wiringAfter has the successors in the places of their predecessors.
func (r *Rewiring) wiringAfter() *wiring {
	w := &wiring{layout: r.layout, gauges: r.gauges, routes: make([]route, r.layout.Len())}
	w.units = slices.DeleteFunc(slices.Clone(r.during.units), func(u *unit) bool {
		return slices.ContainsFunc(r.added, func(next *unit) bool { return r.follows[next] == u })
	})
	for _, u := range w.units {
		w.route(u)
	}
	return w
}

// Abort takes the new devices away again.
func (r *Rewiring) Abort() {
	r.hub.byWorker(slices.DeleteFunc(r.added, func(u *unit) bool { return !r.isStaged(u) }), r.hub.drop)
}

// Commit is for the scan, in the cycle in which the engine has accepted the layout, before Send.
func (r *Rewiring) Commit() { r.hub.wiring.Store(r.during) }

// Finish comes after MakeSafe.
func (r *Rewiring) Finish() {
	for _, w := range r.late {
		r.hub.hire(w)
	}
	deadline := time.Now().Add(2 * confirmWithin)
	for u, before := range r.follows { // a device that has just come back must not be lost again
		r.hub.await(deadline, func() bool { return before.isOnline() && !u.isOnline() })
	}
	after := r.wiringAfter()
	rerouted := *r.during // a predecessor gives the inputs until its worker has made the change
	rerouted.routes = after.routes
	r.hub.whenSent(func() {
		r.hub.wiring.Store(&rerouted)
		for _, u := range r.added {
			u.released.Store(true)
			u.worker.wakeUp()
		}
	})
	for _, u := range r.added {
		for r.follows[u] != nil && u.held.Load() {
			if !r.hub.pause(time.Millisecond) {
				return
			}
		}
	}
	r.hub.wiring.Store(after)
}

// AwaitLate comes after Finish. It is AwaitDevices for those that could not be asked before.
func (r *Rewiring) AwaitLate() (problems map[string]string) {
	deadline, problems := time.Now().Add(connectWithin), map[string]string{}
	for _, u := range r.added {
		if r.isStaged(u) {
			continue
		}
		if r.hub.await(deadline, u.isConnecting); !u.isOnline() {
			problems[u.Name] = *u.problem.Load()
		}
	}
	return problems
}

// whenSent has the scan do something between two cycles, when the workers have all its writes.
func (h *Hub) whenSent(do func()) {
	done := make(chan struct{})
	h.onceSent.Store(new(func() {
		do()
		close(done)
	}))
	select {
	case <-done:
	case <-h.stop:
	}
}
