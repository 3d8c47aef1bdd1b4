//go:build bench

// Package bench measures the figures that the manual quotes. Each stands beside a baseline from the
// same run. Use "make bench": every benchmark times itself, and runs once.
package bench

import (
	"fmt"
	"slices"
	"testing"
	"time"
)

func report(measure, format string, args ...any) {
	fmt.Printf("\r  %-44s %s\n", measure, fmt.Sprintf(format, args...))
}

func quantile(times []time.Duration, q float64) time.Duration {
	slices.Sort(times)
	return times[int(q*float64(len(times)-1))]
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
