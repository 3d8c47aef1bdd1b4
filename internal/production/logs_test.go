package production

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	_ "time/tzdata" // for a machine without zone files

	"takt/internal/stored"
)

var parts = Log{Name: "parts", Columns: []Column{{Name: "number", Type: "int"}}}

func (r *rig) addParts(first, last int64, time func(number int64) int64) {
	for n := first; n <= last; n++ {
		r.Logs.Add([]Entry{{&parts, time(n), []any{n}}}, Loss{})
	}
}

func eachSecond(number int64) int64 { return start + number*second }

func (r *rig) numbers(s Selection) (numbers []any, next int64) {
	r.t.Helper()
	s.Log = "parts"
	page, err := r.Reader().Page(r.t.Context(), s)
	r.must(err)
	for _, row := range page.Rows {
		numbers = append(numbers, row.Values[0])
	}
	return numbers, page.Next
}

func (r *rig) expectParts(want string) {
	r.t.Helper()
	numbers, _ := r.numbers(Selection{Range: Always, Last: 100})
	r.expect(numbers, want)
}

// other opens a file as another program would.
func (r *rig) other(file string) *sql.DB {
	db, err := connect(filepath.Join(r.dir, file), "_txlock=immediate")
	r.must(err)
	r.t.Cleanup(func() { _ = db.Close() })
	return db
}

func (r *rig) query(file, query string) (text string) {
	r.t.Helper()
	r.must(r.other(file).QueryRow(query).Scan(&text))
	return text
}

func TestPagesFollowTheOrderOfWritingWhateverTheClockDoes(t *testing.T) {
	r := newRig(t)
	r.addParts(1, 7, func(n int64) int64 { return start + n%4*second })
	r.must(r.Logs.Flush())
	s := Selection{Range: Range{start + second, start + 3*second}, Last: 3}
	numbers, next := r.numbers(s)
	r.expect(numbers, "[6 5 2]")
	s.Before = next
	numbers, next = r.numbers(s)
	r.expect([]any{numbers, next}, "[[1] 0]")
}

func TestNamesThatMeanSomethingToSQLAreOnlyNames(t *testing.T) {
	r, log := newRig(t), Log{Name: "order", Columns: []Column{{Name: "group", Type: "text"}, {Name: "null", Type: "bool"}}}
	r.Logs.Declare([]Log{log})
	r.Logs.Add([]Entry{{&log, start, []any{"007'); --", true}}}, Loss{})
	r.must(r.Logs.Flush())
	r.Logs.Declare([]Log{{Name: "Order", Columns: []Column{{Name: "Group", Type: "int"}}}})
	r.must(r.Logs.Flush())
	page, err := r.Reader().Page(t.Context(), Selection{Log: "Order", Range: Always, Last: 1})
	r.must(err)
	r.expect([]any{page.Columns, page.Rows[0].Values}, "[[{Group int  false Group#2} {group#1 text  true group#1} {null bool  true null#1}] [<nil> 007'); -- true]]")
}

func TestRowsWaitWhileTheFileIsLockedAndTheirLossIsToldAfterAKill(t *testing.T) {
	r := newRig(t)
	r.addParts(1, 1, eachSecond)
	r.must(r.Logs.Flush())
	for _, isKilled := range []bool{false, true} {
		lock, err := r.other(LogsFile).Begin()
		r.must(err)
		r.addParts(2, 2, eachSecond)
		if err := r.Logs.Flush(); err == nil || errors.Is(err, ErrUnnoted) || !strings.Contains(err.Error(), "another program has locked it") {
			t.Fatal(err)
		}
		if r.must(lock.Rollback()); isKilled {
			r.expect(r.notices, "[]")
			r.restart()
		}
		r.must(r.Logs.Flush())
		r.restart()
		r.expectParts("[2 1]")
	}
	r.expectNotice("are lost, since Takt ended")
	r.expect(len(r.notices), "1")
	r.expect(r.query(LogsFile, `SELECT group_concat(from_ms) FROM takt_lost`), "1800000002000")
}

func TestAFailureThatCannotBeNotedSaysSo(t *testing.T) {
	r := newRig(t)
	r.dir = filepath.Join(r.dir, "file")
	r.must(os.WriteFile(r.dir, nil, 0o600))
	r.restart()
	r.addParts(1, 1, eachSecond)
	if err := r.Logs.Flush(); !errors.Is(err, ErrUnnoted) {
		t.Error(err)
	}
}

func TestRowsBeyondTheBoundAreCounted(t *testing.T) {
	r, big := newRig(t), strings.Repeat("x", maxWaiting/4)
	for range 5 {
		r.Logs.Add([]Entry{{&parts, start, []any{big}}}, Loss{})
	}
	r.Logs.Add(nil, Loss{start, start + second, 10})
	r.must(r.Logs.Flush())
	r.expectNotice("12 rows from")
	r.expect(r.query(LogsFile, `SELECT (SELECT count(*) FROM parts) || ' ' || sum(count) FROM takt_lost`), "3 12")
	for within, want := range map[Range]string{Always: "[{1800000000000 1800000001000 12}]", {start + minute, start + hour}: "[]"} {
		losses, err := r.Reader().Losses(t.Context(), within)
		r.must(err)
		r.expect(losses, want)
	}
}

