// Package modeltest tests a model's driver and simulator in virtual time.
package modeltest

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/can"
	"takt/io/canopen"

	"takt/devices/model"
	"takt/io/driver"
	"takt/io/serial"
	"takt/io/wire"
	"takt/scan"
)

const (
	// Cycle is the rig's scan cycle, and the step of its simulator.
	Cycle = 10 * time.Millisecond
	// patience bounds every wait, in virtual time.
	patience = 5 * time.Minute
	name     = "d"
)

// A Rig is a model's driver, its simulator and an engine. Tags are named without the device.
type Rig struct {
	*testing.T
	Counters *wire.Counters
	Network  *canopen.Network // nil on a serial line
	// Program, if set, runs in every cycle. An error fails the test.
	Program func(c *scan.Cycle) error

	device model.Device
	layout *scan.Layout
	engine *scan.Engine
	hub    *driver.Hub
	bus    *can.Virtual
	in     scan.Input
	exit   func() error

	mu     sync.Mutex // guards the simulator and what the workers report
	sim    model.Simulator
	silent bool
	events []string
	done   map[uint64]error
}

// Run calls test in a synctest bubble, once the device is online.
func Run(t *testing.T, m *model.Model, cfg model.Config, test func(r *Rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		cfg.Name = name
		r := &Rig{T: t, device: m.New(cfg), done: map[uint64]error{}}
		r.sim = r.device.Simulate()
		r.sim.Advance(0)
		tags := append(driver.CounterTags(driver.DeviceCounters(name)), driver.OnlineTag(name))
		for _, p := range r.device.Points {
			p.Name = name + "." + p.Name
			tags = append(tags, p.Tag)
		}
		r.layout = scan.NewLayout(tags)
		r.engine = scan.NewEngine(scan.Version{Layout: r.layout, Tasks: []scan.Task{{Name: "test", Program: program{r}, Every: Cycle}}})
		r.hub = driver.NewHub(r.layout, Cycle, observer{r})
		r.connect(cfg)
		r.hub.Start()
		r.exit = sync.OnceValue(func() error { return r.hub.Close(r.engine.Halt().Writes) })
		defer func() {
			_ = r.Exit()            // the test may have left the device offline
			time.Sleep(time.Minute) // for replies that are still on their way
		}()
		r.Await("online", true)
		test(r)
	})
}

func (r *Rig) connect(cfg model.Config) {
	if cfg.Protocol == model.CANopen {
		r.bus = can.NewVirtual(cfg.Bitrate, &r.mu, responder{r})
		r.Network = canopen.NewNetwork(canopen.Settings{Cycle: Cycle}, func() (can.Port, error) { return r.bus.Open(), nil })
		node := r.Network.Node(name, cfg.Address)
		r.Counters = &node.Counters
		r.hub.Add(r.Network, driver.Config{Name: name, Device: r.device.Connect(model.Port{Node: node}), Points: r.device.Points, Counters: r.Counters, Poll: cfg.Poll, Timeouts: 3})
		return
	}
	line := serial.NewLine(cfg.Line, func() (serial.Port, error) {
		master, far := serial.Pipe(cfg.Line)
		go func() { _ = serial.Serve(far, cfg.Line, responder{r}) }()
		return master, nil
	})
	station := line.Station(name)
	r.Counters = &station.Counters
	r.hub.Add(line, driver.Config{Name: name, Device: r.device.Connect(model.Port{Station: station}), Points: r.device.Points, Counters: r.Counters})
}

type (
	responder struct{ *Rig }
	observer  struct{ *Rig }
	program   struct{ *Rig }
)

func (r responder) Hear(data []byte) ([]byte, time.Duration) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.silent {
		return nil, 0
	}
	return r.sim.(serial.Responder).Hear(data)
}

func (r responder) HearFrame(f can.Frame) {
	if !r.silent {
		r.sim.(can.Responder).HearFrame(f)
	}
}

func (r responder) Outgoing() []can.Frame {
	if frames := r.sim.(can.Responder).Outgoing(); !r.silent {
		return frames
	}
	return nil
}

func (r observer) Event(e scan.Event) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.events = append(r.events, fmt.Sprintf("%v %s: %s", e.Kind, e.Source, e.Message))
}

func (r observer) Done(seq uint64, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.done[seq] = err
}

func (r program) Scan(c *scan.Cycle) error {
	if r.Program == nil {
		return nil
	}
	err := r.Program(c)
	if err != nil {
		r.Errorf("the program faulted: %v", err)
	}
	return err
}

func (r *Rig) step(requests ...scan.Request) *scan.Output {
	time.Sleep(Cycle)
	synctest.Wait()
	r.Simulator(func(s model.Simulator) {
		if s.Advance(Cycle); r.bus != nil {
			r.bus.Pump()
		}
	})
	synctest.Wait()
	r.in = scan.Input{Time: r.in.Time + Cycle, Updates: r.hub.Collect(time.Now(), nil), Requests: requests}
	out := r.engine.Step(&r.in)
	if r.hub.Send(out.Writes); r.Network != nil {
		r.Network.Tick()
	}
	return out
}

