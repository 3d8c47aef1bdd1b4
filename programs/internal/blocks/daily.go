package blocks

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

var dailyKind = &Kind{
	"daily", "True for one scan, once a day, at a local time. See [local time](time.md#daily) for a stop, a restart and a change of the clocks.",
	func() logic { return new(daily) },
}

// All times here are local, in seconds since 1970.
const (
	day       = 24 * 3600.0
	wrongDate = 20 * 3600.0    // a clock that goes back further has shown a wrong date, and the block must not wait for that
	firstSet  = 366 * day      // a clock that goes forward further has not been set before
	unsetEnd  = 10 * 365 * day // a computer with no battery begins at 1970
)

type daily struct {
	at    string
	saved float64
	progress

	parsed  string // the value of at that seconds is for
	seconds float64
	before  progress // of the scan in which it fires
}

// progress is how far a daily block has come.
type progress struct {
	seen  float64 // the latest time so far, which waits for a clock that was set back; 0 at first
	stamp float64 // a time after which, up to seen, at has not come
	q     bool
	added bool
}

func (d *daily) pins() []Pin {
	return []Pin{
		pin(Parameter, "at", &d.at, "The time of day, as in \"06:00\" or \"21:59:30\""),
		pin(Input, "saved", &d.saved, "`stamp` from before a restart. Only the first call uses it").optional(),
		pin(Result, "q", &d.q, "The time has come"),
		pin(Field, "stamp", &d.stamp, "A number to keep in retained memory. It changes once a day"),
		hidden("seen", &d.seen), hidden("added", &d.added),
	}
}

func (d *daily) check() error {
	if math.IsNaN(timeOfDay(d.at)) {
		return fmt.Errorf(`at must be a time from "00:00" to "23:59:59", not %.40q`, d.at)
	}
	return nil
}

// timeOfDay returns the seconds since midnight, or NaN.
func timeOfDay(text string) float64 {
	hours, rest, _ := strings.Cut(text, ":")
	minutes, seconds, hasSeconds := strings.Cut(rest, ":")
	if !hasSeconds {
		seconds = "00"
	}
	return float64(digits(hours, 1, 23)*3600) + float64(digits(minutes, 2, 59)*60) + digits(seconds, 2, 59)
}

func digits(text string, fewest int, highest uint64) float64 {
	n, err := strconv.ParseUint(text, 10, 8)
	if err != nil || len(text) < fewest || len(text) > 2 || n > highest {
		return math.NaN()
	}
	return float64(n)
}

// addedOnline lets the first call pass. The same reload may bring a time zone, which counts from the next cycle.
func (d *daily) addedOnline() { d.added = true }

func (d *daily) step(c call) {
	if c.dt == 0 { // a second call in one scan
		return
	}
	if d.at != d.parsed {
		d.parsed, d.seconds = d.at, timeOfDay(d.at)
	}
	if d.q = false; d.seen == 0 {
		d.stamp = max(d.saved, 0)
	}
	now := c.LocalTime()
	if d.added || now < unsetEnd {
		d.added = false
		return
	}
	if d.seen == 0 {
		d.seen = d.stamp
	}
	if d.daysAt(now) > d.daysAt(d.seen) && now-d.seen <= firstSet {
		d.before, c.changed = d.progress, append(c.changed, d)
		d.q = true
	}
	if now > d.seen || now < d.seen-wrongDate {
		d.seen = now
	}
	if d.daysAt(d.stamp) != d.daysAt(d.seen) {
		d.stamp = math.Floor(d.seen)
	}
}

// daysAt counts how often the time of day has come since 1970.
func (d *daily) daysAt(local float64) float64 { return math.Floor((local - d.seconds) / day) }

// finish keeps the pulse for the next scan if this one faults, since what the program wrote for it is undone.
func (d *daily) finish(_ *Host, faulted bool) {
	if faulted {
		d.progress = d.before
	}
}
