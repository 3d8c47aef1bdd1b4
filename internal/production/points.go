package production

import "cmp"

// Points visits a series over a range. With no steps, those are its stored changes in the order of writing,
// and the beginning of each gap. The first is the state at the beginning of the range, if the tag was archived then.
func (v *View) Points(s Series, r Range, steps int, visit func(Point) error) error {
	if steps == 0 {
		l := &lister{Range: r, visit: visit}
		err := v.follow(s, r, 0, l)
		return cmp.Or(l.err, err)
	}
	if r = v.clip(r); r.From >= r.To {
		return nil
	}
	curve, err := v.Curve(s, NewGrid(r, steps, 1))
	if last := len(curve.Points) - 1; last >= 0 && curve.Points[last].Time >= seconds(v.Reach()) && curve.Points[last].Quality == Off {
		curve.Points = curve.Points[:last] // the end of the data is no gap, since the next sample may be yet to come
	}
	for i := 0; i < len(curve.Points) && err == nil; i++ {
		err = visit(curve.Points[i])
	}
	return err
}

// Reach returns the time of the last sample of any tag, or 0.
func (v *View) Reach() int64 {
	if n := len(v.waiting); n > 0 {
		return v.waiting[n-1].Time
	} else if n := len(v.spans); n > 0 {
		return v.spans[n-1].to
	}
	return 0
}

// clip gives a range the ends of the stored data where it has none.
func (v *View) clip(r Range) Range {
	stored := Range{Always.To, Always.From}
	for _, s := range v.spans {
		stored = Range{min(stored.From, s.from), max(stored.To, s.to+1)}
	}
	if r.From == Always.From {
		r.From = stored.From
	}
	if r.To == Always.To {
		r.To = stored.To
	}
	return r
}

// A lister follows a series, and leaves out the repeats with which each span begins.
type lister struct {
	Range
	visit func(Point) error
	err   error

	reached int64
	held    *Sample // nil after a gap
	since   int64
	shown   bool
}

func (l *lister) show(p Point) {
	if l.shown = true; l.err == nil {
		l.err = l.visit(p)
	}
}

func (l *lister) resume(int64) {
	if l.shown && l.reached < l.To {
		l.show(gap(l.reached))
	}
	l.held, l.shown = nil, false
}

func (l *lister) sample(time int64, s Sample) {
	l.reach(time)
	if repeats := l.shown && *l.held == s; time >= l.From && time < l.To && !repeats {
		l.show(point(time, s))
	}
	l.held, l.since = new(s.held()), time
}

func (l *lister) reach(time int64) {
	if l.reached = time; l.held != nil && !l.shown && l.since < l.From && time > l.From {
		l.show(point(l.From, *l.held))
	}
}
