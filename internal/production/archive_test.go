package production

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	start  = 1_800_000_000_000 // on the full hour
	second = 1000
	minute = 60 * second
	hour   = 60 * minute
)

var (
	roomy   = Limits{Keep: 90 * 24 * time.Hour, Size: 1 << 30}
	twoTags = []Series{{"oil.level", "mem.level", "real", "mm", false}, {"mem.on", "mem.on", "bool", "", false}}
)

type rig struct {
	*Store
	t       *testing.T
	dir     string
	notices []string
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t, dir: t.TempDir()}
	r.restart()
	t.Cleanup(r.kill)
	return r
}

func (r *rig) kill() { _, _ = r.Logs.file.close(), r.Archive.file.close() }

// restart loses all that is not on disk.
func (r *rig) restart() {
	if r.Store != nil {
		r.kill()
	}
	r.Store = Open(r.dir, func(n Notice) { r.notices = append(r.notices, n.Message) })
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) expect(got any, want string) {
	r.t.Helper()
	if fmt.Sprint(got) != want {
		r.t.Errorf("got  %v\nwant %s", got, want)
	}
}

func (r *rig) expectNotice(words string) {
	r.t.Helper()
	if !slices.ContainsFunc(r.notices, func(n string) bool { return strings.Contains(n, words) }) {
		r.t.Errorf("no word of %q in %q", words, r.notices)
	}
}

func level(time int64, n float64, resumes bool) Frame {
	f := Frame{time, twoTags, []Change{{0, steady(n, Good)}}, resumes}
	if resumes {
		f.Changes = append(f.Changes, Change{1, steady(true, Good)})
	}
	return f
}

func (r *rig) points(s Series, within Range, steps int) (all []Point) {
	r.t.Helper()
	r.must(r.Reader().Archive(r.t.Context(), func(v *View) error {
		return v.Points(s, within, steps, func(p Point) error {
			all = append(all, p)
			return nil
		})
	}))
	return all
}

// brief gives each point as its seconds after the start, and its value.
func brief(points []Point) (words []string) {
	for _, p := range points {
		word := fmt.Sprint(float64(p.At().UnixMilli()-start)/1e3, "=", p.Value)
		if p.Quality != Good {
			word = strings.TrimSuffix(word, "<nil>") + p.Quality.String()
		}
		words = append(words, word)
	}
	return words
}

// A history is the model of one tag: its frames, as they are known to be stored or waiting.
type history []Frame

// step returns what the tag was in a range, and whether it was archived then.
func (h history) step(r Range) (sum Sample, isSet bool) {
	add := func(s Sample) {
		if isSet {
			s = sum.then(s)
		}
		sum, isSet = s, true
	}
	var held Sample
	for i, f := range h {
		if i > 0 && !f.Resumes && h[i-1].Time < r.To && f.Time > r.From {
			add(held)
		}
		if len(f.Changes) > 0 {
			if held = f.Changes[0].held(); f.Time >= r.From && f.Time < r.To {
				add(f.Changes[0].Sample)
			}
		}
	}
	return sum, isSet
}

// play feeds random frames, with gaps, kills and writes at random.
func (r *rig) play(random *rand.Rand) (h history) {
	now, stored, resumes := int64(start+1), 0, true
	for range 500 {
		now += 2 * (1 + random.Int64N(60*second)) // it stays odd, and so off the edges of the steps
		f := level(now, float64(random.IntN(100)), resumes)
		switch s := &f.Changes[0].Sample; random.IntN(8) {
		case 0:
			s.Least, s.Greatest = s.Least-float64(random.IntN(500)), s.Greatest+float64(random.IntN(500))
		case 1:
			*s = steady(s.Value, Stale)
		case 2:
			s.Worst = Bad
		case 3, 4, 5:
			if !resumes {
				f.Changes = nil
			}
		}
		h, resumes = append(h, f), false
		r.Archive.Add([]Frame{f})
		if random.IntN(15) == 0 {
			r.must(r.Archive.Flush(roomy))
			stored = len(h)
		} else if random.IntN(80) == 0 {
			r.restart()
			h, resumes, now = h[:stored], true, now+2*random.Int64N(hour/2)
		}
	}
	return h
}

func TestEveryTierGivesTheStepsOfTheModel(t *testing.T) {
	for seed := range uint64(4) {
		r, random := newRig(t), rand.New(rand.NewPCG(seed, 0))
		h := r.play(random)
		length, tiersSeen := h[len(h)-1].Time-start, map[int]bool{}
		for range 30 {
			from := start + 2*random.Int64N(length/2)
			within, steps := Range{from, from + 2 + 2*random.Int64N(length>>random.IntN(7))}, 5+random.IntN(200)
			g := NewGrid(within, steps, second)
			tiersSeen[g.tier] = true
			var got Curve
			r.must(r.Reader().Archive(t.Context(), func(v *View) (err error) {
				got, err = v.Curve(twoTags[0], g)
				return err
			}))
			var want []string
			for at := g.From; at < g.To; at += g.step {
				if s, isSet := h.step(Range{at, min(at+g.step, g.To)}); isSet {
					want = append(want, spell(point(at, s), g))
				}
			}
			var have []string
			for _, p := range got.Points {
				if p.Quality != Off {
					have = append(have, spell(p, g))
				}
			}
			if !slices.Equal(have, want) || len(have) > steps+1 {
				t.Fatalf("seed %d, %+v:\ngot  %v\nwant %v", seed, g, have, want)
			}
		}
		if len(tiersSeen) != len(tiers) {
			t.Errorf("seed %d met only the tiers %v", seed, tiersSeen)
		}
	}
}

