package scan

import "math"

// This file has the quick ways to the most common reads and writes. What they leave, Read and Write do.

// Shown is the image as a program sees it, for the length of one scan. The zero Shown has no tags.
type Shown struct{ slots []slot }

// Shown returns the image for quick reads.
func (c *Cycle) Shown() Shown { return Shown{c.image.slots} }

// Good returns a tag's value if its quality is good, or else nil. The caller must not change it.
func (s Shown) Good(id ID) *Value {
	if uint(id) < uint(len(s.slots)) && s.slots[id].shown.Quality == Good {
		return &s.slots[id].shown.Value
	}
	return nil
}

// bounds are the numbers that memory takes as they are. For any other tag there are none.
type bounds struct {
	low, high float64
	whole     bool
}

var noNumbers = bounds{low: 1}

func boundsOf(t *Tag) bounds {
	switch {
	case t.Kind != MemoryTag || t.Type != Int && t.Type != Real:
		return noNumbers
	case t.HasRange():
		return bounds{t.Min, t.Max, t.Type == Int}
	case t.Type == Int:
		return bounds{-MaxInt, MaxInt, true}
	}
	return bounds{-math.MaxFloat64, math.MaxFloat64, false}
}

// WriteNumber is a quick Write for the most common case: memory that the program has written before,
// and that is not forced. If it returns false, it has done nothing.
func (c *Cycle) WriteNumber(id ID, n float64) bool {
	m := c.image
	s, b := &m.slots[id], &m.layout.bounds[id]
	if !(n >= b.low && n <= b.high) || b.whole && n != float64(int64(n)) || s.owner != c.task || len(m.forces) > 0 && m.overrides(id) {
		return false
	}
	if s.shown.Value.number != n {
		m.journal = append(m.journal, undo{tag: id, quality: s.shown.Quality, number: s.shown.Value.number})
		s.shown.Value.number, s.shown.Quality = n+0, Good
		m.noteChange(id)
	}
	return true
}
