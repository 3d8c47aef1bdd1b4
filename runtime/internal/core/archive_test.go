package core

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"takt/internal/textfile"
	"takt/runtime/project"
	"takt/scan"
)

// An archiveRig has an image in which only the tag that is set has a value.
type archiveRig struct {
	archiver
	t       *testing.T
	current *project.Build
	samples map[scan.ID]scan.Sample
	forced  bool
}

func (r *archiveRig) Sample(id scan.ID) scan.Sample { return r.samples[id] }

func (r *archiveRig) Forced(scan.ID) bool { return r.forced }

func newArchiveRig(t *testing.T, room int) *archiveRig {
	r := &archiveRig{t: t, samples: map[scan.ID]scan.Sample{}}
	r.items = make(chan *sized[Frame], room)
	r.load("archive: {tags: [mem.a]}")
	return r
}

func (r *archiveRig) load(archive string) {
	var err error
	if r.current, err = project.Load(textfile.Folder{project.File: "memory: {a: {type: real}, b: {type: real}}\n" + archive}, r.current); err != nil {
		r.t.Fatal(err)
	}
}

func (r *archiveRig) set(ms int64, n float64, q scan.Quality, jump time.Duration) {
	id, _ := r.current.Layout.Find("mem.a")
	r.samples[id] = scan.Sample{Value: scan.Number(n), Quality: q}
	r.cycle(moment{time.UnixMilli(ms), jump}, r.current, []scan.ID{id}, r)
}

func (r *archiveRig) expect(want string) {
	r.t.Helper()
	var frames []string
	r.drain(func(f Frame) {
		text := fmt.Sprint(f.Time, map[bool]string{true: " resumes"}[f.Resumes], map[bool]string{true: " late"}[f.WasLate], map[bool]string{true: " new"}[f.HasNewTags])
		for _, x := range f.Readings {
			text += fmt.Sprintf(" %v in %v..%v %v", x.Value, x.Least, x.Greatest, x.Worst)
			text += map[bool]string{true: " was forced"}[x.WasForced] + map[bool]string{true: " and is"}[x.IsForced]
		}
		frames = append(frames, text)
	})
	if got := strings.Join(frames, "; "); got != want {
		r.t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestASampleHasTheExtremesAndTheWorstQualityOfItsCycles(t *testing.T) {
	r := newArchiveRig(t, 10)
	r.set(500, 1, scan.Good, 0)
	r.set(600, 9, scan.Good, 0)
	r.set(700, 100, scan.Bad, 0)
	r.set(800, -2, scan.Good, 0)
	r.set(1000, 3, scan.Good, 0)
	r.set(2000, 3, scan.Good, 0)
	r.expect("500 resumes new 1 in 1..1 good; 1000 3 in -2..9 bad; 2000")
}

func TestAForceIsMarkedEvenIfItChangesNoValueAndIsNoExtreme(t *testing.T) {
	r := newArchiveRig(t, 10)
	r.set(1000, 1, scan.Good, 0)
	r.forced = true
	r.set(2000, 1, scan.Good, 0)
	r.set(2100, 70, scan.Good, 0)
	r.forced = false
	r.set(3000, 2, scan.Good, 0)
	r.set(4000, 3, scan.Good, 0)
	r.expect("1000 resumes new 1 in 1..1 good; 2000 1 in +Inf..-Inf good was forced and is; 3000 2 in 2..2 good was forced; 4000 3 in 3..3 good")
}

func TestAJumpOfTheClockEndsOneStretchAndBeginsAnother(t *testing.T) {
	r := newArchiveRig(t, 10)
	r.set(9000, 1, scan.Good, 0)
	r.set(9100, 2, scan.Good, 0)
	r.set(4000, 2, scan.Good, -5*time.Second)
	r.expect("9000 resumes new 1 in 1..1 good; 9100 2 in 2..2 good; 4000 resumes 2 in 2..2 good")
}

func TestAStalledShellCostsSamplesButNoPeak(t *testing.T) {
	r := newArchiveRig(t, 1)
	for i, n := range []float64{1, 2, 99, 3} {
		r.set(int64(1+i)*1000, n, scan.Good, 0)
	}
	r.expect("1000 resumes new 1 in 1..1 good")
	r.set(4010, 3, scan.Good, 0)
	r.expect("4010 resumes late 3 in 2..99 good")
}

func TestTheArchiveFollowsReloads(t *testing.T) {
	r := newArchiveRig(t, 10)
	r.set(1000, 1, scan.Good, 0)
	r.load("archive: {tags: [mem.a], keep: 2d}")
	r.set(1100, 2, scan.Good, 0)
	r.load("archive: {tags: [mem.b, mem.a]}")
	r.set(1200, 2, scan.Good, 0)
	r.expect("1000 resumes new 1 in 1..1 good; 1200 2 in 2..2 good; 1200 new 2 in 2..2 good - in +Inf..-Inf none")
	r.load("")
	r.set(1300, 3, scan.Good, 0)
	r.set(5000, 4, scan.Good, 0)
	r.expect("1300; 1300 new")
}

func TestRowsBeyondTheBoundAreCountedAsLost(t *testing.T) {
	const cycles = 10_000
	var r rows
	r.items = make(chan *sized[cycleRows], cycles)
	row := scan.Row{Log: &scan.Log{Name: "parts"}, Values: []scan.Value{scan.TextValue(strings.Repeat("x", 1000))}}
	for i := range int64(cycles) {
		r.add([]scan.Row{row}, time.UnixMilli(i))
	}
	var p, next Produced
	r.take(&p)
	r.take(&next)
	if kept := len(p.Rows); kept*1000 > maxQueued || p.LostRows != (Lost{int64(kept), cycles - 1, cycles - kept}) || next.LostRows.Rows != 0 {
		t.Errorf("%d kept, %+v lost, and then %+v", kept, p.LostRows, next.LostRows)
	}
}
