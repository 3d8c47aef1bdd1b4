package controller

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"takt/runtime/field"
	"takt/runtime/internal/core"
	"takt/runtime/journal"
	"takt/runtime/project"
	"takt/scan"
)

// driven is the outputs that a core may have switched, by name. The shell knows them all beforehand,
// since a core that is killed has no last word.
type driven struct {
	mu    sync.Mutex
	names map[string]bool
}

func (d *driven) add(name string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.names == nil {
		d.names = map[string]bool{}
	}
	d.names[name] = true
}

func (d *driven) addPrograms(build *project.Build) {
	for _, task := range build.Set.Version().Tasks {
		for _, id := range slices.Concat(task.Writes, task.Reaches) {
			d.add(build.Layout.Tag(id).Name)
		}
	}
}

// outputs returns those that have a safe value to go to, in the order of their declaration.
func (d *driven) outputs(layout *scan.Layout) (ids []scan.ID) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for id, t := range layout.All() {
		if t.Kind == scan.OutputTag && !t.SafeHold && (t.Safe.IsSet() || d.names[t.Name]) {
			ids = append(ids, id)
		}
	}
	return ids
}

// rescue sends the safe values from the shell. That is quicker than a new core, and works even if none can start.
// A core that has failed in the middle of a reload may have used either wiring.
func (c *Controller) rescue() error {
	coming, build := c.coming.Swap(nil), c.Build()
	err := c.sendSafe(build, c.driven.outputs(build.Layout))
	if coming != nil && coming.next != build && c.bench == nil {
		added := slices.DeleteFunc(c.driven.outputs(coming.next.Layout), build.Layout.Has)
		err = errors.Join(err, c.sendSafe(coming.next, added))
	}
	return errors.Join(err, c.rescueLeftovers())
}

func (c *Controller) sendSafe(build *project.Build, outputs []scan.ID) error {
	var writes []scan.Write
	for i, id := range outputs {
		writes = append(writes, scan.Write{Tag: id, Value: build.Layout.Tag(id).SafeValue(), Seq: uint64(i + 1), Keep: true, Safe: true})
	}
	return field.NewAt(c.site(), build.Project, build.Layout, unheard{}).Rescue(writes)
}

// unheard drops a rescue's alarms, which nothing would clear. Its error says what matters.
type unheard struct{}

func (unheard) Event(scan.Event)   {}
func (unheard) Done(uint64, error) {}

// crashes keeps a fault that ends every core from starting the machine over and over.
type crashes struct {
	began   sync.Once
	ending  atomic.Bool // so that a closed link is no crash
	stopped atomic.Bool // the machine is in stop, or was when its core failed

	mu     sync.Mutex
	recent []time.Time // since an operator last started the machine
	alarm  bool
}

const (
	crashMemory   = time.Minute
	crashesToStop = 3 // within that time; then it stays in stop
	crashesToEnd  = 6
)

// note returns how long to wait before the next core, if there is to be one.
func (h *crashes) note(now time.Time) (pause time.Duration, goOn bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.recent = append(slices.DeleteFunc(h.recent, func(t time.Time) bool { return now.Sub(t) > crashMemory }), now)
	return time.Duration(max(len(h.recent)-2, 0)) * 500 * time.Millisecond, len(h.recent) < crashesToEnd
}

const crashAlarm = "core"

// recover raises the alarm, and returns the next core's first requests.
func (c *Controller) recover(failure, unsafe error) (first []core.Request) {
	c.crashes.mu.Lock()
	defer c.crashes.mu.Unlock()
	outcome := "The outputs were made safe, and it was started again"
	if unsafe != nil {
		outcome = fmt.Sprintf("It was started again, but %v", unsafe)
	}
	if !c.mayResume() || len(c.crashes.recent) >= crashesToStop {
		c.crashes.stopped.Store(true)
		first, outcome = []core.Request{{Action: scan.Stop, Who: "a failure of the core"}}, outcome+". The programs are stopped; takt start runs them"
	}
	layout := c.Build().Layout
	for _, id := range c.driven.outputs(layout) { // for a device that could not be reached just now
		first = append(first, core.Request{Action: scan.MakeSafe, Tag: layout.Tag(id).Name})
	}
	if c.retained != nil {
		c.image.Read(c.retained.Take)
	}
	c.crashes.alarm = true
	c.opts.Journal.Event(scan.Event{Kind: scan.AlarmCleared, Source: "controller", Key: crashAlarm}) // so that it is news again
	c.opts.Journal.Event(scan.Event{
		Kind: scan.AlarmRaised, Source: "controller", Key: crashAlarm, Severity: scan.High,
		Message: fmt.Sprintf("the core has failed: %v. %s", failure, outcome),
	})
	return first
}

// mayResume never starts a machine that was in stop.
func (c *Controller) mayResume() bool {
	return (c.opts.Resume == StartInRun || c.opts.Resume == StartAsLast) && !c.crashes.stopped.Load()
}

// forgiveCrashes is for when an operator starts the machine.
func (c *Controller) forgiveCrashes() {
	c.crashes.mu.Lock()
	defer c.crashes.mu.Unlock()
	c.crashes.recent = nil
	c.clearCrashAlarm()
}

// reviewCrashAlarm clears the alarm once someone has acknowledged it.
func (c *Controller) reviewCrashAlarm() {
	c.crashes.mu.Lock()
	defer c.crashes.mu.Unlock()
	isOpen := func(a journal.Alarm) bool { return a.Is("controller", crashAlarm) && !a.Acknowledged }
	if c.crashes.alarm && !slices.ContainsFunc(c.opts.Journal.Alarms(), isOpen) {
		c.clearCrashAlarm()
	}
}

func (c *Controller) clearCrashAlarm() {
	c.crashes.alarm = false
	c.opts.Journal.Event(scan.Event{Kind: scan.AlarmCleared, Source: "controller", Key: crashAlarm})
}
