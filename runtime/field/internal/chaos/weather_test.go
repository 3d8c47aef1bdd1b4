package chaos

import (
	"fmt"
	"slices"
	"time"
)

// A fault is something that goes wrong with a frame or a port.
type fault string

// The faults of a device.
const (
	lostRequest fault = "lost request"
	lostReply   fault = "lost reply"
	lateReply   fault = "late reply"
	refusal     fault = "refusal"
	halfRefusal fault = "refusal, though carried out"
	garbled     fault = "garbled reply"
	strayByte   fault = "stray byte"
	malformed   fault = "malformed reply"
	hangUp      fault = "hang-up"
)

// The faults of a bus.
const (
	unplugged fault = "unplugged"
	jammed    fault = "frame not sent"
)

// A spell is a time in which a fault strikes. Its times count from the beginning of the storm.
type spell struct {
	fault      fault
	from, to   time.Duration
	share      float64 // of the frames that it strikes
	writesOnly bool
	variant    int // picks the exception, the abort code or the kind of damage
}

func (s spell) String() string {
	frames := "frames"
	if s.writesOnly {
		frames = "writes"
	}
	return fmt.Sprintf("%.3f to %.3f: %s, %.0f%% of %s", s.from.Seconds(), s.to.Seconds(), s.fault, 100*s.share, frames)
}

// choose returns the spell's own choice from a list.
func choose[T any](s spell, choices ...T) T { return choices[s.variant%len(choices)] }

// A weather is the spells of one device or bus.
type weather struct {
	*world
	owner  string
	luck   dice
	spells []spell
}

func newWeather(w *world, owner string) weather {
	return weather{world: w, owner: owner, luck: w.dice(owner + " luck")}
}

// brew draws spells, from a single frame's length to the whole storm. Many begin just before the
// climax, since a fault does most harm to a write that no other follows.
func (w *weather) brew(d dice, count int, storm, climax time.Duration, faults ...fault) {
	for range count {
		s := spell{fault: pick(d, faults...), from: d.span(0, storm), share: pick(d, 1, 1, 0.5, 0.15), variant: d.IntN(1000)}
		if d.chance(0.3) {
			s.from = max(climax-d.span(0, 100*ms), 0)
		}
		s.to = min(s.from+d.span(10*ms, pick(d, 200*ms, 600*ms, storm)), storm+500*ms)
		if s.fault == unplugged {
			s.share = 1
		} else if s.writesOnly = d.chance(0.35); s.writesOnly {
			s.from = d.span(0, s.from) // writes are few
		}
		w.spells = append(w.spells, s)
	}
}

// strike returns the spell that strikes a frame now, or the zero spell. It considers only the
// given faults, or all if none is given.
func (w *weather) strike(isWrite bool, only ...fault) spell {
	now := w.stormTime()
	for _, s := range w.spells {
		applies := s.from <= now && now < s.to && (isWrite || !s.writesOnly) && (only == nil || slices.Contains(only, s.fault))
		if applies && w.luck.chance(s.share) {
			w.troubled = true
			w.tell(w.owner, "FAULT %s", s.fault)
			return s
		}
	}
	return spell{}
}

func (w *weather) strikes(f fault, isWrite bool) bool { return w.strike(isWrite, f).fault == f }

// clearsAt returns when the last spell ends.
func (w *weather) clearsAt() time.Duration {
	end := -never
	for _, s := range w.spells {
		end = max(end, s.to)
	}
	return end
}