func TestAWrongClockDoesNotEmptyALog(t *testing.T) {
	r, limits := newRig(t), Limits{Keep: time.Hour, Size: 1 << 30}
	r.addParts(1, 2, func(n int64) int64 { return n }) // in 1970
	r.addParts(3, 5, func(n int64) int64 { return start + (n-3)*20*minute })
	r.must(r.Logs.Flush())
	r.tidy(r.Logs.Tidy, limits, start+40*minute, 0)
	r.tidy(r.Logs.Tidy, limits, start+20*365*24*hour, time.Minute)
	r.restart()
	r.tidy(r.Logs.Tidy, limits, start+20*365*24*hour, 0)
	r.expectParts("[5 4 3 2 1]")
	r.tidy(r.Logs.Tidy, limits, start+70*minute, 30*time.Minute)
	r.expectParts("[5 4]")
}

func TestABusyLogDoesNotPushOutAQuietOne(t *testing.T) {
	r, busy := newRig(t), Log{Name: "busy", Columns: parts.Columns}
	r.addParts(1, 2, eachSecond)
	for n := range int64(5000) {
		r.Logs.Add([]Entry{{&busy, eachSecond(10 + n), []any{n}}}, Loss{})
	}
	r.must(r.Logs.Flush())
	r.tidy(r.Logs.Tidy, Limits{Keep: time.Hour, Size: 64 << 10}, start, 0)
	r.expectParts("[2 1]")
	r.expect(r.query(LogsFile, `SELECT (count(*) BETWEEN 1000 AND 2500) || ' ' || max(number) FROM busy`), "1 4999")
}

func TestADamagedFileIsSetAsideAndADeletedOneIsBegunAnew(t *testing.T) {
	r := newRig(t)
	path := filepath.Join(r.dir, LogsFile)
	r.must(os.WriteFile(path, []byte(strings.Repeat("no database ", 200)), 0o600))
	r.addParts(1, 1, eachSecond)
	r.expect(r.Logs.Flush(), "logs.db: it is damaged")
	r.must(r.Logs.Flush())
	r.expectNotice("it is kept as logs.db.damaged-")
	r.expectParts("[1]")

	r.must(os.Remove(path))
	r.addParts(2, 2, eachSecond)
	r.must(r.Logs.Flush())
	r.expectParts("[2]")
}

func TestAFileOfALaterReleaseIsLeftAlone(t *testing.T) {
	r := newRig(t)
	r.addParts(1, 1, eachSecond)
	r.must(r.Logs.Close())
	_, err := r.other(LogsFile).Exec(`UPDATE takt_meta SET value = 'takt-logs/2' WHERE key = 'format'`)
	r.must(err)
	r.addParts(2, 2, eachSecond)
	_, unread := r.Reader().Logs(t.Context())
	if unwritten := r.Logs.Flush(); !errors.Is(unwritten, stored.ErrNewer) || !errors.Is(unread, stored.ErrNewer) {
		t.Error(unwritten, unread)
	}
	r.expect(r.query(LogsFile, `SELECT count(*) FROM parts`), "1")
}

// The files in testdata are from the first release that had them, and must never be written again.
func TestTheFirstFormatsAreReadAndContinued(t *testing.T) {
	r := newRig(t)
	r.must(os.CopyFS(r.dir, os.DirFS("testdata/format1")))
	r.addParts(3, 3, eachSecond)
	r.Archive.Add([]Frame{level(start+2*hour, 7, true)})
	r.must(errors.Join(r.Logs.Flush(), r.Archive.Flush(roomy)))
	page, err := r.Reader().Page(t.Context(), Selection{Log: "parts", Range: Always, Last: 10})
	r.must(err)
	r.expect([]any{page.Rows[0].Values, page.Rows[1].Values, page.Rows[2].Values}, "[[3 <nil> <nil> <nil> <nil>] [2 zu groß <nil> false <nil>] [1 good <nil> true 9.5]]")
	r.expect(brief(r.points(twoTags[0], Always, 0)), "[0=1 70=2 1000=2stale 1050=70forced 1100=3 1100=off 7200=7]")
	r.expect(brief(r.points(twoTags[0], Range{start, start + hour}, 4)), "[0=2 900=3 1100=off]")
	r.expect(r.query(LogsFile, `SELECT time || verdict FROM parts WHERE number = 1`), "2027-01-15T08:00:01.000Zgood")
	r.expect(r.query(ArchiveFile, `SELECT max(greatest) FROM minutes WHERE tag = 'oil.level'`), "50")
	r.expect(r.query(ArchiveFile, `SELECT group_concat(quality) FROM samples WHERE tag = 'oil.level'`), "good,good,stale,forced,good,good")
	r.expect(r.query(ArchiveFile, `SELECT seconds FROM gaps`), "6100")
}

func TestTimesAreLocal(t *testing.T) {
	paris, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	now := time.Date(2026, 3, 30, 12, 0, 0, 0, paris)
	for text, want := range map[string]string{
		"2026-03-29|2026-03-29":          "03-28 23:00 03-29 22:00", // the clocks change
		"yesterday|today":                "03-28 23:00 03-30 22:00",
		"06:00|2026-03-30 14:30":         "03-30 04:00 03-30 12:30",
		"8h|now":                         "03-30 02:00 03-30 10:00",
		"-1.5d|2026-03-30T10:00:00.5Z":   "03-28 22:00 03-30 10:00",
		"1774828800|2026-03-30T09:00:00": "03-30 00:00 03-30 07:00",
		"20260330|":                      "is not a time",
		"1y|":                            "the units are s, min, h and d",
		"now|8h":                         "must be before",
	} {
		from, to, _ := strings.Cut(text, "|")
		r, err := ParseRange(from, to, now)
		got := time.UnixMilli(r.From).UTC().Format("01-02 15:04 ") + time.UnixMilli(r.To).UTC().Format("01-02 15:04")
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: %s", text, got)
		}
	}
}
