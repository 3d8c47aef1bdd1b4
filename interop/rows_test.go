//go:build interop

package interop

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"takt/internal/proctest"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

var kills = flag.Int("kills", 6, "rounds of kill -9 while parts are counted and logged")

const (
	logging = `cycle: 2ms
programs: [main.lua]
store: {retain_within: 20ms, recorder: off}
memory:
  parts: {type: int, retain: true}
  run: {type: real, retain: true, help: When the run began that counted the last part}
  filler: {type: text}
logs: {parts: {number: int, run: real, filler: text}}
archive: {tags: [mem.parts], every: 10ms, flush: 1s}
`
	// Each start says which count it found, and which run had made it.
	loggingParts = `local run
function scan()
  if not run then
    run = sys.clock
    print(("found %d of %.3f"):format(mem.parts, mem.run))
  end
  mem.parts, mem.run = mem.parts + 1, run
  logs.parts{number = mem.parts, run = run, filler = mem.filler}
end`
)

// A line is a project that counts parts, and logs each.
type line struct {
	t   *testing.T
	dir string
}

func newLine(t *testing.T, dir string) line {
	controllertest.Files{"takt.yaml": logging, "main.lua": loggingParts}.Write(t, dir)
	return line{t, dir}
}

func (l line) takt(args ...string) *exec.Cmd {
	return exec.Command(binary, append([]string{"-C", l.dir}, args...)...)
}

func (l line) status() (s controller.Status) {
	out, _ := l.takt("status", "--json").Output() // it may not run yet
	_ = json.Unmarshal(out, &s)
	return s
}

func (l line) await(what string, holds func() bool) {
	l.t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.t.Fatalf("never happened: %s", what)
		}
	}
}

func (l line) awaitAlarm(words string) {
	l.t.Helper()
	l.await(words, func() bool {
		out, _ := l.takt("alarms").Output()
		return strings.Contains(string(out), words)
	})
}

// run kills the shell when during returns, and waits for the core to end too.
func (l line) run(during func(shell int)) {
	cmd := l.takt("run", "--listen", "127.0.0.1:0")
	var core int
	kill(l.t, cmd, func() {
		l.await("the first cycles", func() bool { return l.status().Cycles > 0 })
		core = proctest.Core(cmd.Process.Pid)
		during(cmd.Process.Pid)
	})
	l.await("the core's end", func() bool { return proctest.Ended(core) })
}

// sql asks Python's own SQLite.
func (l line) sql(file, query string) string {
	l.t.Helper()
	const script = `import sqlite3, sys; print(*sqlite3.connect(f"file:{sys.argv[1]}?mode=ro", uri=True).execute(sys.argv[2]).fetchone())`
	out, err := exec.Command("python3", "-c", script, filepath.Join(l.dir, ".takt", file), query).CombinedOutput()
	if err != nil {
		l.t.Fatalf("%s: %v: %s", query, err, out)
	}
	return strings.TrimSpace(string(out))
}

// stored returns the retained count, from a run of one cycle. That adds a part of its own.
func (l line) stored() (parts int, run string) {
	out, err := l.takt("run", "--listen", "127.0.0.1:0", "--cycles", "1").CombinedOutput()
	_, found, _ := strings.Cut(string(out), "found ")
	if _, unread := fmt.Sscanf(found, "%d of %s", &parts, &run); err != nil || unread != nil {
		l.t.Fatalf("%v: %s", err, out)
	}
	return parts, run
}

