//go:build bench

package bench

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A baseline is how late the kernel woke cyclictest's thread on each core, every millisecond.
type baseline [][]time.Duration

// startCyclictest runs it one priority above the scan. At the same one it would wait for the scan, and flatter that.
// Stop returns the last so many milliseconds.
func startCyclictest(b *testing.B) (stop func(periods int) baseline) {
	out, err := os.Create(filepath.Join(b.TempDir(), "samples"))
	must(b, err)
	defer out.Close()
	cmd := exec.CommandContext(b.Context(), "cyclictest", "--smp", "--mlockall", "--priority=81", "--interval=1000", "--distance=0", "--verbose")
	cmd.Stdout = out
	if err := apart(cmd).Start(); err != nil {
		b.Fatalf("this needs cyclictest, of Debian's rt-tests: %v", err)
	}
	time.Sleep(time.Second) // so that it runs before the scan does
	return func(periods int) (all baseline) {
		_ = cmd.Process.Signal(syscall.SIGINT) // Wait tells if it had ended
		if err := cmd.Wait(); err != nil {
			b.Fatalf("cyclictest needs the right to a real-time priority: %v", err)
		}
		for _, samples := range readSamples(b, out.Name()) {
			all = append(all, lastPeriods(b, samples, periods))
		}
		return all
	}
}

func readSamples(b *testing.B, file string) (all baseline) {
	text, err := os.ReadFile(file)
	must(b, err)
	cores := map[int][]time.Duration{}
	for line := range strings.Lines(string(text)) {
		var core, number, late int
		if _, err := fmt.Sscanf(line, "%d:%d:%d", &core, &number, &late); err != nil {
			continue // a heading
		}
		if number != len(cores[core]) {
			b.Fatalf("cyclictest left out samples before %q", line)
		}
		cores[core] = append(cores[core], time.Duration(late)*time.Microsecond)
	}
	if len(cores) == 0 {
		b.Fatalf("cyclictest gave no samples:\n%s", text)
	}
	for _, core := range slices.Sorted(maps.Keys(cores)) {
		all = append(all, cores[core])
	}
	return all
}

// lostBy counts as the scan does: a thread that wakes 2.3 periods late has lost 2. Neither catches up.
func lostBy(late time.Duration) int { return int(late / time.Millisecond) }

func lastPeriods(b *testing.B, samples []time.Duration, periods int) []time.Duration {
	for i, late := range slices.Backward(samples) {
		if periods -= 1 + lostBy(late); periods <= 0 {
			return samples[i:]
		}
	}
	b.Fatalf("cyclictest ran for %d ms less than the scan", periods)
	return nil
}

// lost returns the mean of the cores, since the scan is on one of them at a time.
func (all baseline) lost() (mean float64, byCore []int) {
	for _, samples := range all {
		n := 0
		for _, late := range samples {
			n += lostBy(late)
		}
		mean, byCore = mean+float64(n)/float64(len(all)), append(byCore, n)
	}
	return mean, byCore
}

// micros returns a quantile of all the cores' samples together.
func (all baseline) micros(q float64) float64 { return inMicros(quantile(slices.Concat(all...), q)) }
