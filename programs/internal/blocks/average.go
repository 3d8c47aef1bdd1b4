package blocks

import (
	"fmt"
	"math"
	"slices"
)

var averageKind = &Kind{
	"average", "Moving average of the inputs of the last `n` calls, or of all while there have been fewer.",
	func() logic { return new(average) },
}

const mostSamples = 10_000

type average struct {
	n, x, out float64
	reset     bool
	samples   []float64 // a ring, once it is full
	oldest    float64   // its place in the ring
	sum       float64
}

func (a *average) pins() []Pin {
	return []Pin{
		pin(Parameter, "n", &a.n, "How many values, 1 to 10000. If it changes, the newest values are kept"),
		pin(Input, "x", &a.x, "The value"),
		pin(Input, "reset", &a.reset, "Forgets all values before this one").optional(),
		pin(Result, "out", &a.out, "The average"),
		hidden("samples", &a.samples), hidden("oldest", &a.oldest), hidden("sum", &a.sum),
	}
}

// check also makes room, so that no call has to.
func (a *average) check() error {
	if a.n != float64(a.length()) {
		return fmt.Errorf("n must be a whole number from 1 to %d, not %g", mostSamples, a.n)
	}
	a.samples = slices.Grow(a.samples, max(a.length()-len(a.samples), 0))
	return nil
}

// length is safe even for an n whose error the program has caught.
func (a *average) length() int { return int(min(max(a.n, 1), mostSamples)) }

func (a *average) size() int { return 8 * a.length() }

func (a *average) step(call) {
	if a.reset {
		a.samples, a.oldest, a.sum = a.samples[:0], 0, 0
	}
	n := a.length()
	if len(a.samples) > n || len(a.samples) < n && a.oldest != 0 {
		a.resize(n)
	}
	if len(a.samples) < n {
		a.samples, a.sum = append(a.samples, a.x), a.sum+a.x
	} else {
		a.replaceOldest()
	}
	a.out = a.sum / float64(len(a.samples))
}

// replaceOldest adds all up anew once a round, and after a value so large that it has rounded the others away.
func (a *average) replaceOldest() {
	i := int(a.oldest)
	gone := a.samples[i]
	a.samples[i], a.oldest, a.sum = a.x, float64((i+1)%len(a.samples)), a.sum-gone+a.x
	if a.oldest == 0 || math.Abs(gone) > 1e3*math.Abs(a.sum) || math.IsInf(a.sum, 0) {
		a.addUp()
	}
}

// resize puts the ring in order, and keeps the newest n.
func (a *average) resize(n int) {
	slices.Reverse(a.samples[:int(a.oldest)])
	slices.Reverse(a.samples[int(a.oldest):])
	slices.Reverse(a.samples)
	a.samples, a.oldest = slices.Delete(a.samples, 0, max(len(a.samples)-n, 0)), 0
	a.addUp()
}

func (a *average) addUp() {
	a.sum = 0
	for _, x := range a.samples {
		a.sum += x
	}
}
