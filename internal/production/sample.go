package production

import "math"

// Quality is that of a tag, and has the same numbers.
type Quality uint8

// The qualities. Forced takes the place of a forced tag's own, and is the worst, so that no step of a trend hides it.
// Off is no tag's: it marks a time in which nothing was archived.
const (
	None Quality = iota
	Good
	Stale
	Bad
	Forced
	Off
)

func (q Quality) String() string {
	return [...]string{"none", "good", "stale", "bad", "forced", "off"}[min(q, Off)]
}

// MarshalText gives the word.
func (q Quality) MarshalText() ([]byte, error) { return []byte(q.String()), nil }

func worse(a, b Quality) Quality {
	if a == Good || b != Good && b > a {
		return b
	}
	return a
}

// A Series is a tag in the archive. Another type or unit makes another series, so that the old values keep their meaning.
type Series struct {
	Name string `json:"name"` // as the project lists it, which may be a signal
	Tag  string `json:"tag"`  // the tag's own name
	Type string `json:"type"`
	Unit string `json:"unit,omitempty"`

	Former bool `json:"former,omitempty"` // the name now has another type or unit
}

type seriesKey struct{ name, typ, unit string }

func (s Series) key() seriesKey { return seriesKey{s.Name, s.Type, s.Unit} }

// A Sample is a tag's state at the end of some time, and its extremes during that time.
type Sample struct {
	Value           any     // the last good one, or the forced one
	Least, Greatest float64 // of the good numbers; Least is the greater if there were none
	Quality, Worst  Quality
}

// steady returns the sample of a time in which nothing changed.
func steady(value any, quality Quality) Sample {
	s := Sample{value, math.Inf(1), math.Inf(-1), quality, quality}
	if n, ok := number(value); ok && quality == Good {
		s.Least, s.Greatest = n, n
	}
	return s
}

func (s Sample) held() Sample { return steady(s.Value, s.Quality) }

// then extends a sample by the time that follows it.
func (s Sample) then(next Sample) Sample {
	return Sample{next.Value, min(s.Least, next.Least), max(s.Greatest, next.Greatest), next.Quality, worse(s.Worst, next.Worst)}
}

func number(v any) (float64, bool) {
	switch v := v.(type) {
	case float64:
		return v, true
	case int64:
		return float64(v), true
	case bool:
		if v {
			return 1, true
		}
		return 0, true
	}
	return 0, false
}

// A Frame is what has changed in the archived tags since the frame before.
type Frame struct {
	Time    int64
	Series  []Series // the same slice for as long as they are the same
	Changes []Change // one for each series, if those are new
	Resumes bool     // a gap comes before it
}

// A Change is of the series with that index.
type Change struct {
	Index int
	Sample
}

func sameSeries(a, b []Series) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }
