package chaos

import (
	"fmt"
	"io"
	"math"
	"slices"
	"sync"
	"time"
)

const never = time.Duration(math.MaxInt64 / 2)

// A world is what all parts of one run share.
type world struct {
	// The mutex guards everything outside the controller. Nobody sleeps while holding it.
	sync.Mutex
	seed     uint64
	released bool      // the project keeps to the keys of the first release
	rewires  bool      // reloads change the wiring during the storm
	story    io.Writer // nil unless the run is told
	start    time.Time
	stormAt  time.Duration // never, until the storm has begun
	troubled bool          // a fault has struck
	exiting  bool          // the scan has ended
	findings []finding
}

// A finding is the first breach of an invariant in a run.
type finding struct {
	invariant invariant
	where     string // the model and the protocol
	what      string
}

func (w *world) now() time.Duration { return time.Since(w.start) }

// stormTime is negative before the storm.
func (w *world) stormTime() time.Duration { return w.now() - w.stormAt }

func (w *world) dice(party string) dice { return newDice(w.seed, party) }

// tell adds a line to the story.
func (w *world) tell(who, format string, args ...any) {
	if w.story != nil {
		fmt.Fprintf(w.story, "%9.4f  %-8s %s\n", w.now().Seconds(), who, fmt.Sprintf(format, args...))
	}
}

func (w *world) find(broken invariant, where, format string, args ...any) {
	if !w.found(broken) {
		what := fmt.Sprintf(format, args...)
		w.findings = append(w.findings, finding{broken, where, what})
		w.tell("JUDGE", "%s: %s", broken, what)
	}
}

func (w *world) found(broken invariant) bool {
	return slices.ContainsFunc(w.findings, func(f finding) bool { return f.invariant == broken })
}
