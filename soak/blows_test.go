//go:build soak

package soak

import (
	"math"
	"slices"
	"strings"
	"syscall"

	"takt/internal/proctest"
	"takt/runtime/controller"
	"takt/runtime/journal"
)

// A blow is a fault of one of the controller's own processes.
type blow struct {
	name  string
	until float64 // as a part of the run: a new process would hide a leak, so the last of each must live long
	begin func(*running) (mend func())
}

var blows = []blow{
	{"kill the shell", 0.3, (*running).killShell},
	{"kill the core", 0.5, func(c *running) func() { return c.failCore(syscall.SIGKILL) }},
	{"stop the core", 0.5, func(c *running) func() { return c.failCore(syscall.SIGSTOP) }},
	{"stop the shell", math.Inf(1), (*running).stopShell},
}

func chooseBlow(round int, progress float64) blow {
	left := slices.DeleteFunc(slices.Clone(blows), func(b blow) bool { return progress > b.until })
	return left[round%len(left)]
}

func (c *running) deal(b blow) (mend func()) {
	c.note(b.name)
	return b.begin(c)
}

func (c *running) core() (pid int) {
	c.await("a core", func() bool { pid = proctest.Core(c.process.Process.Pid); return pid != 0 })
	return pid
}

func (c *running) killShell() (mend func()) {
	c.blows.Add(1)
	core := c.core()
	must(c.t, c.process.Process.Kill())
	_ = c.process.Wait() // it was killed
	return func() {
		c.start()
		c.find()
		c.await("the end of the old core", func() bool { return proctest.Ended(core) })
		c.resume()
	}
}

func (c *running) failCore(signal syscall.Signal) (mend func()) {
	c.blows.Add(1)
	core := c.core()
	must(c.t, syscall.Kill(core, signal))
	return func() {
		c.await("a new core, and an alarm", func() bool {
			var s controller.Status
			tells := func(a journal.Alarm) bool { return strings.Contains(a.Message, "the core has failed") }
			return c.do("GET", "/status", &s) == nil && slices.ContainsFunc(s.Alarms, tells) && c.core() != core
		})
		c.resume()
	}
}

// resume is an operator's start, without which the controller would give up after a few failures.
func (c *running) resume() {
	c.await("the start", func() bool { return c.do("POST", "/start", new(any)) == nil })
	c.blows.Add(1)
}

// stopShell excuses no request, since each only has to wait.
func (c *running) stopShell() (mend func()) {
	must(c.t, c.process.Process.Signal(syscall.SIGSTOP))
	return func() { must(c.t, c.process.Process.Signal(syscall.SIGCONT)) }
}
