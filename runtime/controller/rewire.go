package controller

import (
	"cmp"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"

	"takt/runtime/project"
	"takt/runtime/sim"
	"takt/scan"
)

// A transition is a reload for which the core has been asked, and whose outcome the shell does not know yet.
type transition struct {
	next  *project.Build
	bench *sim.Change // nil unless the simulators have to follow
}

// prepare checks what a simulation needs for a version. With no files, as for a rollback, an earlier plant.lua serves.
func (c *Controller) prepare(next *project.Build, files fs.FS) (t *transition, err error) {
	t = &transition{next: next}
	switch {
	case c.bench == nil:
	case files != nil:
		t.bench, err = c.bench.Prepare(next.Project, files)
	case !next.Rewiring(c.Build().Project).IsEmpty():
		t.bench = c.bench.PrepareReturn(next.Project)
	}
	return t, err
}

func (t *transition) onBench(step func(*sim.Change)) {
	if t != nil && t.bench != nil {
		step(t.bench)
	}
}

// callOff ends a transition that has not come about. If the core has failed, it may have switched
// new outputs by then, so the rescue still needs to know of it.
func (c *Controller) callOff(t *transition, coreFailed bool) {
	if !coreFailed {
		c.coming.Store(nil)
	}
	t.onBench((*sim.Change).Abort)
}

// compareProjects describes all that an edit of the project file changes.
func compareProjects(old, next *project.Build) []string {
	w := next.Rewiring(old.Project)
	lines := slices.Concat(compareBuses(old, next, w), compareDevices(old, next, w), compareTags(old.Layout, next.Layout))
	if old.Store != next.Store {
		lines = append(lines, "store has changed")
	}
	if was, is := old.Serve.MQTT, next.Serve.MQTT; (was == nil) != (is == nil) || is != nil && was.Endpoint != is.Endpoint {
		lines = append(lines, "mqtt under serve has changed")
	}
	return lines
}

func compareBuses(old, next *project.Build, w project.Rewiring) (lines []string) {
	for _, b := range w.Closed {
		if next.Bus(b.Name) == nil {
			lines = append(lines, "removed the bus "+b.Name)
		}
	}
	for _, b := range w.Opened {
		if was := old.Bus(b.Name); was == nil {
			lines = append(lines, "added the bus "+b.Name)
		} else if was.BusSettings != b.BusSettings {
			lines = append(lines, "the bus "+b.Name+" is opened anew")
		}
	}
	return lines
}

func compareDevices(old, next *project.Build, w project.Rewiring) (lines []string) {
	for _, d := range w.Removed {
		if next.Device(d.Name) == nil {
			lines = append(lines, "removed the device "+d.Name)
		}
	}
	for _, d := range w.Added {
		if was := old.Device(d.Name); was == nil {
			lines = append(lines, "added the device "+d.Name)
		} else {
			lines = append(lines, d.Name+" is connected anew, since "+whyAnew(was, d))
		}
	}
	for _, d := range w.Edited {
		lines = append(append(lines, d.Name+" has changed, and stays connected"), movedTags(old.Layout, next.Layout, d)...)
		lines = append(lines, compareTiming(old.Device(d.Name), d)...)
	}
	return lines
}

func compareTiming(was, d *project.Device) (lines []string) {
	note := func(what string, before, after time.Duration) {
		text := func(t time.Duration) string { return cmp.Or(strings.TrimPrefix(t.String(), "0s"), "the default") }
		if before != after {
			lines = append(lines, fmt.Sprintf("%s: %s -> %s", what, text(before), text(after)))
		}
	}
	note("poll of "+d.Name, was.Poll, d.Poll)
	note("stale_after of "+d.Name, was.Stale, d.Stale)
	refreshes := map[string]time.Duration{}
	for _, p := range was.Points {
		refreshes[p.Name] = p.Refresh
	}
	for _, p := range d.Points {
		if before, existed := refreshes[p.Name]; existed {
			note("refresh of "+d.Name+"."+p.Name, before, p.Refresh)
		}
	}
	return joinElements(lines)
}

func whyAnew(was, d *project.Device) string {
	const safeFirst = "; its outputs go safe first"
	switch {
	case was.Bus.Name != d.Bus.Name || was.Address != d.Address:
		return "it has moved" + safeFirst
	case was.Bus.BusSettings != d.Bus.BusSettings:
		return "its bus has changed" + safeFirst
	case was.Place() != d.Place():
		return "its model or its protocol has changed" + safeFirst
	case d.Bus.IsCAN():
		return "a node takes a new PDO mapping or timing only while it is pre-operational" + safeFirst + ", and its tags have no value meanwhile"
	}
	return "its keys have changed"
}

func movedTags(old, next *scan.Layout, d *project.Device) (lines []string) {
	for _, t := range d.Tags {
		switch was, existed := old.Find(t.Name); {
		case !existed || next.Has(was) || old.Tag(was).Type != t.Type: // a new type has a line of its own
		case old.Tag(was).Origin != t.Origin:
			lines = append(lines, "moved "+t.Name+": "+old.Tag(was).Origin+" -> "+t.Origin)
		default:
			lines = append(lines, t.Name+" is read or written in another way")
		}
	}
	return lines
}

// goesWithoutSaying reports whether a tag that only one layout has came or went with its device, its bus or its program.
func goesWithoutSaying(t *scan.Tag, other *scan.Layout) bool {
	_, hasDevice := other.Find(t.Owner() + ".online")
	return t.IsRunningTag() || strings.HasPrefix(t.Name, "sys.") || t.Wiring != "" && !hasDevice
}
