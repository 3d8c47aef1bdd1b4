package chaos

import (
	"hash/fnv"
	"math/rand/v2"
	"time"
)

const ms = time.Millisecond

// dice make the choices of one party. Each party has its own, so that the order in which
// goroutines run does not change what any of them draws.
type dice struct{ *rand.Rand }

func newDice(seed uint64, party string) dice {
	h := fnv.New64a()
	h.Write([]byte(party))
	return dice{rand.New(rand.NewPCG(seed, h.Sum64()))}
}

func (d dice) chance(p float64) bool { return d.Float64() < p }

// between includes both ends.
func (d dice) between(low, high int) int { return low + d.IntN(high-low+1) }

// span is exact to the nanosecond, so that two events seldom fall on the same instant.
func (d dice) span(low, high time.Duration) time.Duration {
	return low + time.Duration(d.Int64N(int64(high-low)+1))
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }
