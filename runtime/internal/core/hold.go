package core

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/runtime/internal/link"
	"takt/scan"
)

// Lease is how long a press lasts after the cycle that took its last renewal.
// With a cycle of up to 100 ms, the scan ends it within half a second.
const Lease = 400 * time.Millisecond

// A HoldStep is what the finger on a hold button does.
type HoldStep uint8

// The steps.
const (
	Press   HoldStep = iota // takes the button, and leaves its tag as it is
	Renew                   // the first one makes the tag true
	Release                 // needs only the ID
)

type holdCall struct {
	request
	hold Hold
}

func (c *core) hold(h Hold) error {
	resolved, err := c.resolve(Request{Tag: h.Tag})
	if err != nil {
		return err
	}
	call := &holdCall{request{Request: resolved, done: make(chan struct{})}, h}
	select {
	case c.holdCalls <- call:
		return c.await(&call.request).Err
	case <-c.ended:
		return link.ErrEnded
	}
}

// keepHolds adds what the hold buttons change to the cycle's input. It comes after the cycle's other requests have been
// taken, since a stop or a reload ends a hold in the same cycle, and it goes in front of them, since their replies are the last.
func (l *loop) keepHolds(taken []*request) {
	if len(l.holds.presses) == 0 && len(l.holdCalls) == 0 && len(l.holds.leftTrue) == 0 {
		return
	}
	h := &l.holds
	h.begin(l.in.Time)
	for range len(l.holdCalls) {
		call := <-l.holdCalls
		call.reply.Err, l.answered = h.take(call.hold, call.Tag, l.engine), append(l.answered, &call.request)
	}
	for _, r := range taken {
		switch r.Action {
		case scan.Stop:
			h.end("the stop", func(press) bool { return true })
		case scan.Reload:
			h.end("a reload", func(p press) bool { return !slices.Contains(r.holds, p.Tag) })
		}
	}
	l.in.Requests = slices.Insert(l.in.Requests, len(l.in.Requests)-len(taken), h.changes...)
}

// holds are the buttons that are pressed. The engine sees only where a hold begins and ends, each as
// an ordinary Set. So it replays like any other write, and no renewal is logged or recorded.
type holds struct {
	tags     []string       // that have a hold button
	leftTrue []scan.Request // for the next cycle
	presses  []press
	now      time.Duration
	changes  []scan.Request // of this cycle
}

type press struct {
	Hold
	tag   scan.ID
	until time.Duration
	isOn  bool
}

// A holder is what holds need of the engine.
type holder interface {
	Check(scan.Request) error
	Stopped() bool
}

// check keeps every other writer from making a hold button's tag true, since nothing would make it false again.
func (h *holds) check(r scan.Request, layout *scan.Layout) error {
	if r.Action == scan.Set && r.Value.Bool() && layout.Has(r.Tag) && slices.Contains(h.tags, layout.Tag(r.Tag).Name) {
		return fmt.Errorf("%s is true only while its button on the panel is held", layout.Tag(r.Tag).Label())
	}
	return nil
}

// adopt follows a reload that was taken, so one that is refused changes no tag.
func (h *holds) adopt(tags []string, who string, e *scan.Engine) {
	for _, name := range tags {
		if id, ok := e.Layout().Find(name); ok && !slices.Contains(h.tags, name) && e.Sample(id).Value.Bool() {
			h.leftTrue = append(h.leftTrue, scan.Request{Action: scan.Set, Tag: id, Value: scan.BoolValue(false), Who: who + "; a reload gave it a hold button"})
		}
	}
	h.tags = tags
}

// begin ends leases before the cycle takes any renewal, so that a late one finds nothing to renew.
func (h *holds) begin(now time.Duration) {
	h.now, h.changes, h.leftTrue = now, append(h.changes[:0], h.leftTrue...), nil
	h.end("the scan, since it was not renewed", func(p press) bool { return now >= p.until })
}

// end names the cause beside the operator, unless it is the operator's own doing.
func (h *holds) end(cause string, ends func(press) bool) {
	h.presses = slices.DeleteFunc(h.presses, func(p press) bool {
		if !ends(p) {
			return false
		}
		if cause != "" {
			p.Who += "; the hold was ended by " + cause
		}
		if p.isOn {
			h.changes = append(h.changes, p.set(false))
		}
		return true
	})
}

func (p press) set(on bool) scan.Request {
	return scan.Request{Action: scan.Set, Tag: p.tag, Value: scan.BoolValue(on), Who: p.Who}
}

func (h *holds) take(call Hold, tag scan.ID, e holder) error {
	switch call.Step {
	case Press:
		return h.press(press{Hold: call, tag: tag, until: h.now + Lease}, e)
	case Renew:
		return h.renew(call, e)
	}
	h.end("", func(p press) bool { return p.ID == call.ID })
	return nil
}

// press gives a button to one operator at a time, so that the machine stops when that one lets go.
// The same operator may press anew, as after a release that was lost.
func (h *holds) press(next press, e holder) error {
	if e.Stopped() {
		return errors.New("the controller is stopped, so a hold button does nothing")
	} else if err := e.Check(next.set(true)); err != nil {
		return err
	}
	for _, p := range h.presses {
		if p.tag == next.tag && p.Who != next.Who {
			return fmt.Errorf("%s is being held by %s", p.Tag, p.Who)
		}
	}
	h.end("", func(p press) bool { return p.tag == next.tag })
	h.presses = append(h.presses, next)
	return nil
}

func (h *holds) renew(call Hold, e holder) error {
	i := slices.IndexFunc(h.presses, func(p press) bool { return p.ID == call.ID && p.Tag == call.Tag })
	if i < 0 {
		return errors.New("the hold has ended; let go of the button, and press it again")
	}
	p := &h.presses[i]
	if p.Who != call.Who {
		return fmt.Errorf("%s is being held by %s", p.Tag, p.Who)
	}
	if err := e.Check(p.set(true)); err != nil {
		h.end("its safe value", func(p press) bool { return p.ID == call.ID })
		return err
	}
	if p.until = h.now + Lease; !p.isOn {
		p.isOn, h.changes = true, append(h.changes, p.set(true))
	}
	return nil
}
