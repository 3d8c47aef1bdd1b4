//go:build interop

package interop

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

// edit takes an old text of the project file and the new, again and again.
func (b *sharedBuses) edit(changes ...string) {
	text, err := os.ReadFile(filepath.Join(b.dir, "takt.yaml"))
	must(b.t, err)
	controllertest.Files{"takt.yaml": strings.NewReplacer(changes...).Replace(string(text))}.Write(b.t, b.dir)
}

func (b *sharedBuses) moveGuestPump() {
	b.edit("address: 3}", "address: 3, tags: {pump: {coil: 2, kind: output}, sensor: {coil: 1}}}")
}

func (b *sharedBuses) runWithGuests() *shell {
	b.write(true)
	s := b.run()
	s.awaitRunning("the outputs", func() bool { return b.areOn(steadyPumps) && b.areOn(guestPumps) })
	return s
}

// killCore lets the device take writes again only when the core can no longer send any.
func (b *sharedBuses) killCore(s *shell) {
	core := s.core()
	send(core, syscall.SIGSTOP)
	s.awaitRunning("the core's stop", func() bool {
		stat, _ := os.ReadFile("/proc/" + strconv.Itoa(core) + "/stat")
		return !strings.Contains(string(stat), ") S ") && !strings.Contains(string(stat), ") R ")
	})
	b.refusing.Store(false)
	send(core, syscall.SIGKILL)
	s.awaitRunning("the alarm", func() bool { return s.hasAlarm("The outputs were made safe") })
	if !b.isSafe() {
		b.t.Errorf("these outputs are on: %v", b.switchedOn())
	}
}

// killCoreInReload does that as soon as the reload has come so far.
func (b *sharedBuses) killCoreInReload(s *shell, isSoFar func() bool) {
	reloaded := make(chan error, 1)
	go func() { reloaded <- s.do("POST", "/reload", nil, new(controller.Reloaded)) }()
	s.awaitRunning("the middle of the reload", isSoFar)
	b.killCore(s)
	if err := <-reloaded; err == nil || !strings.Contains(err.Error(), "the core has failed") {
		b.t.Errorf("the reload has ended with %v", err)
	}
	s.end()
}

func TestInteropCoreFailsWhileTheOldWiringGoesSafe(t *testing.T) {
	t.Parallel()
	b := newSharedBuses(t)
	s := b.runWithGuests()
	b.refusing.Store(true)
	b.moveGuestPump()
	b.killCoreInReload(s, func() bool { return b.refused.Load() > 0 })
}

// The reload waits for a node that does not exist, while the new outputs are on already.
func TestInteropCoreFailsWhenTheNewWiringIsAtWork(t *testing.T) {
	t.Parallel()
	b := newSharedBuses(t)
	s := b.run()
	s.awaitRunning("the steady outputs", func() bool { return b.areOn(steadyPumps) })
	b.write(true)
	b.edit("500000, timeout: 1s", "500000, timeout: 5s", "  guest_can:", "  absent: {<<: *bits, address: 20}\n  guest_can:")
	b.killCoreInReload(s, func() bool { return b.areOn(guestPumps) })
}

func TestInteropAnOldPlaceThatIsStillOnIsNotForgotten(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*sharedBuses, *shell){
		"by the rescue": func(b *sharedBuses, s *shell) { b.killCore(s); s.end() },
		"at the exit":   func(b *sharedBuses, s *shell) { b.refusing.Store(false); s.end() },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newSharedBuses(t)
			s := b.runWithGuests()
			b.refusing.Store(true)
			b.moveGuestPump()
			must(t, s.do("POST", "/reload", nil, new(controller.Reloaded)))
			s.awaitRunning("the alarm", func() bool { return s.hasAlarm("at their old places") })
			if end(b, s); !b.isSafe() || b.get("guest_rtu.spare").falls > 0 {
				t.Errorf("these outputs are on: %v; the new place is %+v", b.switchedOn(), b.get("guest_rtu.spare"))
			}
		})
	}
}
