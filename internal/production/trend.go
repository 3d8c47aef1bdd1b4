package production

import (
	"math"
	"time"
)

// A Point is a sample, or all samples of one step of a trend. It lasts until the next point.
type Point struct {
	Time     float64  `json:"time"` // Unix seconds
	Least    *float64 `json:"least"`
	Greatest *float64 `json:"greatest"`
	Value    any      `json:"value"`
	Quality  Quality  `json:"quality"`
	Worst    string   `json:"worst,omitempty"` // if it was worse than at the end
}

func point(time int64, s Sample) Point {
	p := Point{Time: seconds(time), Value: s.Value, Quality: s.Quality}
	if s.Least <= s.Greatest {
		p.Least, p.Greatest = new(s.Least), new(s.Greatest)
	}
	if s.Worst != s.Quality {
		p.Worst = s.Worst.String()
	}
	return p
}

// At returns the point's time.
func (p Point) At() time.Time { return time.UnixMilli(int64(math.Round(p.Time * 1e3))) }

func gap(time int64) Point { return Point{Time: seconds(time), Quality: Off} }

// A Trend is some tags over one range.
type Trend struct {
	From   float64 `json:"from"`
	To     float64 `json:"to"`
	Step   float64 `json:"step"`
	Curves []Curve `json:"tags"`
}

// A Curve is one tag in a trend.
type Curve struct {
	Name   string  `json:"name"`
	Type   string  `json:"type"`
	Unit   string  `json:"unit,omitempty"`
	Former bool    `json:"former,omitempty"`
	Points []Point `json:"points"`
}

// A Grid cuts a range into steps. They lie at multiples of their length, so that a moving trend does not flicker.
type Grid struct {
	Range
	step int64
	tier int
}

// NewGrid returns a grid with at most one step more than asked for. No step is shorter than the given milliseconds.
func NewGrid(r Range, steps int, shortest int64) Grid {
	g := Grid{Range: r, step: max((r.To-r.From+int64(steps)-1)/int64(steps), shortest, 1)}
	for g.tier+1 < len(tiers) && 3*g.step >= tiers[g.tier+1] { // fewer points are the price for reading far fewer rows
		g.tier++
	}
	unit := max(tiers[g.tier], min(shortest, g.step), 1)
	g.step = (g.step + unit - 1) / unit * unit
	g.From -= (g.From%g.step + g.step) % g.step
	return g
}

// Trend returns one without curves.
func (g Grid) Trend() Trend { return Trend{seconds(g.From), seconds(g.To), seconds(g.step), []Curve{}} }

// Curve has a point for each step in which the tag was archived, and one with the quality Off where a gap begins.
func (v *View) Curve(s Series, g Grid) (Curve, error) {
	b := &buckets{Grid: g, all: make([]bucket, (g.To-g.From+g.step-1)/g.step)}
	err := v.follow(s, g.Range, g.tier, b)
	return Curve{s.Name, s.Type, s.Unit, s.Former, b.points()}, err
}

type bucket struct {
	Sample
	isSet       bool
	first, last int64 // of the time in it that was archived
	gap         int64 // when the first gap inside it began, or 0
}

// buckets follow a series. Where the clock was set back, a bucket has the extremes of both times.
type buckets struct {
	Grid
	all     []bucket
	now     int64
	held    Sample
	resumed bool // held is not known yet
}

func (b *buckets) resume(time int64) { b.now, b.resumed = time, true }

func (b *buckets) sample(time int64, s Sample) {
	if b.resumed && b.tier > 0 && time >= b.From { // a sum has the time of its last change
		b.put(b.now, b.now, s)
	}
	if b.resumed {
		b.held, b.resumed = s.held(), false
	}
	b.reach(time)
	b.put(time, time, s)
	b.held = s.held()
}

func (b *buckets) reach(time int64) {
	for from, to := max(b.now, b.From), min(time, b.To); from < to; {
		end := min(to, from-(from-b.From)%b.step+b.step)
		b.put(from, end, b.held)
		from = end
	}
	b.now = time
}

func (b *buckets) put(from, to int64, s Sample) {
	if from < b.From || from >= b.To {
		return
	}
	k := &b.all[(from-b.From)/b.step]
	if !k.isSet {
		*k = bucket{s, true, from, to, 0}
		return
	}
	if from > k.last && k.gap == 0 {
		k.gap = k.last
	}
	k.Sample, k.first, k.last = k.then(s), min(k.first, from), max(k.last, to)
}

func (b *buckets) points() []Point {
	points := []Point{}
	for i, k := range b.all {
		if !k.isSet {
			continue
		}
		points = append(points, point(k.first, k.Sample))
		goesOn := k.last >= b.To || i+1 < len(b.all) && b.all[i+1].isSet && b.all[i+1].first == k.last
		if !goesOn {
			points = append(points, gap(max(k.last, k.first+1)))
		} else if k.gap != 0 {
			points = append(points, gap(max(k.gap, k.first+1)))
		}
	}
	return points
}
