package production

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	ago      = regexp.MustCompile(`^-?(\d+(?:\.\d+)?) ?(s|m|min|h|d)$`)
	unixTime = regexp.MustCompile(`^(0|\d{9,11})(\.\d+)?$`)
	units    = map[string]time.Duration{"s": time.Second, "m": time.Minute, "min": time.Minute, "h": time.Hour, "d": 24 * time.Hour}
)

// ParseRange reads the two ends of a range, each of which may be empty. A time without a zone is in that of now.
// A date alone stands for the whole day, so from and to may be the same.
func ParseRange(from, to string, now time.Time) (Range, error) {
	r := Always
	for _, end := range []struct {
		name, text string
		ms         *int64
	}{{"from", from, &r.From}, {"to", to, &r.To}} {
		if end.text == "" {
			continue
		}
		t, isDay, ok := parseTime(strings.TrimSpace(end.text), now)
		if !ok {
			return r, fmt.Errorf(`%s: %.40q is not a time; write 2026-03-01, "2026-03-01 14:30", 14:30, today, yesterday, or 8h for 8 hours ago (the units are s, min, h and d)`, end.name, end.text)
		}
		if isDay && end.name == "to" {
			t = t.AddDate(0, 0, 1)
		}
		*end.ms = t.UnixMilli()
	}
	if r.From >= r.To {
		return r, fmt.Errorf("from (%s) must be before to (%s)", from, to)
	}
	return r, nil
}

func parseTime(text string, now time.Time) (t time.Time, isDay, ok bool) {
	switch today := now.Format(time.DateOnly); {
	case text == "now":
		return now, false, true
	case text == "today":
		text = today
	case text == "yesterday":
		text = now.AddDate(0, 0, -1).Format(time.DateOnly)
	case ago.MatchString(text):
		parts := ago.FindStringSubmatch(text)
		n, _ := strconv.ParseFloat(parts[1], 64) // the pattern has seen to that
		return now.Add(-time.Duration(min(n*float64(units[parts[2]]), 1<<62))), false, true
	case unixTime.MatchString(text):
		n, _ := strconv.ParseFloat(text, 64)
		return time.UnixMilli(int64(n*1e3 + 0.5)), false, true
	case !strings.Contains(text, "-"):
		text = today + " " + text
	}
	text = strings.Replace(text, "T", " ", 1)
	for _, layout := range []string{time.DateOnly, "2006-01-02 15:04", time.DateTime, "2006-01-02 15:04Z07:00", time.DateTime + "Z07:00"} {
		if t, err := time.ParseInLocation(layout, text, now.Location()); err == nil {
			return t, layout == time.DateOnly, true
		}
	}
	return t, false, false
}
