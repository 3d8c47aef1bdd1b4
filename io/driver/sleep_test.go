package driver

import (
	"testing"
	"testing/synctest"

	"takt/internal/kernel"
)

func TestOnlyVirtualTimeDoesWithoutTheKernel(t *testing.T) {
	if _, ok := newBell().(*kernel.Bell); !ok {
		t.Error("in real time, a worker would sleep on Go's coarse timers")
	}
	synctest.Test(t, func(t *testing.T) {
		if _, ok := newBell().(virtualBell); !ok {
			t.Error("virtual time would stand still while a worker sleeps")
		}
	})
}
