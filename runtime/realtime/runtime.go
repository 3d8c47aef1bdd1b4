package realtime

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// collectSeldom lets a small heap grow further between two collections, since each disturbs a few cycles.
// A large one would lock too much memory that way.
func collectSeldom() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for percent := 0; ; time.Sleep(2 * time.Second) {
		metrics.Read(live)
		if fitting := 400 >> min(live[0].Value.Uint64()/(8<<20), 2); fitting != percent {
			percent = fitting
			debug.SetGCPercent(percent)
		}
	}
}

// TuneRuntime is for the core's process. It returns the function to call around work that takes longer than a cycle.
//
// The scan keeps one of Go's processors to itself. One more is enough for the drivers, and each further one
// costs processor time while it looks for work. But the collector needs one at a short cycle, and so does long work.
func TuneRuntime(opts Options, cycle time.Duration) (beginLongWork func() (end func())) {
	if os.Getenv("GOGC") == "" {
		go collectSeldom()
	}
	usual, most := 2, min(processors(opts)+1, 3)
	if cycle < 5*time.Millisecond {
		usual = most
	}
	if os.Getenv("GOMAXPROCS") != "" {
		usual, most = 0, 0 // which changes nothing
	}
	runtime.GOMAXPROCS(usual)
	return func() func() {
		runtime.GOMAXPROCS(most)
		return func() { runtime.GOMAXPROCS(usual) }
	}
}
