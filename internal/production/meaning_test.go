package production

import (
	"fmt"
	"testing"
)

func TestAColumnOfAnotherTypeOrUnitLeavesTheOldValuesAsTheyWere(t *testing.T) {
	r := newRig(t)
	first := Log{Name: "p", Columns: []Column{{Name: "f", Type: "real", Unit: "kN"}, {Name: "a", Type: "int"}}}
	second := Log{Name: "p", Columns: []Column{{Name: "f", Type: "real", Unit: "N"}, {Name: "a", Type: "bool"}}}
	expect := func(declared Log, rows []Entry, want string) {
		t.Helper()
		r.Logs.Declare([]Log{declared})
		r.Logs.Add(rows, Loss{})
		r.must(r.Logs.Flush())
		page, err := r.Reader().Page(t.Context(), Selection{Log: "p", Range: Always, Last: 9})
		r.must(err)
		var got []string
		for _, row := range page.Rows {
			for i, v := range row.Values {
				if v != nil {
					got = append(got, fmt.Sprint(page.Columns[i].Heading(), "=", v))
				}
			}
		}
		r.expect(got, want)
	}
	expect(first, nil, "[]")
	// Rows from both sides of the reload are stored together.
	expect(second, []Entry{{&first, start, []any{12.5, int64(1)}}, {&second, start, []any{900.0, true}}}, "[f (N)=900 a=true f#1 (kN)=12.5 a#1=1]")
	r.expect(r.query(LogsFile, `SELECT sum(f) || ' ' || sum("f#1") FROM p`), "900.0 12.5")
	expect(first, nil, "[f#2 (N)=900 a#2=true f (kN)=12.5 a=1]")
	r.expect(r.query(LogsFile, `SELECT sum(f) FROM p`), "12.5")
}

func TestATagOfAnotherUnitIsAnotherSeries(t *testing.T) {
	r, metres := newRig(t), []Series{{Name: "oil.level", Tag: "mem.level", Type: "real", Unit: "m"}}
	r.Archive.Add([]Frame{level(start, 500, true)})
	r.must(r.Archive.Flush(roomy))
	r.Archive.Add([]Frame{{start + second, metres, []Change{{0, steady(0.5, Good)}}, false}})
	for range 2 { // in memory, and then on disk
		var chosen []Choice
		r.must(r.Reader().Archive(t.Context(), func(v *View) (err error) {
			chosen, err = v.Choose([]string{"mem.level"}, Names{Others: func(string) []string { return nil }})
			return err
		}))
		var got []any
		for _, c := range chosen {
			got = append(got, c.Unit, c.Former, brief(r.points(c.Series, Always, 0)))
		}
		r.expect(got, "[mm true [0=500] m false [1=0.5]]")
		r.must(r.Archive.Flush(roomy))
	}
	r.expect(r.query(ArchiveFile, `SELECT group_concat(value || unit ORDER BY time) FROM samples WHERE tag = 'oil.level'`), "500.0mm,0.5m")
}

func TestNoSummaryHidesAForce(t *testing.T) {
	r := newRig(t)
	r.Archive.Add([]Frame{
		level(start, 1, true),
		{start + second, twoTags, []Change{{0, steady(70.0, Forced)}}, false},
		{start + 2*second, twoTags, []Change{{0, steady(1.0, Bad)}}, false},
		level(start+3*second, 2, false), level(start+hour, 2, false),
	})
	r.must(r.Archive.Flush(roomy))
	r.expect(brief(r.points(twoTags[0], Always, 0)), "[0=1 1=70forced 2=1bad 3=2]")
	step := r.points(twoTags[0], Range{start, start + hour}, 1)[0]
	r.expect([]any{*step.Greatest, step.Quality, step.Worst}, "[2 good forced]")
	r.expect(r.query(ArchiveFile, `SELECT quality || (greatest IS NULL) FROM samples WHERE value = 70`), "forced1")
	r.expect(r.query(ArchiveFile, `SELECT greatest || worst FROM minutes WHERE tag = 'oil.level'`), "2.0forced")
}
