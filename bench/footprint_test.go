//go:build bench

package bench

import (
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"takt/internal/proctest"
)

// offered returns the showcase, with its buses on the ptys of a simulator in another process.
func offered(b *testing.B) string {
	dir, binary := showcase(b), filepath.Join(b.TempDir(), "takt")
	must(b, exec.Command("cp", "../bin/takt", binary).Run()) // or it would take a share of the controller's pages
	simulator := exec.CommandContext(b.Context(), binary, "-C", dir, "sim", "--json")
	out, _ := simulator.StdoutPipe()
	var buses map[string]struct{ At string }
	if err := errors.Join(apart(simulator).Start(), json.NewDecoder(out).Decode(&buses)); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = simulator.Wait() })
	editProject(b, dir, "socketcan: can0", "slcan: "+buses["can"].At, "/dev/ttyUSB0", buses["line"].At, "/dev/ttyUSB1", buses["panel"].At)
	return dir
}

func BenchmarkFootprint(b *testing.B) {
	footprint("The showcase", launch(b, offered(b)))
	footprint("  with its simulators in the shell", launch(b, showcase(b), "--sim"))
}

func footprint(measure string, p *process) {
	defer p.stop()
	memory, share := p.usage()
	core := proctest.Megabytes(proctest.Core(p.cmd.Process.Pid), "Pss")
	report(measure, "%.0f MB PSS (the core %.0f), of at most 70: %s; %.1f%% of a core, of at most 10: %s",
		memory, core, verdict(memory <= 70), share, verdict(share <= 10))
}

// usage returns the megabytes of PSS and the percentage of a core, of both processes together.
func (p *process) usage() (memory, share float64) {
	const length = 15 * time.Second
	shell := p.cmd.Process.Pid
	before := processorTime(p.b, shell)
	time.Sleep(length)
	used := processorTime(p.b, shell) - before
	return proctest.Megabytes(shell, "Pss") + proctest.Megabytes(proctest.Core(shell), "Pss"), 100 * timesOf(used, length)
}
