//go:build interop

package interop

import (
	"fmt"
	"os"
	"os/exec"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"takt/io/can"
	"takt/io/canopen"
	"takt/io/canopen/eds"
	"takt/io/modbus"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
)

const (
	steadyProject = `cycle: 5ms
programs: [main.lua%s]
memory: {starts: {type: int}}
buses:
  line: {serial: %s, baud: 115200, timeout: 1s}
  field: {slcan: %s, bitrate: 500000, timeout: 1s}
devices:
  rtu: &coils {model: modbus, bus: line, address: 1, tags: {pump: {coil: 0, kind: output}, sensor: {coil: 1}}}
  can: &bits {model: canopen, bus: field, address: 9, eds: relays.eds, tags: {pump: {object: "6200:01", bit: 0, kind: output}, sensor: {object: "6000:01", bit: 0}}}
  busy_rtu: {<<: *coils, address: 2}
  busy_can: {<<: *bits, address: 10}
%s`
	guests = "  guest_rtu: {<<: *coils, address: 3}\n  guest_can: {<<: *bits, address: 11}\n"

	// It faults on any value that is not good, and counts each time that it had to wait.
	steadyProgram = `function scan()
  if sys.first_scan then mem.starts = mem.starts + 1 end
  assert(rtu.online and can.online and busy_rtu.online and busy_can.online)
  rtu.pump, can.pump = not rtu.sensor, not can.sensor
  busy_rtu.pump, busy_can.pump = not (busy_rtu.pump or busy_rtu.sensor), not (busy_can.pump or busy_can.sensor)
end`
	guestProgram = "function scan() guest_rtu.pump, guest_can.pump = not guest_rtu.sensor, not guest_can.sensor end"
)

var steadyPumps, guestPumps = []string{"rtu.pump", "can.pump"}, []string{"guest_rtu.pump", "guest_can.pump"}

// A sharedBuses is a machine with three devices on a serial line and three on a CAN bus. The first of each has a steady output.
type sharedBuses struct {
	*machine
	line, adapter string
	steadyWrites  atomic.Int64 // frames on either wire that could change the steady devices
	refusing      atomic.Bool  // the guest on the line refuses writes
	refused       atomic.Int64
}

// A refuser is a unit that can be made to refuse writes.
type refuser struct {
	coilModule
	buses *sharedBuses
}

// Handle implements modbus.Slave.
func (u refuser) Handle(r *modbus.Request) error {
	if r.IsWrite() && u.name == "guest_rtu" && u.buses.refusing.Load() {
		u.buses.refused.Add(1)
		return modbus.Failure
	}
	return u.coilModule.Handle(r)
}

func newSharedBuses(t *testing.T) *sharedBuses {
	b := &sharedBuses{machine: &machine{t: t, dir: t.TempDir(), outputs: map[string]output{}}}
	relays, err := os.ReadFile("../examples/canopen/relays.eds")
	must(t, err)
	controllertest.Files{"relays.eds": string(relays), "main.lua": steadyProgram, "guest.lua": guestProgram}.Write(t, b.dir)
	b.line, b.adapter = b.serveUnits("rtu", "busy_rtu", "guest_rtu"), b.serveNodes("can", "busy_can", "guest_can")
	b.write(false)
	return b
}

func (b *sharedBuses) write(withGuests bool) {
	project := fmt.Sprintf(steadyProject, "", b.line, b.adapter, "")
	if withGuests {
		project = fmt.Sprintf(steadyProject, ", guest.lua", b.line, b.adapter, guests)
	}
	controllertest.Files{"takt.yaml": project}.Write(b.t, b.dir)
}

// serveUnits numbers them from 1.
func (b *sharedBuses) serveUnits(names ...string) (path string) {
	pty := b.newPTY()
	go func() {
		frame := make([]byte, 256)
		for n, err := pty.Read(frame); err == nil; n, err = pty.Read(frame) {
			if unit := int(frame[0]); 1 <= unit && unit <= len(names) {
				if unit == 1 && frame[1] > byte(modbus.InputRegisters) {
					b.steadyWrites.Add(1)
				}
				_, _ = pty.Write(new(modbus.Listener).Hear(frame[:n], modbus.RTU, frame[0], refuser{coilModule{b.machine, names[unit-1], []string{"pump", "sensor", "spare"}}, b}))
			}
		}
	}()
	return pty.Path
}

const steadyNode = 9

