//go:build bench

package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"takt/scan"
)

// BenchmarkArrays times a scan that uses tags 1,000 times, less the time of its empty loop.
func BenchmarkArrays(b *testing.B) {
	stayOnOneCore(b)
	tags := []scan.Tag{{Name: "mem.level"}}
	for i := 1; i <= 100; i++ {
		tags = append(tags, scan.Tag{Name: scan.Element("mem.levels", i)}, scan.Tag{Name: scan.Element("mem.tanks", i) + ".level"})
	}
	for i := range tags {
		tags[i].Kind, tags[i].Type = scan.MemoryTag, scan.Real
	}
	loop := func(statement string) turn {
		body := strings.Repeat(" do "+statement+" end", 10)
		s := newStepper(b, []byte("function scan() local n = sys.cycle for i = 1, 100 do local v = n + i"+body+" end end"), tags)
		return repeated(scansInTurn, func() { s.step() })
	}
	t := alternate(500, loop(""),
		loop("local x = mem.level"), loop("local x = mem.levels[i]"), loop("local x = mem.tanks[i].level"),
		loop("mem.level = v"), loop("mem.levels[i] = v"), loop("mem.tanks[i].level = v"))
	for i, use := range []string{"Reading", "Writing"} {
		named, element, field := t[1+3*i]-t[0], t[2+3*i]-t[0], t[3+3*i]-t[0]
		report(use+" mem.levels[i]", "%.1f ns, %.2f times a tag named in full; target 2: %s; mem.tanks[i].level takes %.2f times",
			float64(element)/1000, timesOf(element, named), metOrMissed(element <= 2*named), timesOf(field, named))
	}
}

// BenchmarkRetainedArray runs two controllers at once, for long enough to see two of the recorder's checkpoints.
func BenchmarkRetainedArray(b *testing.B) {
	start := func(count int) *process {
		dir := b.TempDir()
		yaml := fmt.Sprintf("cycle: 1ms\nprograms: [main.lua]\nmemory: {log: {type: real, count: %d, retain: true}}", count)
		must(b, os.WriteFile(filepath.Join(dir, "takt.yaml"), []byte(yaml), 0o644))
		must(b, os.WriteFile(filepath.Join(dir, "main.lua"), []byte("function scan() for i = 1, 10 do mem.log[i * #mem.log / 10] = sys.cycle end end"), 0o644))
		return launch(b, dir)
	}
	small, large := start(10), start(10_000)
	missed := [2]uint64{small.status().Missed, large.status().Missed}
	time.Sleep(125 * time.Second)
	base, s := small.status(), large.status()
	report("10,000 retained elements, of which 10 change", "scan time median %v µs, p99 %v µs, and %d cycles missed; with 10 elements %v µs, %v µs and %d; %.2f times, target 1.2: %s",
		s.ScanTime.P50, s.ScanTime.P99, s.Missed-missed[1], base.ScanTime.P50, base.ScanTime.P99, base.Missed-missed[0],
		s.ScanTime.P50/base.ScanTime.P50, metOrMissed(s.ScanTime.P50 <= 1.2*base.ScanTime.P50))
}
