package kernel

import (
	"testing"

	"golang.org/x/sys/unix"
)

func TestNowIsTheKernelsMonotonicClock(t *testing.T) {
	var between unix.Timespec
	before := Now()
	err := unix.ClockGettime(unix.CLOCK_MONOTONIC, &between)
	if after := Now(); err != nil || between.Nano() < int64(before) || between.Nano() > int64(after) {
		t.Errorf("%d is not between %d and %d (%v)", between.Nano(), before, after, err)
	}
}
