package driver

import (
	"time"

	"takt/internal/kernel"
)

// A bell is what an idle worker sleeps on. A ring while the worker is awake ends its next sleep.
type bell interface {
	Ring()
	SleepUntil(t time.Time)
}

// slowCycle is one for which the workers can share a thread. They may wait for each other, but wake fewer threads.
const slowCycle = 5 * time.Millisecond

// newBell returns one of the kernel's. But the kernel knows nothing of the virtual time
// of testing/synctest, whose mark is that it has no monotonic reading.
func newBell(cycle time.Duration) bell {
	if now := time.Now(); now == now.Round(0) { //nolint:staticcheck // Equal would ignore that reading
		return make(timerBell, 1)
	}
	if cycle >= slowCycle {
		if shared, err := kernel.NewSharedBell(); err == nil {
			return shared
		}
	}
	return new(kernel.Bell)
}

type timerBell chan struct{}

func (b timerBell) Ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

func (b timerBell) SleepUntil(t time.Time) {
	select {
	case <-b:
	case <-time.After(time.Until(t)):
	}
}
