//go:build bench

package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

const (
	turns          = 3
	latenessLength = 20 * time.Second
)

func verdict(met bool) string { return map[bool]string{true: "met", false: "MISSED"}[met] }

// editProject takes pairs of old and new text.
func editProject(b *testing.B, dir string, pairs ...string) {
	yaml, err := os.ReadFile(filepath.Join(dir, "takt.yaml"))
	must(b, err)
	controllertest.Files{"takt.yaml": strings.NewReplacer(pairs...).Replace(string(yaml))}.Write(b, dir)
}

func addProgram(b *testing.B, dir, file string) string {
	controllertest.Files{file: string(readWorkload(b, filepath.Join("testdata", file)))}.Write(b, dir)
	editProject(b, dir, "\nprograms:", "\nprograms:\n  - "+file)
	return dir
}

func projectOf(b *testing.B, file string) string {
	dir := b.TempDir()
	controllertest.Files{"takt.yaml": "cycle: 1ms\nprograms:\nmemory:\n  spare: {type: int}\n"}.Write(b, dir)
	return addProgram(b, dir, file)
}

func BenchmarkLateness(b *testing.B) {
	stop := startCyclictest(b)
	p := launch(b, projectOf(b, "stations.lua"))
	time.Sleep(latenessLength)
	s := p.status()
	base := stop(int(s.Cycles + s.Missed))
	report("Lateness at 1 ms, with stations.lua", "median %v µs, cyclictest %v; within 15 µs: %s",
		s.Lateness.P50, base.micros(0.5), verdict(s.Lateness.P50-base.micros(0.5) <= 15))
	comparePunctuality(s, base)
}

func BenchmarkLatenessUnderLoad(b *testing.B) {
	underLoad(b, "Under load, with stations.lua", projectOf(b, "stations.lua"))
}

func BenchmarkLatenessWithGarbage(b *testing.B) {
	underLoad(b, "Under load, with garbage.lua", projectOf(b, "garbage.lua"))
}

func BenchmarkLatenessWithDevices(b *testing.B) {
	dir := addProgram(b, offered(b), "stations.lua")
	editProject(b, dir, "cycle: 10ms", "cycle: 1ms", "bus: can", "bus: can\n    poll: 10ms")
	underLoad(b, "Under load, with the showcase besides", dir)
}

// underLoad counts every cycle from the controller's first, beside cyclictest's of the same time.
func underLoad(b *testing.B, measure, dir string) {
	c, stopLoops := newClients(b, dir), sync.OnceFunc(occupyCores(b))
	defer stopLoops()
	stopCyclictest := startCyclictest(b)
	p := launchCommand(b, dir, apart(runCommand("../bin/takt", dir)))
	defer p.stop()
	began, stopClients := time.Now(), c.start(p)
	time.Sleep(latenessLength)
	stopClients() // first, so that the two ends below come together
	stopLoops()
	s, seconds := p.status(), time.Since(began).Seconds()
	base := stopCyclictest(int(s.Cycles + s.Missed))
	if len(s.RealtimeMissing) > 0 {
		b.Error(s.RealtimeMissing)
	}
	report(measure, "%d reloads, of %.0f wanted; %.0f page updates and %.0f Modbus polls a second; a scan takes %v µs, p99 %v",
		c.reloads.Load(), 2*latenessLength.Seconds(), float64(c.updates.Load())/seconds, float64(c.polls.Load())/seconds, s.ScanTime.P50, s.ScanTime.P99)
	for name, program := range s.Programs {
		if program.State != "running" { // as when the load holds up a simulator
			report("  a lighter scan than meant", "%s is %s", name, program.State)
		}
	}
	comparePunctuality(s, base)
}

func comparePunctuality(s controller.Status, base baseline) {
	lost, byCore := base.lost()
	report("  missed cycles", "%d of %d, cyclictest %.1f (by core %v); at most 1.5 times plus 5: %s",
		s.Missed, s.Cycles+s.Missed, lost, byCore, verdict(float64(s.Missed) <= 1.5*lost+5))
	p99 := base.micros(0.99)
	report("  p99 lateness", "%v µs, cyclictest %v; %.1f times, of at most 1.5: %s; the longest %v µs, cyclictest %v",
		s.Lateness.P99, p99, s.Lateness.P99/p99, verdict(s.Lateness.P99 <= 1.5*p99), s.Lateness.Max, base.micros(1))
}

// BenchmarkMissedInReloads takes turns of a reload and of doing nothing for as long.
func BenchmarkMissedInReloads(b *testing.B) {
	const reloads, window = 40, 150 * time.Millisecond
	dir, source := b.TempDir(), "function scan() end\n"
	for i := range 1000 {
		source += fmt.Sprintf("v%d = %[1]d\n", i)
	}
	controllertest.Files{"takt.yaml": "cycle: 1ms\nprograms: [main.lua]", "main.lua": source}.Write(b, dir)
	p := launch(b, dir)
	missed := func(during func()) uint64 {
		before, end := p.status().Missed, time.After(window)
		during()
		<-end
		return p.status().Missed - before
	}
	var idle, busy uint64
	for i := range reloads {
		idle += missed(func() {})
		controllertest.Files{"main.lua": fmt.Sprint(source, "--", i)}.Write(b, dir)
		busy += missed(func() { _ = p.Do(b.Context(), "POST", "/reload", nil, new(controller.Reloaded)) })
	}
	report("Cycles of 1 ms missed in 40 such reloads", "%d, against %d in as much idle time; none: %s", busy, idle, verdict(busy == 0))
}
