//go:build interop

package interop

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"takt/io/can"
	"takt/io/canopen"
	"takt/io/canopen/eds"
	"takt/io/modbus"
	"takt/io/serial"
	"takt/runtime/controller/controllertest"
)

// The rack is a device of its own, since a computed name could reach any output of its device.
const machineProject = `cycle: 5ms
programs: [main.lua]
memory: {scans: {type: int, retain: true}}
buses:
  net: {tcp: %q, timeout: 1s}
  line: {serial: %s, baud: 115200, timeout: 1s}
  field: {slcan: %s, bitrate: 500000, timeout: 1s}
devices:
  tcp: &coils
    model: modbus
    bus: net
    address: 1
    tags: {pump: {coil: 0, kind: output}, blink: {coil: 1, kind: output}, late: {coil: 2, kind: output}, manual: {coil: 3, kind: output}}
  rtu: {<<: *coils, bus: line}
  rack: {model: modbus, bus: line, address: 2, tags: {valve1: {coil: 0, kind: output}}}
  can:
    model: canopen
    bus: field
    address: 9
    eds: relays.eds
    tags:
      pump: {object: "6200:01", bit: 0, kind: output}
      blink: {object: "6200:01", bit: 1, kind: output}
      late: {object: "6200:01", bit: 2, kind: output}
      manual: {object: "6200:01", bit: 3, kind: output}
`

// machineProgram switches the outputs, and then does whatever else is given.
func machineProgram(further string) controllertest.Files {
	return controllertest.Files{"main.lua": `local valve, bell = 1, alarm("the bell rings")
function scan()
  mem.scans = mem.scans + 1
  local blink = sys.time % 0.2 < 0.1
  tcp.pump, rtu.pump, can.pump, rack["valve" .. valve] = true, true, true, true
  tcp.blink, rtu.blink, can.blink = blink, blink, blink
  ` + further + "\nend\n"}
}

var (
	coils   = []string{"pump", "blink", "late", "manual"}
	pumps   = []string{"tcp.pump", "rtu.pump", "can.pump", "rack.valve1"}
	blinks  = []string{"tcp.blink", "rtu.blink", "can.blink"}
	manuals = []string{"tcp.manual", "rtu.manual", "can.manual"}
)

// A machine is a project and its devices. They live in the test's process, and have no watchdog to help.
type machine struct {
	t    *testing.T
	dir  string
	ptys []string

	mu      sync.Mutex
	outputs map[string]output
}

type output struct {
	on    bool
	falls int
	fell  time.Time
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newMachine(t *testing.T, further string) *machine {
	m := &machine{t: t, dir: t.TempDir(), outputs: map[string]output{}}
	relays, err := os.ReadFile("../examples/canopen/relays.eds")
	must(t, err)
	controllertest.Files{"relays.eds": string(relays)}.Write(t, m.dir)
	controllertest.Files{"takt.yaml": fmt.Sprintf(machineProject, m.serveTCP(), m.serveLine(), m.serveCAN())}.Write(t, m.dir)
	machineProgram(further).Write(t, m.dir)
	return m
}

func (m *machine) get(name string) output {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.outputs[name]
}

func (m *machine) set(name string, on bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	o := m.outputs[name]
	if o.on && !on {
		o.falls, o.fell = o.falls+1, time.Now()
	}
	o.on = on
	m.outputs[name] = o
}

func (m *machine) switchedOn() (names []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for name, o := range m.outputs {
		if o.on {
			names = append(names, name)
		}
	}
	return slices.Sorted(slices.Values(names))
}

func (m *machine) isSafe() bool { return len(m.switchedOn()) == 0 }

func (m *machine) areOn(names []string) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !m.get(name).on })
}

// blinked returns a test for whether every lamp has blinked so many times from now on.
func (m *machine) blinked(times int) func() bool {
	before := map[string]int{}
	for _, name := range blinks {
		before[name] = m.get(name).falls
	}
	return func() bool {
		return !slices.ContainsFunc(blinks, func(name string) bool { return m.get(name).falls < before[name]+times })
	}
}

// await is patient, since time on a shared machine proves nothing.
func (m *machine) await(what string, holds func() bool) {
	m.t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			m.t.Fatalf("%s never came; these outputs are on: %v", what, m.switchedOn())
		}
	}
}

// A coilModule is one Modbus device.
type coilModule struct {
	*machine
	name  string
	coils []string
}

// Handle implements modbus.Slave.
func (c coilModule) Handle(r *modbus.Request) error {
	for i := range r.Values {
		if name := c.name + "." + c.coils[int(r.Address)+i]; r.IsWrite() {
			c.set(name, r.Values[i] != 0)
		} else if r.Values[i] = 0; c.get(name).on {
			r.Values[i] = 1
		}
	}
	return nil
}

func (m *machine) serveTCP() (address string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(m.t, err)
	stop := modbus.Server{Units: func(netip.Addr, byte) modbus.Slave { return coilModule{m, "tcp", coils} }}.Serve(listener)
	m.t.Cleanup(stop)
	return listener.Addr().String()
}

func (m *machine) newPTY() *serial.PTY {
	pty, err := serial.NewPTY()
	must(m.t, err)
	m.t.Cleanup(func() { _ = pty.Close() })
	m.ptys = append(m.ptys, pty.Path)
	return pty
}

func (m *machine) serveLine() (path string) {
	pty, units := m.newPTY(), map[byte]coilModule{1: {m, "rtu", coils}, 2: {m, "rack", []string{"valve1"}}}
	go func() {
		frame := make([]byte, 256)
		for n, err := pty.Read(frame); err == nil; n, err = pty.Read(frame) {
			if unit, exists := units[frame[0]]; exists {
				_, _ = pty.Write(new(modbus.Listener).Hear(frame[:n], modbus.RTU, frame[0], unit))
			}
		}
	}()
	return pty.Path
}

func (m *machine) serveCAN() (path string) {
	const node, step = 9, 10 * time.Millisecond
	file, err := eds.Read(os.DirFS(m.dir), "relays.eds", node)
	must(m.t, err)
	slave := canopen.NewSlave(node, file.Dictionary())
	slave.OnWrite = func(a canopen.Address, bits uint64) error {
		for i, coil := range coils {
			if a == canopen.At(0x6200, 1) {
				m.set("can."+coil, bits>>i&1 != 0)
			}
		}
		return nil
	}
	slave.Reset()
	var mu sync.Mutex
	pty, bus := m.newPTY(), can.NewVirtual(0, &mu, slave)
	go func() { _ = can.ServeSLCAN(pty, bus.Open()) }()
	go func() {
		for ticks := time.Tick(step); m.t.Context().Err() == nil; <-ticks {
			mu.Lock()
			slave.Advance(step)
			bus.Pump()
			mu.Unlock()
		}
	}()
	return pty.Path
}
