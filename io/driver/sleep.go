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

// slowCycle is one for which Go's timers are punctual enough. They may be a millisecond late, but wake fewer threads.
const slowCycle = 5 * time.Millisecond

// newBell returns the kernel's for a fast cycle. But the kernel knows nothing of the virtual time
// of testing/synctest, whose mark is that it has no monotonic reading.
func newBell(cycle time.Duration) bell {
	if now := time.Now(); cycle >= slowCycle || now == now.Round(0) { //nolint:staticcheck // Equal would ignore that reading
		return make(timerBell, 1)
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
