//go:build interop

package interop

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"takt/internal/proctest"
	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/datadir"
	"takt/runtime/journal"
)

const binary = "../bin/takt"

// A shell is one "takt run" on a machine.
type shell struct {
	*machine
	cmd   *exec.Cmd
	pid   int
	ended chan struct{}
}

func (m *machine) run(flags ...string) *shell { return m.runWith([]string{binary}, flags...) }

// runWith takes the words of the command up to the binary. The process gets a group of its own, as from a terminal.
func (m *machine) runWith(words []string, flags ...string) *shell {
	_ = os.Remove(datadir.Of(m.dir, "").Path("url")) // a dead controller's port may be another's by now
	log, err := os.Create(filepath.Join(m.t.TempDir(), "log"))
	must(m.t, err)
	defer log.Close()
	cmd := exec.Command(words[0], slices.Concat(words[1:], []string{"-C", m.dir, "run", "--listen", "127.0.0.1:0"}, flags)...)
	cmd.Stderr, cmd.SysProcAttr = log, &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL} // left behind, it would take others' ptys
	must(m.t, cmd.Start())
	s := &shell{m, cmd, cmd.Process.Pid, make(chan struct{})}
	go func() { _ = cmd.Wait(); close(s.ended) }()
	m.t.Cleanup(func() {
		if s.destroy(); m.t.Failed() {
			text, _ := os.ReadFile(log.Name())
			m.t.Logf("the log of %d ends:\n%s", s.pid, text[max(len(text)-4000, 0):])
		}
	})
	return s
}

func (s *shell) destroy() {
	if !s.hasEnded() {
		core := proctest.Core(s.pid)
		s.signal(syscall.SIGKILL)
		send(core, syscall.SIGKILL)
	}
	<-s.ended
}

func (s *shell) signal(signal syscall.Signal) { _ = s.cmd.Process.Signal(signal) } // it may have ended

// send ignores a core that was not found, since 0 would mean the test's own group.
func send(core int, signal syscall.Signal) {
	if core != 0 {
		_ = syscall.Kill(core, signal) // it may have ended
	}
}

func (s *shell) hasEnded() bool {
	select {
	case <-s.ended:
		return true
	default:
		return false
	}
}

// awaitRunning is await for what only a living shell can bring.
func (s *shell) awaitRunning(what string, holds func() bool) {
	s.t.Helper()
	s.await(what, func() bool {
		if s.hasEnded() {
			s.t.Fatalf("before %s, takt run ended with %v; these outputs are on: %v", what, s.cmd.ProcessState, s.switchedOn())
		}
		return holds()
	})
}

func (s *shell) core() (pid int) {
	s.awaitRunning("a core", func() bool { pid = proctest.Core(s.pid); return pid != 0 })
	return pid
}

func (s *shell) do(method, path string, body, into any) error {
	at, err := datadir.Of(s.dir, "").Find()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(s.t.Context(), time.Minute)
	defer cancel()
	return api.Client(at).Do(ctx, method, path, body, into)
}

func (s *shell) status() (status controller.Status) {
	s.awaitRunning("the status", func() bool { return s.do("GET", "/status", nil, &status) == nil })
	return status
}

func (s *shell) scans() float64 {
	var readings map[string]controller.Reading
	must(s.t, s.do("GET", "/values?tag=mem.scans", nil, &readings))
	return readings["mem.scans"].Value.Float()
}

func (s *shell) hasAlarm(words string) bool {
	return slices.ContainsFunc(s.status().Alarms, func(a journal.Alarm) bool { return strings.Contains(a.Message, words) })
}

// awaitMode wants cycles that a living core has run in that mode.
func (s *shell) awaitMode(mode string) {
	s.t.Helper()
	before := s.status().Cycles
	s.awaitRunning("mode "+mode, func() bool {
		now := s.status()
		before = min(before, now.Cycles)
		return now.Mode == mode && now.Cycles > before+10
	})
}

// switchOn returns once the program's outputs are on, and an operator's too.
func (s *shell) switchOn() *shell {
	s.awaitRunning("the program's outputs", func() bool { return s.areOn(pumps) })
	for _, name := range manuals {
		s.awaitRunning("the write of "+name, func() bool { return exec.Command(binary, "-C", s.dir, "set", name, "true").Run() == nil })
	}
	s.awaitRunning("the operator's outputs", func() bool { return s.areOn(manuals) })
	return s
}

// awaitExit wants the exit to be among those given, with the safe values out.
func (s *shell) awaitExit(exits ...string) {
	s.t.Helper()
	s.await("the exit", s.hasEnded)
	if exit := s.cmd.ProcessState.String(); !slices.Contains(exits, exit) {
		s.t.Errorf("takt run ended with %s, and not with %q", exit, exits)
	}
	s.await("the safe state after the exit", s.isSafe)
}

const cleanExit, failedExit = "exit status 0", "exit status 1"

func (s *shell) end() {
	s.t.Helper()
	s.signal(syscall.SIGTERM)
	s.awaitExit(cleanExit)
}
