//go:build bench

package bench

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"takt/internal/production"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

// dataProject changes each of its tags ten times a second, as noisy measurements would, and adds some rows a second.
// With nothing to keep it does the same work, but stores none of it.
func dataProject(tags, rows int, cycle time.Duration, keep string) controllertest.Files {
	add := map[bool]string{true: "logs.parts", false: "tostring"}[keep != ""]
	if keep != "" {
		keep += "\nlogs: {parts: {number: int, verdict: text, force: real}}"
	}
	return controllertest.Files{
		"takt.yaml": fmt.Sprintf("cycle: %v\nprograms: [main.lua]\nmemory: {x: {type: real, count: %d}}\n%s", cycle, tags, keep),
		"main.lua": fmt.Sprintf(`local n, place, owed, due = 0, 0, 0, 0
function scan(dt)
  owed, due = owed + 10 * #mem.x * dt, due + %d * dt
  while owed >= 1 do
    place, owed = place %% #mem.x + 1, owed - 1
    mem.x[place] = (sys.time * 7.77 + place) %% 1.3
  end
  while due >= 1 do
    n, due = n + 1, due - 1
    local _ = %s{number = n, verdict = "good", force = mem.x[1]}
  end
end`, rows, add),
	}
}

// BenchmarkLatenessWithData runs both controllers at once, so that the host's noise is the same for both.
func BenchmarkLatenessWithData(b *testing.B) {
	var with, without *process
	for p, keep := range map[**process]string{&with: "archive: {tags: [mem.x]}", &without: ""} {
		dir := b.TempDir()
		dataProject(1000, 100, time.Millisecond, keep).Write(b, dir)
		*p = launchCommand(b, dir, apart(runCommand("../bin/takt", dir)))
	}
	time.Sleep(2 * latenessLength)
	base, s := without.status(), with.status()
	var page production.Page
	if with.get("/logs/parts?limit=1", &page); len(s.Alarms) > 0 || len(page.Rows) == 0 {
		b.Fatal(s.Alarms, page)
	}
	unchanged := func(with, without controller.Spread) bool {
		return with.P50 <= without.P50+5 && with.P99 <= 1.5*without.P99
	}
	report("1,000 archived tags and 100 rows a second", "lateness at 1 ms: median %v µs, p99 %v; with neither %v and %v; unchanged: %s",
		s.Lateness.P50, s.Lateness.P99, base.Lateness.P50, base.Lateness.P99, verdict(unchanged(s.Lateness, base.Lateness)))
	report("  missed cycles", "%d of %d; with neither %d; %d rows stored", s.Missed, s.Cycles+s.Missed, base.Missed, page.Rows[0].ID)
	report("  scan time", "median %v µs, p99 %v; with neither %v and %v", s.ScanTime.P50, s.ScanTime.P99, base.ScanTime.P50, base.ScanTime.P99)
	memory, share := with.usage()
	baseMemory, baseShare := without.usage()
	report("  both processes", "%.0f MB PSS and %.1f%% of a core; with neither %.0f MB and %.1f%%", memory, share, baseMemory, baseShare)
}

// writeMonth stores what a controller would have, but with ten minutes between two writes.
func writeMonth(b *testing.B, dir string, end time.Time) {
	store, limits := production.Open(dir, func(production.Notice) {}), production.Limits{Keep: 90 * 24 * time.Hour, Size: 1 << 30}
	series := []production.Series{{Name: "mem.x[1]", Tag: "mem.x[1]", Type: "real"}}
	for ago := int64(31 * 24 * 3600); ago > 0; ago-- {
		n := math.Sin(float64(ago) / 5000)
		sample := production.Sample{Value: n, Least: n - 0.1, Greatest: n + 0.1, Quality: production.Good, Worst: production.Good}
		store.Archive.Add([]production.Frame{{Time: end.UnixMilli() - 1000*ago, Series: series, Changes: []production.Change{{Sample: sample}}}})
		if ago%600 == 0 {
			must(b, store.Archive.Flush(limits))
		}
	}
	must(b, store.Archive.Close(limits))
}

func BenchmarkTrend(b *testing.B) {
	dir := b.TempDir()
	files := dataProject(1, 1, 10*time.Millisecond, "archive: {tags: [mem.x]}")
	files["panel.yaml"] = `pages: [{title: Trend, tiles: [{trend: ["mem.x[1]"], span: 10min}]}]`
	files.Write(b, dir)
	writeMonth(b, filepath.Join(dir, ".takt"), time.Now())
	info, err := os.Stat(filepath.Join(dir, ".takt", production.ArchiveFile))
	must(b, err)
	p := launch(b, dir)
	timed := func(path string, into any) time.Duration {
		began := time.Now()
		p.get(path, into)
		return time.Since(began).Round(100 * time.Microsecond)
	}
	report("A month of one tag, sampled each second", "%.0f MB; a request for the status takes %v", float64(info.Size())/1e6, timed("/status", new(controller.Status)))
	for _, span := range []string{"31d", "3d", "8h", "5h", "10min"} {
		var trend struct{ Tags []struct{ Points []any } }
		before := processorTime(b, p.cmd.Process.Pid)
		took := timed("/archive?tag=mem.x&from="+span, &trend)
		report("  a trend of "+span, "%d points in %v, with %v of processor time; within a second: %s",
			len(trend.Tags[0].Points), took, (processorTime(b, p.cmd.Process.Pid) - before).Round(time.Millisecond), verdict(took < time.Second))
	}
	out, err := exec.CommandContext(b.Context(), "node", "../interop/peers/panel_month.mjs", api.PanelLink(p.URL, p.Token)).CombinedOutput()
	drawn, notATime := time.ParseDuration(strings.TrimSpace(string(out)) + "ms")
	if err != nil || notATime != nil {
		b.Fatalf("Chromium: %v: %s", err, out)
	}
	report("  30 days on the panel, in Chromium", "%v from the tap to the drawn curve; within a second: %s", drawn, verdict(drawn < time.Second))
}

// BenchmarkDiskWithData has no recorder and no retained memory, so that only the logs and the archive write.
func BenchmarkDiskWithData(b *testing.B) {
	if os.Geteuid() != 0 {
		b.Skip("it takes root to mount a disk")
	}
	const length, usual, sparing = 2 * time.Minute, "store: {recorder: off}\narchive: {tags: [mem.x]}",
		"store: {recorder: off, retain_within: 1min}\narchive: {tags: [mem.x], every: 10s, flush: 1min}"
	cases := []struct {
		name       string
		tags, rows int
		keep       string
		disk       *disk
		before     written
	}{
		{name: "20 tags", tags: 20, keep: usual},
		{name: "20 tags, a row a second", tags: 20, rows: 1, keep: usual},
		{name: "  as set for an SD card", tags: 20, rows: 1, keep: sparing},
		{name: "1,000 tags, 100 rows a second", tags: 1000, rows: 100, keep: usual},
		{name: "  as set for an SD card", tags: 1000, rows: 100, keep: sparing},
	}
	for i, c := range cases {
		dir := b.TempDir()
		dataProject(c.tags, c.rows, 100*time.Millisecond, c.keep).Write(b, dir)
		cases[i].disk = newDisk(b, "defaults", dir)
	}
	time.Sleep(70 * time.Second) // past the first write of each
	for i, c := range cases {
		cases[i].before = c.disk.written()
	}
	time.Sleep(length)
	for _, c := range cases {
		report("A day: "+c.name, "%.0f MB at the disk", (c.disk.written().disk-c.before.disk)/1e6*24/length.Hours())
	}
}
