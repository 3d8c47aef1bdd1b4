package kernel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A sleep that nothing ends makes the test time out.
func forever() time.Time { return time.Now().Add(24 * time.Hour) }

type bell interface {
	Ring()
	SleepUntil(t time.Time)
}

func withEachBell(t *testing.T, test func(t *testing.T, newBell func() bell)) {
	t.Run("own thread", func(t *testing.T) { test(t, func() bell { return new(Bell) }) })
	t.Run("shared", func(t *testing.T) {
		test(t, func() bell {
			b, err := NewSharedBell()
			if err != nil {
				t.Fatal(err)
			}
			return b
		})
	})
}

func TestARingEndsOneSleep(t *testing.T) { withEachBell(t, aRingEndsOneSleep) }

func aRingEndsOneSleep(t *testing.T, newBell func() bell) {
	b := newBell()
	b.Ring()
	b.Ring()
	b.SleepUntil(forever())
	until := time.Now().Add(2 * time.Millisecond)
	if b.SleepUntil(until); time.Now().Before(until) {
		t.Error("the second sleep ended before its time")
	}
}

// With one processor, this also shows that a sleeper keeps neither the other nor the collector from it.
func TestNoRingIsLost(t *testing.T) { withEachBell(t, noRingIsLost) }

func noRingIsLost(t *testing.T, newBell func() bell) {
	const rounds = 5000
	for _, processors := range []int{1, 3} {
		before := runtime.GOMAXPROCS(processors)
		bells := [2]bell{newBell(), newBell()}
		var turn atomic.Int64
		var players sync.WaitGroup
		for me := range int64(2) {
			players.Go(func() {
				for n := range rounds {
					for turn.Load()%2 != me {
						bells[me].SleepUntil(forever())
					}
					if turn.Add(1); n%500 == 0 {
						runtime.GC()
					}
					bells[1-me].Ring()
				}
			})
		}
		players.Wait()
		if runtime.GOMAXPROCS(before); turn.Load() != 2*rounds {
			t.Errorf("%d turns", turn.Load())
		}
	}
}

func TestASleepDoesNotAllocate(t *testing.T) { withEachBell(t, aSleepDoesNotAllocate) }

func aSleepDoesNotAllocate(t *testing.T, newBell func() bell) {
	b := newBell()
	if n := testing.AllocsPerRun(20, func() { b.SleepUntil(time.Now().Add(100 * time.Microsecond)) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
