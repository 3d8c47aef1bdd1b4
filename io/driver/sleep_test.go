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
	if _, ok := newBell(slowCycle).(*kernel.SharedBell); !ok {
		t.Error("at a slow cycle, each worker would wake a thread of its own")
	}
	synctest.Test(t, func(t *testing.T) {
		if _, ok := newBell(time.Millisecond).(timerBell); !ok {
			t.Error("virtual time would stand still while a worker sleeps")
		}
	})
}