// HearFrame implements can.Responder. It counts NMT commands, RPDOs and SDO downloads.
func (b *sharedBuses) HearFrame(f can.Frame) {
	isCommand := f.ID == 0 && (f.Data[1] == steadyNode || f.Data[1] == 0)
	if isCommand || f.ID == 0x200+steadyNode || f.ID == 0x600+steadyNode && f.Data[0]>>5 == 1 {
		b.steadyWrites.Add(1)
	}
}

// Outgoing implements can.Responder.
func (*sharedBuses) Outgoing() []can.Frame { return nil }

// serveNodes numbers them from steadyNode.
func (b *sharedBuses) serveNodes(names ...string) (path string) {
	var slaves []*canopen.Slave
	listeners := []can.Responder{b}
	for i, name := range names {
		file, err := eds.Read(os.DirFS(b.dir), "relays.eds", steadyNode+i)
		must(b.t, err)
		slave := canopen.NewSlave(steadyNode+i, file.Dictionary())
		slave.OnWrite = func(a canopen.Address, bits uint64) error {
			if a == canopen.At(0x6200, 1) {
				b.set(name+".pump", bits&1 != 0)
			}
			return nil
		}
		slave.Reset()
		slaves, listeners = append(slaves, slave), append(listeners, slave)
	}
	var mu sync.Mutex
	pty, bus := b.newPTY(), can.NewVirtual(0, &mu, listeners...)
	go func() { _ = can.ServeSLCAN(pty, bus.Open()) }()
	go func() {
		const step = 5 * time.Millisecond
		for ticks := time.Tick(step); b.t.Context().Err() == nil; <-ticks {
			mu.Lock()
			for _, slave := range slaves {
				slave.Advance(step)
			}
			bus.Pump()
			mu.Unlock()
		}
	}()
	return pty.Path
}

func (b *sharedBuses) reload(s *shell, withGuests bool) {
	b.t.Helper()
	b.write(withGuests)
	must(b.t, s.do("POST", "/reload", nil, new(controller.Reloaded)))
	if withGuests {
		s.awaitRunning("the guests' outputs", func() bool { return b.areOn(guestPumps) })
	} else if b.get(guestPumps[0]).on || b.get(guestPumps[1]).on {
		b.t.Fatalf("the reload has ended, and these outputs are on: %v", b.switchedOn())
	}
}

func TestInteropRewiring(t *testing.T) {
	t.Parallel()
	const rounds = 100
	b := newSharedBuses(t)
	s := b.run()
	s.awaitRunning("the steady outputs", func() bool { return b.areOn(steadyPumps) })
	s.awaitMode("run")
	writes, began := b.steadyWrites.Load(), time.Now()
	for range rounds {
		before := map[string]int{"busy_rtu.pump": b.get("busy_rtu.pump").falls, "busy_can.pump": b.get("busy_can.pump").falls}
		b.reload(s, true)
		b.reload(s, false)
		for name, falls := range before {
			s.awaitRunning("a change of "+name, func() bool { return b.get(name).falls > falls })
		}
	}
	t.Logf("%d rounds in %v", rounds, time.Since(began).Round(time.Second))
	if more := b.steadyWrites.Load() - writes; more != 0 || b.get("rtu.pump").falls+b.get("can.pump").falls != 0 {
		t.Errorf("the steady devices got %d writes, and their outputs are %+v and %+v", more, b.get("rtu.pump"), b.get("can.pump"))
	}
	var readings map[string]controller.Reading
	must(t, s.do("GET", "/values?tag=mem.starts", nil, &readings))
	if status := s.status(); status.Programs["main"].State != "running" || readings["mem.starts"].Value.Float() != 1 || len(status.Alarms)+len(status.PastAlarms) > 0 {
		t.Errorf("the program has noticed: %+v, %+v", readings, status)
	}
	s.end()
	if out, err := exec.Command(binary, "-C", b.dir, "replay").CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

// The shell's rescue and the next core must both use the wiring of the last reload.
func TestInteropCoreFailsAfterRewiring(t *testing.T) {
	t.Parallel()
	b := newSharedBuses(t)
	s := b.run()
	s.awaitRunning("the steady outputs", func() bool { return b.areOn(steadyPumps) })
	b.reload(s, true)
	send(s.core(), syscall.SIGKILL)
	s.awaitRunning("the alarm", func() bool { return s.hasAlarm("The outputs were made safe") })
	if !b.isSafe() {
		t.Errorf("these outputs are on: %v", b.switchedOn())
	}
	s.awaitRunning("the start", func() bool { return exec.Command(binary, "-C", b.dir, "start").Run() == nil })
	s.awaitRunning("the guests' outputs", func() bool { return b.areOn(guestPumps) })
	s.end()
}
