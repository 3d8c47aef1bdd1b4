package driver

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"takt/scan"
)

// A Leaver is a Device that has something to undo when a reload takes it away.
type Leaver interface {
	// Leave is the last call. The outputs are safe by then, as far as that could be done.
	Leave()
}

var errRemoved = errors.New("a reload has removed it")

// MakeSafe waits until the outputs that are gone have their safe values, and then takes the removed devices away.
// It returns the outputs for which no device has confirmed that, also those from earlier reloads.
func (r *Rewiring) MakeSafe() (unconfirmed []Leftover) {
	r.hub.whenSent(func() {})
	parting := slices.Clone(r.removed)
	for _, u := range r.added {
		if before := r.follows[u]; before != nil {
			parting = append(parting, before)
		}
	}
	var mu sync.Mutex
	r.hub.byWorker(parting, func(w *worker, units []*unit) {
		p := &farewell{layout: r.layout}
		for _, u := range units {
			if slices.Contains(r.removed, u) {
				p.removed = append(p.removed, u)
			} else {
				p.reduced = append(p.reduced, u)
			}
		}
		left := r.hub.bid(w, p)
		r.hub.drop(w, p.removed)
		mu.Lock()
		defer mu.Unlock()
		unconfirmed = append(unconfirmed, left...)
	})
	slices.SortStableFunc(unconfirmed, func(a, b Leftover) int { return scan.CompareNames(a.Name, b.Name) })
	return unconfirmed
}

// byWorker deals with each worker's share of some units, all at the same time.
func (*Hub) byWorker(units []*unit, do func(*worker, []*unit)) {
	shares := map[*worker][]*unit{}
	for _, u := range units {
		shares[u.worker] = append(shares[u.worker], u)
	}
	var all sync.WaitGroup
	for w, share := range shares {
		all.Go(func() { do(w, share) })
	}
	all.Wait()
}

// A farewell makes the outputs safe that a reload takes from one worker. Unlike the exit, it goes
// one exchange at a time, between the polls and the writes of the devices that stay.
type farewell struct {
	layout  *scan.Layout
	removed []*unit
	reduced []*unit // that lose only some points
	began   time.Time
}

// bid returns the outputs that are not confirmed. A step that has met a bug is not tried again.
func (h *Hub) bid(w *worker, f *farewell) []Leftover {
	for {
		var next time.Time
		var unconfirmed []Leftover
		if errors.Is(h.errand(context.Background(), w, func() error {
			defer func() { unconfirmed = f.unconfirmed() }()
			next = f.step(time.Now())
			return nil
		}), errClosing) {
			return nil // the exit takes over
		}
		if next.IsZero() {
			return unconfirmed
		}
		h.pause(time.Until(next))
	}
}

// gone returns the outputs of a unit whose tags the new layout lacks.
func (f *farewell) gone(u *unit) (goals []*goal) {
	for point, id := range u.inbox.ids {
		if g := &u.goals[point]; g.isOutput() && !f.layout.Has(id) {
			goals = append(goals, g)
		}
	}
	return goals
}

func (f *farewell) begin(now time.Time) {
	f.began = now
	for _, u := range f.removed {
		u.beginLeaving(now)
	}
	for _, u := range f.reduced {
		u.collect(now)
		for _, g := range f.gone(u) {
			if g.wanted.Value.IsSet() { // alone, since no later write would mend a joint one that is ignored
				g.parting, g.followingUp = true, true
				u.owe(g, now)
			}
		}
	}
}

// step does at most one exchange. It returns when there is more to do, or zero at the end.
func (f *farewell) step(now time.Time) (next time.Time) {
	if f.began.IsZero() {
		f.begin(now)
	}
	u, g, next := nextToDeliver(f.removed, now)
	if g != nil {
		u.deliver(g)
		return now
	}
	for _, u := range f.removed {
		for _, g := range f.gone(u) {
			if !g.isAtRest(now) && f.leavesBehind(u, g) {
				next = earliest(next, g.quietAt)
			}
		}
	}
	for _, u := range f.reduced { // the worker writes to these by itself
		for _, g := range f.gone(u) {
			switch {
			case !g.parting || u.reported != "" || now.Sub(f.began) > 2*confirmWithin:
			case u.phase == online && g.isReadyToPart(now):
				if u.look(g) == nil && g.stage == agreed && g.isAtRest(now) {
					g.parting, g.Refresh = false, time.Hour // or it would be owed again
				}
				return now
			default:
				next = earliest(next, now.Add(firstPause/4))
			}
		}
	}
	return next
}

// leavesBehind reports whether a device is to be connected anew, but without an output.
func (f *farewell) leavesBehind(u *unit, g *goal) bool {
	_, returns := f.layout.Find(OnlineTag(u.Name).Name)
	id, stays := f.layout.Find(u.tagName(g.index))
	return returns && (!stays || f.layout.Tag(id).Origin != g.Origin)
}

func (g *goal) isReadyToPart(now time.Time) bool {
	return g.stage == agreed && g.isAtRest(now) || g.stage == awaited && !now.Before(g.due)
}

// isAtRest is false for a bit of which a read may yet show an earlier value. The next write
// to the same register would switch it on again, since it keeps the bits that are not its own.
func (g *goal) isAtRest(now time.Time) bool { return g.Type != scan.Bool || !now.Before(g.quietAt) }

func (f *farewell) unconfirmed() (left []Leftover) {
	for _, u := range slices.Concat(f.removed, f.reduced) {
		for _, l := range u.leftovers {
			left = append(left, *l)
			left[len(left)-1].Holder = u.Name
		}
		for _, g := range f.gone(u) {
			if g.stage != agreed && (g.parting || u.leaving) {
				left = append(left, Leftover{Name: u.tagName(g.index), Holder: u.Name, Untouched: !u.mayHaveSwitched(g), points: u.Points, point: *g.Point, index: g.index, value: g.wanted.Value})
			}
		}
	}
	return left
}

// mayHaveSwitched is false for an output at a wrong address, or on a wrong port. No device
// could ever confirm its safe value, and so the reload that mends the mistake would be in vain.
func (u *unit) mayHaveSwitched(g *goal) bool {
	switch {
	case g.reached || g.shown.IsSet() && !g.isSafeValue(g.shown):
		return true
	case g.read != nil && g.read.refused && !g.shown.IsSet():
		return false
	}
	return g.tried || !u.isNew
}

// drop takes units from their worker, which ends with its last one.
func (h *Hub) drop(w *worker, units []*unit) {
	var isIdle bool
	err := h.errand(context.Background(), w, func() error {
		for _, u := range units {
			w.forget(u)
			u.voice.fallSilent(func(alarmKey) bool { return false })
			if leaver, ok := u.Device.(Leaver); ok && u.predecessor == nil {
				leaver.Leave()
			}
		}
		isIdle = len(w.units) == 0
		return nil
	})
	if err == nil && isIdle {
		h.seeOff(w)
	}
}

// forget ends the work on a unit, and answers those who wait for its writes.
func (w *worker) forget(u *unit) {
	w.units = slices.DeleteFunc(w.units, func(other *unit) bool { return other == u })
	w.measure()
	u.phase = offline
	u.setProblem(errRemoved.Error())
	u.collect(time.Now())
	for i := range u.goals {
		u.conclude(&u.goals[i], errRemoved)
	}
}