func spell(p Point, g Grid) string {
	least, greatest := math.NaN(), math.NaN()
	if p.Least != nil {
		least, greatest = *p.Least, *p.Greatest
	}
	return fmt.Sprintf("%d:%v..%v=%v,%v,%s", (p.At().UnixMilli()-g.From)/g.step, least, greatest, p.Value, p.Quality, p.Worst)
}

func TestGapsShowWhereverTheyFall(t *testing.T) {
	r := newRig(t)
	r.Archive.Add([]Frame{
		level(start, 1, true), level(start+12*second, 2, false),
		level(start+14*second, 3, true), level(start+25*second, 3, false),
		level(start+55*second, 4, true), level(start+58*second, 5, false),
	})
	for range 2 { // in memory, and then on disk
		r.expect(brief(r.points(twoTags[0], Range{start, start + minute}, 6)), "[0=1 10=3 12=off 20=3 25=off 55=5]")
		r.expect(brief(r.points(twoTags[0], Range{start + 5*second, start + minute}, 0)), "[5=1 12=2 12=off 14=3 25=off 55=4 58=5]")
		r.must(r.Archive.Flush(roomy))
	}
}

func TestASteadyTagLastsAcrossSpansAndEndsWithItsRemoval(t *testing.T) {
	r := newRig(t)
	for at := int64(start); at <= start+3*hour; at += minute {
		r.Archive.Add([]Frame{level(at, 1, at == start)})
	}
	r.Archive.Add([]Frame{{start + 3*hour + second, twoTags[:1], []Change{{0, steady(1.0, Good)}}, false}, {start + 4*hour, twoTags[:1], nil, false}})
	r.must(r.Archive.Flush(roomy))
	r.expect(brief(r.points(twoTags[1], Always, 0)), "[0=true]")
	r.expect(brief(r.points(twoTags[1], Range{start + 2*hour, start + 4*hour}, 4)), "[7200=true 9000=true 10800=true 10801=off]")
}

func TestAClockThatIsSetBackLosesNothing(t *testing.T) {
	r := newRig(t)
	r.Archive.Add([]Frame{level(start, 1, true), level(start+second, 9, false), level(start, 2, true), level(start+second, 3, false)})
	r.must(r.Archive.Flush(roomy))
	r.expect(brief(r.points(twoTags[0], Always, 0)), "[0=1 1=9 1=off 0=2 1=3]")
	step := r.points(twoTags[0], Range{start, start + 2*second}, 1)[0]
	r.expect([]any{*step.Least, *step.Greatest, step.Value}, "[1 9 3]")
}

func (r *rig) tidy(tidy func(Limits, time.Time, time.Duration) (bool, error), limits Limits, wall int64, running time.Duration) {
	for more := true; more; {
		var err error
		more, err = tidy(limits, time.UnixMilli(wall), running)
		r.must(err)
	}
}

func TestTheArchiveIsBoundedByAgeAndSize(t *testing.T) {
	r, limits := newRig(t), Limits{Keep: 8 * time.Hour, Size: 1 << 30}
	for at := int64(start); at <= start+10*hour; at += minute {
		r.Archive.Add([]Frame{level(at, 1, at == start)})
	}
	r.must(r.Archive.Flush(limits))
	r.tidy(r.Archive.Tidy, limits, start+10*hour+1, 0)
	r.expect(brief(r.points(twoTags[1], Always, 0)), "[7200=true]")

	limits.Size = 100 << 10
	for i := range int64(20) {
		for j := range int64(500) {
			r.Archive.Add([]Frame{level(start+10*hour+500*i+j+1, float64(j)/3, false)})
		}
		r.must(r.Archive.Flush(limits))
		r.tidy(r.Archive.Tidy, limits, start+10*hour, 0)
	}
	r.must(r.Archive.Close(limits))
	info, err := os.Stat(filepath.Join(r.dir, ArchiveFile))
	if r.must(err); info.Size() > limits.Size*3/2 {
		t.Errorf("it has %d bytes", info.Size())
	}
	if left := len(r.points(twoTags[0], Always, 0)); left < 2000 {
		t.Errorf("only %d samples are left", left)
	}
	r.expectNotice("has reached its size")
}

func TestSamplesThatCannotBeStoredAreBoundedAndKeepTheirPeak(t *testing.T) {
	r := newRig(t)
	for i := range int64(maxChanges) {
		r.Archive.Add([]Frame{level(start+i, map[bool]float64{true: 99}[i == maxChanges-10], i == 0)})
	}
	if r.Archive.size > maxChanges+3 {
		t.Errorf("%d wait", r.Archive.size)
	}
	last := r.Archive.waiting[len(r.Archive.waiting)-1]
	r.expect([]any{last.Time - start, last.Resumes, last.Changes[0].Greatest}, "[199999 true 99]")
	r.Archive.waiting = []Frame{level(start, 0, true), last} // the rest would only take time
	r.must(r.Archive.Flush(roomy))
	r.expectNotice("has a gap")
}
