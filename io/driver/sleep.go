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

// newBell returns the kernel's, which is punctual. But the kernel knows nothing of the virtual time
// of testing/synctest, whose mark is that it has no monotonic reading.
func newBell() bell {
	if now := time.Now(); now == now.Round(0) { //nolint:staticcheck // Equal would ignore that reading
		return make(virtualBell, 1)
	}
	return new(kernel.Bell)
}

type virtualBell chan struct{}

func (b virtualBell) Ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

func (b virtualBell) SleepUntil(t time.Time) {
	select {
	case <-b:
	case <-time.After(time.Until(t)):
	}
}
