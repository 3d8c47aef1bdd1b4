//go:build interop

package interop

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"takt/internal/proctest"
)

func TestInteropCtrlC(t *testing.T) {
	s := newMachine(t, "").run().switchOn()
	core := s.core()
	must(t, syscall.Kill(-s.pid, syscall.SIGINT))
	if s.awaitExit(cleanExit); !proctest.Ended(core) {
		t.Error("the core outlived the shell")
	}
}

// That is how systemd ends a unit, unless it is told otherwise.
func TestInteropSIGTERMToBoth(t *testing.T) {
	s := newMachine(t, "").run().switchOn()
	send(s.core(), syscall.SIGTERM)
	s.end()
}

func copyBinary(t *testing.T, dir string) string {
	path := filepath.Join(dir, "takt")
	must(t, exec.Command("cp", binary, path).Run())
	return path
}

// The new core must be of the shell's version, whatever is on the disk by then.
func TestInteropUpgradeWhileRunning(t *testing.T) {
	path := copyBinary(t, t.TempDir())
	s := newMachine(t, "").runWith([]string{path}, "--start", "run").switchOn()
	must(t, os.Remove(path))
	must(t, os.WriteFile(path, []byte("#!/bin/sh\nexit 3\n"), 0o755))
	send(s.core(), syscall.SIGKILL)
	s.awaitRunning("the alarm", func() bool { return s.hasAlarm("the core has failed") })
	s.awaitRunning("the new core's outputs", s.blinked(2))
	s.end()
}

func TestInteropCoresThatKeepFailing(t *testing.T) {
	s := newMachine(t, "").run("--start", "run").switchOn()
	for i, mode := range []string{"run", "run", "stop", "stop", "stop"} {
		core := s.core()
		send(core, syscall.SIGKILL)
		s.awaitRunning(fmt.Sprint("core ", i+2), func() bool { return s.core() != core })
		s.awaitMode(mode)
	}
	send(s.core(), syscall.SIGKILL)
	s.awaitExit(failedExit)
}

// The program logs 15 kB in a scan, so a core that kept it all would grow by over 40 MB. The collector accounts for some.
func TestInteropStalledShellLeavesMemoryBounded(t *testing.T) {
	const blinksToFill, blinksToWatch, allowed = 10, 45, 20.0
	s := newMachine(t, `bell(sys.cycle % 2 == 0)
  for i = 1, 50 do log.info(("x"):rep(300) .. sys.cycle .. i) end`).run().switchOn()
	core := s.core()
	s.signal(syscall.SIGSTOP)
	s.await("outputs that follow the program", s.blinked(blinksToFill))
	before := proctest.Megabytes(core, "Anonymous")
	s.await("outputs that follow the program", s.blinked(blinksToWatch))
	after := proctest.Megabytes(core, "Anonymous")
	if t.Logf("the core went from %.1f to %.1f MB", before, after); after > before+allowed {
		t.Error("the core grows while the shell stalls")
	}
	s.signal(syscall.SIGCONT)
	if s.awaitMode("run"); s.core() != core {
		t.Error("the core was replaced")
	}
	s.end()
}

// The shell had no time to notice, so nobody is left to end the core or to let it go on.
func TestInteropStoppedCoreLosesItsShell(t *testing.T) {
	newMachine(t, "").run().stopCoreAndDie()
	t.Run("with setcap", func(t *testing.T) {
		m := newMachine(t, "")
		m.runWith(m.asNobody("cap_sys_nice+ep")).stopCoreAndDie()
	})
}

func (s *shell) stopCoreAndDie() {
	core := s.switchOn().core()
	s.t.Cleanup(func() {
		if !proctest.Ended(core) {
			send(core, syscall.SIGKILL)
		}
	})
	send(core, syscall.SIGSTOP)
	s.signal(syscall.SIGKILL)
	s.await("the safe state", s.isSafe)
	s.await("the end of the core", func() bool { return proctest.Ended(core) })
}
