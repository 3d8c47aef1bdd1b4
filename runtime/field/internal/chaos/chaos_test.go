package chaos

import (
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

var (
	seeds     = flag.Uint64("seeds", 250, "how many seeds to run")
	from      = flag.Uint64("from", 1, "the first seed")
	seed      = flag.Uint64("seed", 0, "run only this seed, and tell its story")
	rewirings = flag.Uint64("rewirings", 60, "how many seeds to run with reloads that change the wiring")
	released  = flag.Bool("released", false, "keep to the project keys of the first release, to judge its drivers")
)

func TestSeeds(t *testing.T) { runSeeds(t, *seeds, false) }

func TestRewiring(t *testing.T) {
	if *released {
		t.Skip("the first release needs a restart for that")
	}
	runSeeds(t, *rewirings, true)
}

func runSeeds(t *testing.T, count uint64, rewires bool) {
	if *seed != 0 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // goroutines then mostly take the same turns
		for _, f := range simulate(t, &world{seed: *seed, released: *released, rewires: rewires, story: t.Output()}, nil) {
			t.Errorf("%s, %s: %s", f.invariant, f.where, f.what)
		}
		return
	}
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // little is live, and much is garbage
	var taken atomic.Uint64
	results := newTally()
	t.Run("workers", func(t *testing.T) {
		for i := range runtime.GOMAXPROCS(0) {
			t.Run(fmt.Sprint(i), func(t *testing.T) {
				t.Parallel()
				for n := taken.Add(1); n <= count; n = taken.Add(1) {
					w := &world{seed: *from + n - 1, released: *released, rewires: rewires}
					results.add(w.seed, simulate(t, w, nil))
				}
			})
		}
	})
	if results.failed > 0 {
		t.Errorf("%d of %d seeds failed; run one with -seed N\n%v", results.failed, count, results)
	} else {
		t.Logf("%d seeds passed, from %d", count, *from)
	}
}

// simulate runs a world's seed. If tamper is not nil, it may change the run before that begins.
func simulate(t *testing.T, w *world, tamper func(*run)) (findings []finding) {
	// Virtual time stands still while a goroutine spins, or waits for a mutex whose holder sleeps.
	watchdog := time.AfterFunc(3*time.Minute, func() {
		debug.SetTraceback("all")
		panic(fmt.Sprintf("seed %d hangs", w.seed))
	})
	defer watchdog.Stop()
	defer func() {
		if blocked := recover(); blocked != nil { // goroutines have outlived the run
			w.find(crash, "any", "%v", blocked)
		}
		findings = w.findings
	}()
	synctest.Test(t, func(t *testing.T) {
		r, err := newRun(drawScenario(w))
		if err != nil {
			t.Fatalf("seed %d: %v", w.seed, err)
		}
		if tamper != nil {
			tamper(r)
		}
		r.play()
	})
	return nil
}
