package core

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"takt/programs"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/scan"
)

// MaxSeries is how many values one trend samples.
const MaxSeries = 8

// A Row is one cycle of a trend. What is not good, or not a number, is NaN.
type Row struct {
	Time    time.Duration
	Values  [MaxSeries]float64
	Skipped int // cycles before it for which there was no room
}

// A trend samples values in every cycle. The scan never waits for its reader.
type trend struct {
	rows  chan Row
	names []string

	// The scan's own.
	build   *project.Build
	series  []series
	skipped int
}

// A series is a tag, a variable, or neither if a reload has removed it.
type series struct {
	tag      *scan.Tag
	id       scan.ID
	variable *programs.Watch
}

type trends struct {
	mu  sync.Mutex
	all atomic.Pointer[[]*trend]
}

func (ts *trends) list() []*trend {
	if all := ts.all.Load(); all != nil {
		return *all
	}
	return nil
}

func (ts *trends) edit(change func([]*trend) []*trend) {
	ts.mu.Lock()
	defer ts.mu.Unlock()
	ts.all.Store(new(change(slices.Clone(ts.list()))))
}

// sample gathers the rows, so that a fast cycle does not cost a message each.
func (c *core) sample(ctx context.Context, names []string, call *link.Call) error {
	const every = 25 * time.Millisecond
	t := &trend{rows: make(chan Row, 4096), names: names}
	c.trends.edit(func(all []*trend) []*trend { return append(all, t) })
	defer c.trends.edit(func(all []*trend) []*trend {
		return slices.DeleteFunc(all, func(other *trend) bool { return other == t })
	})
	for ticks, err := time.Tick(every), call.Send(Ready{}); err == nil; {
		select {
		case <-ticks:
		case <-ctx.Done():
			return nil
		}
		rows := make([]Row, len(t.rows))
		for i := range rows {
			rows[i] = <-t.rows
		}
		if len(rows) > 0 {
			err = call.Send(rows)
		}
	}
	return nil
}

func (t *trend) bind(build *project.Build) {
	t.build, t.series = build, make([]series, len(t.names))
	for i, name := range t.names {
		if id, ok := build.Layout.Lookup(name); ok {
			t.series[i] = series{tag: build.Layout.Tag(id), id: id}
		} else if w, err := build.Set.Watch(name); err == nil {
			t.series[i].variable = &w
		}
	}
}

func (t *trend) sample(now time.Duration, build *project.Build, e *scan.Engine) {
	if build != t.build {
		t.bind(build)
	}
	row := Row{Time: now, Skipped: t.skipped}
	for i, s := range t.series {
		row.Values[i] = s.read(e)
	}
	select {
	case t.rows <- row:
		t.skipped = 0
	default:
		t.skipped++
	}
}

func (s series) read(e *scan.Engine) float64 {
	var v scan.Value
	if s.variable != nil {
		v, _ = s.variable.Read() // then it has no value
	} else if sample := e.Sample(s.id); s.tag != nil && sample.Quality == scan.Good {
		v = sample.Value
	}
	switch {
	case v.Form() == scan.Bool || v.Form() == scan.Real:
		return v.Float()
	case v.IsSet() && s.tag != nil && s.tag.Type == scan.Enum:
		return float64(slices.Index(s.tag.Choices, v.Text()))
	}
	return math.NaN()
}
