package driver

import (
	"testing"
	"testing/synctest"
	"time"

	"takt/internal/kernel"
)

func TestOnlyVirtualTimeDoesWithoutTheKernel(t *testing.T) {
	if _, ok := newBell(time.Millisecond).(*kernel.Bell); !ok {
		t.Error("in real time, a worker would sleep on Go's coarse timers")
	}
	synctest.Test(t, func(t *testing.T) {
		if _, ok := newBell(time.Millisecond).(timerBell); !ok {
			t.Error("virtual time would stand still while a worker sleeps")
		}
	})
}
