package panel

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"takt/scan"
)

// This file has the tiles that change a single tag.

// target returns the tag that the tile changes, or nil.
func (t *tileReader) target() *scan.Tag {
	name, ok := t.subject.Text()
	if !ok {
		return nil
	}
	p, tag, err := t.find(strings.TrimSpace(name))
	if err == nil && tag == nil {
		err = fmt.Errorf("%s is a program's variable, which only the program changes; use a tag under memory", name)
	}
	if !passes(t.subject, err) {
		return nil
	}
	t.Tag, t.Label = &p, p.Label
	return tag
}

// writer returns the program that assigns a tag, or "".
func (r *reader) writer(tag *scan.Tag) string {
	id, _ := r.Layout.Find(tag.Name)
	for _, task := range r.Programs.Version().Tasks {
		if slices.Contains(task.Writes, id) {
			return task.Name
		}
	}
	return ""
}

func (t *tileReader) canWrite(tag *scan.Tag) bool {
	if tag.Kind == scan.OutputTag && t.writer(tag) != "" {
		t.subject.Errorf("%s is driven by the program %s, so an operator cannot set it; let the program read a tag under memory", tag.Label(), t.writer(tag))
		return false
	}
	return passes(t.subject, tag.CheckWritable())
}

func (t *tileReader) input() {
	within, tag := t.span(scale), t.target()
	if t.readDecimals(); tag == nil {
		return
	} else if tag.Kind == scan.CommandTag {
		t.subject.Errorf("%s is a command; use a button", tag.Label())
		return
	} else if !t.canWrite(tag) {
		return
	}
	if t.needNumber(scale, decimals); within != nil {
		t.narrow(tag, within)
	}
	t.offer(tag, offer{within: within})
}

// narrow shows the operator the input's range in the place of the tag's.
func (t *tileReader) narrow(tag *scan.Tag, within *Span) {
	for _, end := range []struct {
		given *float64
		shown **float64
	}{{within.Low, &t.Tag.Min}, {within.High, &t.Tag.Max}} {
		if end.given != nil && passes(t.keys.Get(scale.Name), tag.CheckRange(scan.Number(*end.given))) {
			*end.shown = end.given
		}
	}
}

func (t *tileReader) button() {
	tag := t.target()
	if tag == nil || tag.Kind == scan.CommandTag && !passes(t.subject, tag.CheckCallable()) || tag.Kind != scan.CommandTag && !t.canWrite(tag) {
		return
	}
	var err error
	given := t.keys.Get("value")
	switch text, ok := given.Text(); {
	case ok:
		if t.Value, err = tag.Parse(text); err == nil {
			err = tag.CheckRange(t.Value)
		}
	case tag.Type == scan.Bool:
		t.Value = scan.BoolValue(true)
	case tag.Type != scan.Void && !given.Exists():
		err = fmt.Errorf("the button lacks the key value; %s takes %s", tag.Label(), tag.Values())
	}
	if passes(given, err) {
		t.offer(tag, offer{only: new(t.Value)})
	}
}

// slowestHoldCycle leaves the scan time to end a hold within half a second.
const slowestHoldCycle = 100 * time.Millisecond

func (t *tileReader) hold() {
	tag := t.target()
	if tag == nil || !passes(t.subject, t.checkHold(tag)) {
		return
	}
	if program := t.writer(tag); program != "" {
		t.warnings.Addf(File, t.subject.Line, "the program %s also writes %s, so it may be true while nobody presses the button", program, tag.Label())
	}
	t.offer(tag, offer{hold: true})
}

// checkHold refuses every declaration by which the tag could be true with no finger on it.
func (t *tileReader) checkHold(tag *scan.Tag) error {
	switch {
	case tag.Kind != scan.MemoryTag || tag.Type != scan.Bool:
		return fmt.Errorf("a hold button needs a bool under memory, which %s is not; declare one, and let a program act on it", tag.Label())
	case tag.Retain:
		return fmt.Errorf("%s is retained, so it could be true after a restart; remove its retain", tag.Label())
	case tag.Initial.Bool() || tag.Safe.Bool():
		return fmt.Errorf("%s must be false while nobody presses the button; remove its initial or safe value", tag.Label())
	case t.Cycle > slowestHoldCycle:
		return errors.New("a hold button needs a cycle of 100ms or less, so that the scan can end it within half a second")
	}
	return nil
}
