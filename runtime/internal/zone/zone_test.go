package zone

import (
	"strings"
	"testing"
	"time"
)

func TestEveryNameIsAZone(t *testing.T) {
	for _, name := range Names() {
		if _, err := time.LoadLocation(name); err != nil {
			t.Error(err)
		}
	}
}

func TestAnUnknownZoneGetsAdvice(t *testing.T) {
	for name, want := range map[string]string{
		"Europe/Pariss": `"Europe/Paris"?`, "europe/paris": `"Europe/Paris"?`, "utc": `"UTC"?`, "Berlin": `"Europe/Berlin"?`,
		"US/New York": `"America/New_York"?`, "posix/Europe/Rome": `"Europe/Rome"?`,
		"CEST": "or UTC", "GMT+2": "or UTC", "+02:00": "or UTC", "Local": "or UTC", "localtime": "or UTC", "": "or UTC",
	} {
		if _, err := Find(name); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q: got %v, want it to end in %s", name, err, want)
		}
	}
}

func TestOffsetAllocatesNothing(t *testing.T) {
	paris, err := Find("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	for year := 2026; year < 2100; year += 30 { // also beyond the zone's table
		for month, want := range map[time.Month]time.Duration{time.January: time.Hour, time.July: 2 * time.Hour} {
			at := time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
			var got time.Duration
			if n := testing.AllocsPerRun(10, func() { got = Offset(paris, at) }); n != 0 || got != want {
				t.Errorf("%v: got %v with %v allocations, want %v", at, got, n, want)
			}
		}
	}
}
