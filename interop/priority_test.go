//go:build interop

package interop

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"takt/internal/proctest"
	"takt/runtime/controller/controllertest"
)

func needRealTime(t *testing.T) {
	if exec.Command("chrt", "--fifo", "80", "true").Run() != nil {
		t.Skip("there is no right to a real-time priority")
	}
}

// priorities returns those of the threads, in order. That of an ordinary thread is 0.
func priorities(pid int) (all []uint32) {
	for _, thread := range proctest.Threads(pid) {
		if attr, err := unix.SchedGetAttr(thread, 0); err == nil {
			all = append(all, attr.Priority)
		}
	}
	return slices.Sorted(slices.Values(all))
}

// checkPriority wants all of the core's threads to be real-time, or with 0 none, and none of the shell's.
func (s *shell) checkPriority(scan uint32) {
	s.t.Helper()
	core, shell := priorities(s.core()), priorities(s.pid)
	if slices.Max(core) != scan || scan > 0 && core[0] == 0 || slices.Max(shell) > 0 {
		s.t.Errorf("the core's threads have %v and the shell's %v, for a scan at %d", core, shell, scan)
	}
}

func TestInteropPriority(t *testing.T) {
	needRealTime(t)
	for _, priority := range []uint32{0, 5, 80} {
		s := newMachine(t, "").run("--priority", fmt.Sprint(priority)).switchOn()
		s.checkPriority(priority)
		s.end()
	}
}

// processors returns those that a thread may use.
func processors(thread int) (all []int) {
	var set unix.CPUSet
	_ = unix.SchedGetaffinity(thread, &set) // none, once it has ended
	for i := 0; len(all) < set.Count(); i++ {
		if set.IsSet(i) {
			all = append(all, i)
		}
	}
	return all
}

// The second core inherits the shell's processors, among which the scan's is not.
func TestInteropCPU(t *testing.T) {
	all := processors(0)
	if len(all) < 2 {
		t.Skip("there is one processor")
	}
	s := newMachine(t, "").run("--cpu", fmt.Sprint(all[1]), "--start", "run").switchOn()
	check := func(core int) {
		var there [][]int
		for _, thread := range slices.Concat(proctest.Threads(core), proctest.Threads(s.pid)) {
			if allowed := processors(thread); slices.Contains(allowed, all[1]) {
				there = append(there, allowed)
			}
		}
		if len(there) != 1 || len(there[0]) != 1 {
			t.Errorf("the scan alone should be on processor %d, but there are threads with %v", all[1], there)
		}
	}
	first := s.core()
	check(first)
	send(first, syscall.SIGKILL)
	s.awaitRunning("a new core", func() bool { return s.core() != first })
	s.awaitRunning("its outputs", s.blinked(2))
	check(s.core())
	s.end()
}

// asNobody gives the machine to an unprivileged user, and returns the words that run Takt as that.
func (m *machine) asNobody(capabilities string) []string {
	if os.Geteuid() != 0 {
		m.t.Skip("only root can become another user")
	}
	path := copyBinary(m.t, m.dir)
	must(m.t, os.Chmod(filepath.Dir(m.dir), 0o755))
	must(m.t, exec.Command("chown", append([]string{"-R", "nobody", m.dir}, m.ptys...)...).Run())
	if capabilities != "" {
		needRealTime(m.t)
		if out, err := exec.Command("setcap", capabilities, path).CombinedOutput(); err != nil {
			m.t.Skipf("setcap: %v: %s", err, out)
		}
	}
	return []string{"prlimit", "--rtprio=0", "setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", path}
}

func TestInteropUnprivileged(t *testing.T) {
	for capabilities, priority := range map[string]uint32{"": 0, "cap_sys_nice,cap_ipc_lock+ep": 80} {
		t.Run(fmt.Sprint("priority ", priority), func(t *testing.T) {
			m := newMachine(t, "")
			s := m.runWith(m.asNobody(capabilities)).switchOn()
			s.checkPriority(priority)
			if missing := s.status().RealtimeMissing; strings.Contains(fmt.Sprint(missing), "CAP_SYS_NICE") != (priority == 0) {
				t.Errorf("it says that it lacks %q", missing)
			}
			send(s.core(), syscall.SIGKILL)
			s.awaitRunning("the safe state", s.isSafe)
			s.awaitMode("stop")
			s.checkPriority(priority)
			s.end()
		})
	}
}

// Other work on the machine takes its share too, so this asks only for more than the 5% that the kernel keeps back.
func TestInteropOneProcessorStaysUsable(t *testing.T) {
	needRealTime(t)
	for name, program := range map[string]string{
		"an endless loop": "if mem.scans > 100 then while true do end end",
		"full cycles":     "if mem.scans > 100 then local x = 0 for i = 1, 5e6 do x = x + i % 7 end end",
		"garbage":         `local junk = {} for i = 1, 2000 do junk[i] = {i, "part " .. i} end`,
	} {
		t.Run(name, func(t *testing.T) {
			m, processor := newMachine(t, program), fmt.Sprint(processors(0)[0])
			yaml, err := os.ReadFile(filepath.Join(m.dir, "takt.yaml"))
			must(t, err)
			controllertest.Files{"takt.yaml": string(yaml) + "limits: {instructions: 1000000000}\n"}.Write(t, m.dir)
			s := m.runWith([]string{"taskset", "-c", processor, binary})
			s.awaitRunning("the program's outputs", func() bool { return s.areOn(pumps) })
			core := s.core()
			s.awaitRunning("the load", func() bool { return s.status().Cycles > 100 })
			s.awaitRunning("time for an ordinary process", func() bool { return shareOfBusyLoop(t, processor) > 10 })
			if s.awaitMode("run"); s.core() != core {
				t.Error("the core was replaced")
			}
			s.end()
		})
	}
}

func shareOfBusyLoop(t *testing.T, processor string) (percent float64) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	loop, began := exec.CommandContext(ctx, "taskset", "-c", processor, "sh", "-c", "while kill -0 $PPID; do :; done"), time.Now()
	must(t, loop.Start())
	_ = loop.Wait() // it was killed
	percent = 100 * float64(loop.ProcessState.UserTime()+loop.ProcessState.SystemTime()) / float64(time.Since(began))
	t.Logf("an ordinary process got %.0f%%", percent)
	return percent
}
