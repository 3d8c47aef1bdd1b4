package scan

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"sync/atomic"
	"time"
)

// Each power of two has 32 buckets, so a quantile is right to about 3%.
const (
	stepBits = 5
	steps    = 1 << stepBits
)

// A Histogram counts durations. One goroutine records, and any may read.
type Histogram struct {
	counts [(64 - stepBits) * steps]atomic.Uint64
	max    atomic.Int64
	sum    atomic.Int64
}

// Record adds a duration.
func (h *Histogram) Record(d time.Duration) {
	n := uint64(max(d, 0))
	h.counts[bucket(n)].Add(1)
	h.sum.Add(int64(n))
	if int64(n) > h.max.Load() {
		h.max.Store(int64(n))
	}
}

// Max returns the longest duration.
func (h *Histogram) Max() time.Duration { return time.Duration(h.max.Load()) }

// Sum returns all durations together.
func (h *Histogram) Sum() time.Duration { return time.Duration(h.sum.Load()) }

// Quantile returns a duration that the fraction q of all do not exceed.
func (h *Histogram) Quantile(q float64) time.Duration {
	var total, seen uint64
	for i := range h.counts {
		total += h.counts[i].Load()
	}
	rank := max(uint64(math.Ceil(q*float64(total))), 1)
	for i := range h.counts {
		if seen += h.counts[i].Load(); seen >= rank {
			shift := max(i/steps-1, 0)
			return min(time.Duration(i-shift*steps+1)<<shift-1, h.Max())
		}
	}
	return 0
}

// Count returns how many durations did not exceed a limit, as far as the buckets tell.
func (h *Histogram) Count(limit time.Duration) (n uint64) {
	for i := range bucket(uint64(limit)) + 1 {
		n += h.counts[i].Load()
	}
	return n
}

// MarshalBinary writes the sum, the maximum, and the buckets that are not empty. It is no stored format.
func (h *Histogram) MarshalBinary() ([]byte, error) {
	data := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(h.Sum())), uint64(h.Max()))
	for i := range h.counts {
		if n := h.counts[i].Load(); n > 0 {
			data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(i)), n)
		}
	}
	return data, nil
}

// UnmarshalBinary is the reverse of MarshalBinary, for a new histogram.
func (h *Histogram) UnmarshalBinary(data []byte) error {
	for r, first := bytes.NewReader(data), true; r.Len() > 0; first = false {
		a, _ := binary.ReadUvarint(r) // then the next fails too
		b, err := binary.ReadUvarint(r)
		switch {
		case err != nil || !first && a >= uint64(len(h.counts)):
			return errors.New("a histogram is damaged")
		case first:
			h.sum.Store(int64(a))
			h.max.Store(int64(b))
		default:
			h.counts[a].Store(b)
		}
	}
	return nil
}

func bucket(n uint64) int {
	shift := max(bits.Len64(n)-stepBits-1, 0)
	return shift*steps + int(n>>shift)
}
