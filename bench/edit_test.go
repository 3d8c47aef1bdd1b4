//go:build bench

package bench

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
)

// A process is the built binary, running a project.
type process struct {
	api.Client
	b   *testing.B
	dir string
	cmd *exec.Cmd
}

func showcase(b *testing.B) string {
	dir := b.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../examples/press")); err != nil {
		b.Fatal(err)
	}
	_ = os.RemoveAll(filepath.Join(dir, ".takt"))
	return dir
}

func launch(b *testing.B, dir string, flags ...string) *process {
	return launchBinary(b, "../bin/takt", dir, flags...)
}

func launchBinary(b *testing.B, binary, dir string, flags ...string) *process {
	return launchCommand(b, dir, runCommand(binary, dir, flags...))
}

func runCommand(binary, dir string, flags ...string) *exec.Cmd {
	return exec.Command(binary, append([]string{"-C", dir, "run", "--listen", "127.0.0.1:0"}, flags...)...)
}

// apart gives a process its own share of the processors, as a service has. Ctrl-C would then miss it, so it ends with this one.
func apart(cmd *exec.Cmd) *exec.Cmd {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGTERM}
	return cmd
}

func launchCommand(b *testing.B, dir string, cmd *exec.Cmd) *process {
	p := &process{b: b, dir: dir, cmd: cmd}
	var log strings.Builder
	p.cmd.Stderr = &log
	if err := p.cmd.Start(); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() {
		if p.stop(); b.Failed() {
			b.Log(&log)
		}
	})
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		at, _ := datadir.Of(dir, "").Find()
		if p.Client = api.Client(at); p.Token != "" && p.isRunning() {
			return p
		}
	}
	b.Fatal("it never ran")
	return nil
}

func (p *process) stop() { _, _ = p.cmd.Process.Signal(syscall.SIGTERM), p.cmd.Wait() }

func (p *process) isRunning() bool {
	s := p.status()
	for _, program := range s.Programs {
		if program.State != "running" {
			return false
		}
	}
	return s.Cycles > 0
}

func (p *process) get(path string, into any) {
	if err := p.Do(context.Background(), "GET", path, nil, into); err != nil {
		p.b.Fatal(err)
	}
}

func (p *process) status() (s controller.Status) {
	p.get("/status", &s)
	return s
}

func (p *process) number(name string) float64 {
	var readings map[string]controller.Reading
	p.get("/values?tag="+name, &readings)
	return readings[name].Value.Float()
}

// BenchmarkEdit saves a constant in the running showcase, and waits until the program has it.
func BenchmarkEdit(b *testing.B) {
	p := launch(b, showcase(b), "--sim", "--watch")
	file := filepath.Join(p.dir, "press.lua")
	source, _ := os.ReadFile(file)
	var times []time.Duration
	missed, strokes := p.status().Missed, 0.0
	for i := range 50 {
		value := 0.5 + float64(i)/128
		start := time.Now()
		if err := os.WriteFile(file, regexp.MustCompile(`PAUSE = [\d.]+`).ReplaceAll(source, fmt.Append(nil, "PAUSE = ", value)), 0o644); err != nil {
			b.Fatal(err)
		}
		for p.number("press.PAUSE") != value { // each look waits for the end of a cycle
			if time.Since(start) > 10*time.Second {
				b.Fatal("the edit never took effect")
			}
		}
		times = append(times, time.Since(start))
		if time.Sleep(150 * time.Millisecond); p.number("press.strokes") < strokes {
			b.Fatal("the counter went back")
		}
		strokes = p.number("press.strokes")
	}
	report("From saving an edit to its effect, 50 times", "median %v, max %v; %d missed cycles; %v strokes counted through them",
		quantile(times, 0.5).Round(time.Millisecond), quantile(times, 1).Round(time.Millisecond), p.status().Missed-missed, strokes)
}
