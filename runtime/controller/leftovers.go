package controller

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"

	"takt/io/driver"
	"takt/runtime/internal/core"
	"takt/runtime/project"
	"takt/scan"
)

// leftovers are the outputs that a reload has removed or moved, and that the core is still making safe.
// The shell knows them for the rescue.
type leftovers struct {
	mu      sync.Mutex
	byLabel map[string]leftover
}

// A leftover is a tag of an earlier version.
type leftover struct {
	build *project.Build
	id    scan.ID
}

// expect notes those that a reload could leave, and returns their labels. It comes first,
// since the word that one is safe may overtake the reload's result.
func (l *leftovers) expect(running, next *project.Build) (labels []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.byLabel == nil {
		l.byLabel = map[string]leftover{}
	}
	for id, t := range running.Layout.All() {
		if t.Kind != scan.OutputTag || t.SafeHold || next.Layout.Has(id) {
			continue
		}
		if label := driver.LeftoverLabel(t.Name, t.Origin); l.byLabel[label].build == nil {
			l.byLabel[label], labels = leftover{running, id}, append(labels, label)
		}
	}
	return labels
}

func (l *leftovers) forget(labels ...string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, label := range labels {
		delete(l.byLabel, label)
	}
}

func (l *leftovers) follow(e scan.Event) {
	if e.Kind == scan.Info && e.Key == driver.LeftoverKey {
		l.forget(e.Source)
	}
}

// take returns the labels and the IDs by version, and forgets them.
func (l *leftovers) take() (labels map[*project.Build][]string, ids map[*project.Build][]scan.ID) {
	l.mu.Lock()
	defer l.mu.Unlock()
	labels, ids = map[*project.Build][]string{}, map[*project.Build][]scan.ID{}
	for _, label := range slices.Sorted(maps.Keys(l.byLabel)) {
		o := l.byLabel[label]
		labels[o.build], ids[o.build] = append(labels[o.build], label), append(ids[o.build], o.id)
	}
	clear(l.byLabel)
	return labels, ids
}

// settleLeftovers takes what was expected of a reload, and its result. It returns lines for the report.
func (c *Controller) settleLeftovers(expected []string, done core.Reloaded) (lines []string) {
	c.leftovers.forget(slices.DeleteFunc(expected, func(label string) bool { return slices.Contains(done.Pending, label) })...)
	c.leftovers.forget(done.Abandoned...)
	if done.Pending != nil {
		lines = append(lines, "these outputs may still be on at their old places: "+strings.Join(done.Pending, ", "),
			"Takt keeps trying to make them safe, and until then writes neither their new places nor other tags at the old ones")
	}
	if done.Abandoned != nil {
		lines = append(lines, c.abandon(done.Abandoned))
	}
	return lines
}

// abandon raises an alarm for outputs that nothing works on any more, and returns its message.
func (c *Controller) abandon(labels []string) string {
	message := "these outputs may still be on, and Takt has stopped trying to make them safe, so check them at the machine: " + strings.Join(labels, ", ")
	c.opts.Journal.RaiseUntilAcknowledged("reload", message)
	return message
}

// rescueLeftovers is their last chance, since the next core knows only the running version.
func (c *Controller) rescueLeftovers() (err error) {
	labels, ids := c.leftovers.take()
	for build := range ids {
		if build == c.Build() || c.bench != nil { // the reload has not come about, or the simulators have moved on
			continue
		}
		if unsafe := c.sendSafe(build, ids[build]); unsafe != nil {
			c.abandon(labels[build])
			err = errors.Join(err, unsafe)
		}
	}
	return err
}
