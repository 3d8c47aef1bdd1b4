package realtime

import (
	"runtime"
	"time"

	"takt/internal/kernel"
	"takt/scan"
)

// Go preempts a goroutine that has not yielded for 10 ms, even one that sleeps in the kernel: it must
// then wait for an ordinary thread at the very moment that it wakes. So the scan yields of its own
// accord, when it has time to spare. But each yield wakes two other threads.
const (
	preemptAfter = 10 * time.Millisecond
	yieldEvery   = 8 * time.Millisecond
	lastStage    = 4 * time.Millisecond // of a long sleep; it comes after the yield
)

// A Clock is the kernel's, for a goroutine that is locked to its thread and must wake on time.
type Clock struct {
	scan.Monotonic
	yielded time.Duration
}

// Now implements scan.Clock.
func (*Clock) Now() time.Duration { return kernel.Now() }

// SleepUntil implements scan.Clock.
func (c *Clock) SleepUntil(t time.Duration) {
	if stage := t - lastStage; c.Now() < stage {
		c.sleep(stage, preemptAfter) // it needs no margin, since this wake-up may be late
	}
	c.sleep(t, yieldEvery)
}

// sleep yields first, if the last yield would otherwise be longer ago than the limit.
func (c *Clock) sleep(until, limit time.Duration) {
	if until-c.yielded > limit {
		c.yielded = c.Now()
		runtime.Gosched()
	}
	c.Monotonic.SleepUntil(until)
}