// A row from an earlier run may have the same number, so each round looks for the rows of the run that counted.
func TestInteropKillsLoseNoRowOfACountedPart(t *testing.T) {
	l, before, advanced := newLine(t, t.TempDir()), 0, 0
	for round := range *kills {
		l.run(func(shell int) {
			time.Sleep(50*time.Millisecond + rand.N(150*time.Millisecond))
			if round%3 > 0 {
				send(proctest.Core(shell), syscall.SIGKILL)
			}
			if round%3 == 2 { // the shell outlives it
				time.Sleep(rand.N(40 * time.Millisecond))
			}
		})
		parts, run := l.stored()
		got := l.sql("logs.db", fmt.Sprintf(`SELECT count(*), count(DISTINCT number) FROM parts WHERE abs(run - %s) < 0.0005 AND number > %d AND number <= %d`, run, before, parts))
		if want := fmt.Sprint(parts-before, parts-before); got != want {
			t.Fatalf("round %d counted from %d to %d, and the rows and their numbers are %s", round, before, parts, got)
		}
		if parts > before {
			advanced++
		}
		before = parts + 1
	}
	if got := l.sql("logs.db", "PRAGMA integrity_check") + l.sql("archive.db", "PRAGMA integrity_check"); got != "okok" || advanced == 0 {
		t.Errorf("%s, and %d rounds stored a count", got, advanced)
	}
	t.Logf("%d kills, of which %d came after a count was stored; %d parts counted, %s rows", *kills, advanced, before, l.sql("logs.db", "SELECT count(*) FROM parts"))
}

func TestInteropAStalledShellSaysWhichRowsItLost(t *testing.T) {
	l := newLine(t, t.TempDir())
	controllertest.Files{"main.lua": strings.Replace(loggingParts, "logs.parts{number = mem.parts, run = run, filler = mem.filler}",
		"for i = 1, mem.filler == '' and 1 or 20 do logs.parts{number = mem.parts, filler = mem.filler} end", 1)}.Write(t, l.dir)
	l.run(func(shell int) {
		l.await("Python reads while Takt writes", func() bool {
			return exec.Command("test", "-s", filepath.Join(l.dir, ".takt/archive.db-wal")).Run() == nil && l.sql("archive.db", "SELECT count(*) FROM sqlite_schema") != "0" &&
				l.sql("archive.db", "SELECT count(*) > 0 FROM samples WHERE tag = 'mem.parts'") == "1"
		})
		must(t, l.takt("set", "mem.filler", strings.Repeat("x", 1000)).Run())
		send(shell, syscall.SIGSTOP)
		time.Sleep(2 * time.Second)
		send(shell, syscall.SIGCONT)
		must(t, l.takt("set", "mem.filler", "").Run())
		l.awaitAlarm("are lost, since they could not be stored in time")
	})
	if got := l.sql("logs.db", "SELECT sum(count) > 0 FROM takt_lost"); got != "1" {
		t.Errorf("the file does not note the loss: %s", got)
	}
}

func TestInteropAFullDiskRaisesAnAlarmAndLosesNoRow(t *testing.T) {
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=32m"); err != nil {
		t.Skip("it takes root to mount a disk:", err)
	}
	defer func() { must(t, syscall.Unmount(dir, syscall.MNT_DETACH)) }()
	l, filler := newLine(t, dir), filepath.Join(dir, "filler")
	fill := func() {
		_ = exec.Command("cp", "/dev/zero", filler).Run() // until the disk is full
		l.awaitAlarm("rows are not being stored")
	}
	l.run(func(int) {
		must(t, l.takt("set", "mem.filler", strings.Repeat("x", 1000)).Run())
		fill()
		cycles := l.status().Cycles
		l.await("control goes on", func() bool { s := l.status(); return s.Cycles > cycles && s.Programs["main"].State == "running" })
		cycles = l.status().Cycles
		must(t, exec.Command("rm", filler).Run())
		l.await("the rows that waited", func() bool { return l.sql("logs.db", fmt.Sprintf("SELECT count(*) > %d FROM parts", cycles)) == "1" })
		if got := l.sql("logs.db", "SELECT max(number) - count(*) FROM parts"); got != "0" {
			t.Errorf("%s rows are missing", got)
		}
		l.await("the alarm's end", func() bool {
			out, _ := l.takt("alarms").Output()
			return l.takt("ack").Run() == nil && !strings.Contains(string(out), "rows are not being stored")
		})
		fill()
	})
	must(t, exec.Command("rm", filler).Run())
	l.run(func(int) { l.awaitAlarm("are lost, since Takt ended while it could not store them") })
}
