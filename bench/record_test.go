//go:build bench

package bench

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkRecording runs the showcase twice at once, with the recorder and without.
func BenchmarkRecording(b *testing.B) {
	without, file := showcase(b), filepath.Join(b.TempDir(), "run.takt")
	yaml, _ := os.ReadFile(filepath.Join(without, "takt.yaml"))
	if err := os.WriteFile(filepath.Join(without, "takt.yaml"), append(yaml, "store: {recorder: off}\n"...), 0o644); err != nil {
		b.Fatal(err)
	}
	off, on := launch(b, without, "--sim"), launch(b, showcase(b), "--sim", "--record", file)
	time.Sleep(time.Minute)
	base, s := off.status(), on.status()
	on.stop()
	report("Scan time of the showcase, recorded", "median %v µs, p99 %v µs; %.2f and %.2f times those without the recorder",
		s.ScanTime.P50, s.ScanTime.P99, s.ScanTime.P50/base.ScanTime.P50, s.ScanTime.P99/base.ScanTime.P99)

	length := time.Duration(float64(s.Cycles) * s.CycleUS * 1e3)
	start := time.Now()
	if out, err := exec.Command("../bin/takt", "replay", file).CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	report("  takt replay", "%.0f times real time", float64(length)/float64(time.Since(start)))
}
