package realtime

import (
	"os"
	"runtime"
	"time"
)

// ballast makes the collector run seldom, since it disturbs a few cycles each time. Go lets the heap grow by as much
// as is in use, and this counts as in use. It is never touched, and so takes no memory itself.
var ballast []byte

// TuneRuntime is for the core's process. It returns the function to call around work that takes longer than a cycle.
//
// The scan keeps one of Go's processors to itself. One more is enough for the drivers, and each further one
// costs processor time while it looks for work. But the collector needs one at a short cycle, and so does long work.
func TuneRuntime(opts Options, cycle time.Duration) (beginLongWork func() (end func())) {
	ballast = make([]byte, 16<<20)
	runtime.KeepAlive(ballast)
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
