package core

import (
	"math"
	"slices"
	"time"

	"takt/runtime/project"
	"takt/scan"
)

// An archiver watches the archived tags in every cycle, and hands over those that have changed at each sample.
// All but its queue is the scan's own.
type archiver struct {
	queue[Frame]

	build   *project.Build
	tags    []project.Archived
	every   int64
	places  []int32 // by ID, 1 + the place among the tags
	watched []watched
	changed []int32

	next Frame     // what is known of it so far
	last time.Time // of the cycle before
	slot int64     // counts the intervals since 1970
	owed bool      // a sample is due
}

type watched struct {
	Reading
	isChanged bool
}

// A moment is a cycle's wall clock, and how far that has been set since the cycle before.
type moment struct {
	time.Time
	jump time.Duration
}

func (a *archiver) moment(now time.Time) moment {
	return moment{now, now.Round(0).Sub(a.last.Round(0)) - now.Sub(a.last)} // Round leaves the wall clock alone
}

// An image gives the tags' samples, as an engine does.
type image interface {
	Sample(scan.ID) scan.Sample
	Forced(scan.ID) bool
}

func (a *archiver) cycle(now moment, build *project.Build, changed []scan.ID, image image) {
	if build == a.build && len(a.tags) == 0 && !a.owed {
		return
	}
	if a.last.IsZero() || now.jump.Abs() > time.Second/2 {
		a.finish()
		a.resume()
	}
	if a.last = now.Time; build != a.build {
		a.bind(build, image)
	}
	a.note(changed, image)
	if slot := now.UnixMilli() / a.every; a.owed || slot != a.slot && len(a.tags) > 0 {
		a.slot = slot
		a.hand()
	}
}

// bind follows a reload, which may also have given the same tags other places.
func (a *archiver) bind(build *project.Build, image image) {
	if tags := build.Archive.Tags; !slices.Equal(tags, a.tags) {
		a.finish()
		a.tags, a.watched, a.changed = tags, make([]watched, len(tags)), make([]int32, 0, len(tags))
		a.next.Tags, a.next.HasNewTags, a.owed = tags, true, true
	}
	ids := build.ArchivedIDs()
	a.build, a.every, a.places = build, build.Archive.Every.Milliseconds(), nil
	if len(ids) > 0 {
		a.places = make([]int32, slices.Max(ids)+1)
	}
	for place, id := range ids {
		a.places[id] = int32(place + 1)
	}
	a.note(ids, image)
}

func (a *archiver) note(ids []scan.ID, image image) {
	for _, id := range ids {
		if int(id) >= len(a.places) || a.places[id] == 0 {
			continue
		}
		place := a.places[id] - 1
		if w, s, forced := &a.watched[place], image.Sample(id), image.Forced(id); w.Sample != s || w.IsForced != forced {
			if w.Sample, w.IsForced = s, forced; !w.isChanged {
				a.begin(place)
			}
			w.include()
		}
	}
}

func (a *archiver) begin(place int32) {
	w := &a.watched[place]
	w.Place, w.Least, w.Greatest, w.Worst, w.isChanged = place, math.Inf(1), math.Inf(-1), scan.Good, true
	w.WasForced = false
	a.changed = append(a.changed, place)
}

// include makes the extremes cover the present sample.
func (r *Reading) include() {
	switch form := r.Value.Form(); {
	case r.IsForced:
		r.WasForced = true
	case r.Quality != scan.Good:
		if r.Worst == scan.Good || r.Quality > r.Worst {
			r.Worst = r.Quality
		}
	case form == scan.Real || form == scan.Bool:
		r.Least, r.Greatest = min(r.Least, r.Value.Float()), max(r.Greatest, r.Value.Float())
	}
}

func (a *archiver) resume() { a.next.Resumes, a.owed = true, len(a.tags) > 0 }

// hand gives the shell a sample. While there is no room, the extremes go on adding up, so that no peak is lost.
func (a *archiver) hand() {
	if !a.hasRoom() {
		if !a.next.WasLate {
			a.next.WasLate, a.next.LateSince = true, a.last.UnixMilli()
		}
		a.next.Resumes, a.owed = true, true
		return
	}
	for place := 0; (a.next.Resumes || a.next.HasNewTags) && place < len(a.watched); place++ {
		if w := &a.watched[place]; !w.isChanged {
			a.begin(int32(place))
			w.include()
		}
	}
	frame, bytes := a.next, 128
	frame.Time, frame.Readings = a.last.UnixMilli(), make([]Reading, len(a.changed))
	for i, place := range a.changed {
		w := &a.watched[place]
		frame.Readings[i], w.isChanged = w.Reading, false
		bytes += 72 + len(w.Value.Text())
	}
	a.put(frame, bytes)
	a.next, a.changed, a.owed = Frame{}, a.changed[:0], false
}

// finish hands over what has happened since the last sample.
func (a *archiver) finish() {
	if len(a.tags) > 0 {
		a.hand()
	}
}

// produced is for Look, once it has read the mirror.
func (c *core) produced() (p Produced) {
	c.rows.take(&p)
	c.archiver.drain(func(f Frame) { p.Frames = append(p.Frames, f) })
	return p
}