// Wait lets time pass.
func (r *Rig) Wait(d time.Duration) {
	for range d / Cycle {
		r.step()
	}
}

// Simulator gives access to the simulator, as for a change at its keypad or a Restart.
func (r *Rig) Simulator(use func(model.Simulator)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	use(r.sim)
}

// Cut cuts or mends the device's cable.
func (r *Rig) Cut(cut bool) { r.Simulator(func(model.Simulator) { r.silent = cut }) }

// Swap puts a device from the factory in the place of the present one.
func (r *Rig) Swap() {
	r.Simulator(func(model.Simulator) {
		r.sim = r.device.Simulate()
		r.sim.Advance(0)
	})
}

// Events returns the driver's events so far, one a line.
func (r *Rig) Events() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Join(r.events, "\n")
}

// ID returns a tag's place.
func (r *Rig) ID(tag string) scan.ID {
	r.Helper()
	id, ok := r.layout.Find(name + "." + tag)
	if !ok {
		r.Fatalf("there is no tag %s", tag)
	}
	return id
}

// Get returns a tag's sample.
func (r *Rig) Get(tag string) scan.Sample { return r.engine.Sample(r.ID(tag)) }

// Value converts a bool, an int, a float64 or a string. Anything else is no value.
func Value(v any) scan.Value {
	switch x := v.(type) {
	case scan.Value:
		return x
	case bool:
		return scan.BoolValue(x)
	case int:
		return scan.Number(float64(x))
	case float64:
		return scan.Number(x)
	case string:
		return scan.TextValue(x)
	}
	return scan.Value{}
}

func matches(got scan.Sample, want any) bool {
	if quality, ok := want.(scan.Quality); ok {
		return got.Quality == quality
	}
	return got == scan.Sample{Value: Value(want), Quality: scan.Good}
}

// Expect checks that a tag has a good value, or a quality, now.
func (r *Rig) Expect(tag string, want any) {
	r.Helper()
	if got := r.Get(tag); !matches(got, want) {
		r.Errorf("%s is %v, want %v", tag, got, want)
	}
}

// Await runs until a tag has a good value, or a quality.
func (r *Rig) Await(tag string, want any) {
	r.Helper()
	for start := time.Now(); !matches(r.Get(tag), want); r.step() {
		if time.Since(start) > patience {
			r.Fatalf("%s stays %v, want %v; events:\n%s", tag, r.Get(tag), want, r.Events())
		}
	}
}

// Try sets a tag or calls a command as an operator would, and returns the outcome.
func (r *Rig) Try(tag string, v any) error {
	r.Helper()
	request := scan.Request{Action: scan.Set, Tag: r.ID(tag), Value: Value(v)}
	if r.layout.Tag(request.Tag).Kind == scan.CommandTag {
		request.Action = scan.Call
	}
	reply := r.step(request).Replies[0]
	for start, done := time.Now(), reply.Err != nil; !done; r.step() {
		if time.Since(start) > patience {
			r.Fatalf("the write of %s never ended", tag)
		}
		r.Simulator(func(model.Simulator) { reply.Err, done = r.done[reply.Seq] })
	}
	return reply.Err
}

// Set takes tags and values in turn. Each write must succeed. Like an operator's, it is not put
// back if the device loses it; for that, use Program.
func (r *Rig) Set(tagsAndValues ...any) {
	r.Helper()
	for pair := range slices.Chunk(tagsAndValues, 2) {
		if err := r.Try(pair[0].(string), pair[1]); err != nil {
			r.Fatalf("%s = %v: %v", pair[0], pair[1], err)
		}
	}
}

// Call sends a command without an argument, which must succeed.
func (r *Rig) Call(tag string) {
	r.Helper()
	r.Set(tag, nil)
}

// Stop stops the engine, which makes the outputs safe.
func (r *Rig) Stop() { r.step(scan.Request{Action: scan.Stop}) }

// Exit ends the drivers as the controller does, and returns what decides its exit status.
func (r *Rig) Exit() error { return r.exit() }

// Pin reads one of the simulator's pins, after setting it if a value is given.
func (r *Rig) Pin(pin string, set ...any) (v scan.Value) {
	r.Helper()
	r.Simulator(func(s model.Simulator) {
		for _, p := range s.Pins() {
			if p.Name == pin && len(set) > 0 {
				p.Set(Value(set[0]))
			}
			if p.Name == pin {
				v = p.Get()
			}
		}
	})
	if !v.IsSet() {
		r.Fatalf("there is no pin %s", pin)
	}
	return v
}
