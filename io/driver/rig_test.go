package driver

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/wire"
	"takt/scan"
)

const (
	cycle    = 10 * time.Millisecond
	exchange = 5 * time.Millisecond
	timeout  = 50 * time.Millisecond
)

// The points of the fake device.
const (
	input = iota
	spare
	valve
	level
	scale
	version
	tare
	ping
)

var fakePoints = []Point{
	input:   {Tag: scan.Tag{Name: "input", Type: scan.Real}},
	spare:   {Tag: scan.Tag{Name: "spare", Type: scan.Real}},
	valve:   {Tag: scan.Tag{Name: "valve", Kind: scan.OutputTag, Type: scan.Real}},
	level:   {Tag: scan.Tag{Name: "level", Kind: scan.SettingTag, Type: scan.Real}},
	scale:   {Tag: scan.Tag{Name: "scale", Kind: scan.SettingTag, Type: scan.Real}, Rank: -1},
	version: {Tag: scan.Tag{Name: "version", Type: scan.Real}},
	tare:    {Tag: scan.Tag{Name: "tare", Kind: scan.CommandTag}},
	ping:    {Tag: scan.Tag{Name: "ping", Kind: scan.CommandTag}, Wears: true},
}

// A fake is a device that holds whole numbers up to 100. The rig's lock guards it.
type fake struct {
	rig     *rig
	values  [ping + 1]float64
	reads   [ping + 1]int
	written []string
	// fail may answer an exchange in the device's place. A write that fails has been carried out,
	// unless it was refused.
	fail func(write bool, point int) error
	lag  time.Duration // before a write shows
	took time.Duration // by an exchange
	log  []logged

	valveAlone bool // in its read, as on most I/O modules
}

// logged is the beginning of an exchange.
type logged struct {
	at    time.Time
	write bool
	point int
}

func (f *fake) exchange(write bool, point int, do func()) (err error) {
	var took time.Duration
	f.rig.locked(func() {
		took, f.log = f.took, append(f.log, logged{time.Now(), write, point})
		if f.fail != nil {
			err = f.fail(write, point)
		}
		if err == nil || write && !errors.As(err, new(wire.Refusal)) {
			do()
		}
	})
	if errors.Is(err, wire.ErrTimeout) {
		time.Sleep(2 * timeout) // with the quiet that follows
	}
	time.Sleep(took)
	return err
}

func (f *fake) Reads() []Read {
	read := func(pace Pace, points ...int) Read {
		return Read{Pace: pace, Points: points, Do: func(b *Batch) error {
			return f.exchange(false, points[0], func() {
				f.reads[points[0]]++
				for _, p := range points {
					b.Good(p, scan.Number(f.values[p]))
				}
			})
		}}
	}
	guard := read(Polled, spare, valve)
	if f.valveAlone {
		guard = read(Polled, valve)
	}
	return []Read{read(Polled, input), guard, read(Swept, level, scale), read(Once, version)}
}

func (f *fake) Connect() error         { return nil }
func (f *fake) Timeout() time.Duration { return timeout }

func (f *fake) Fit(_ int, v scan.Value) (scan.Value, error) {
	if v.Float() < 0 {
		return v, errors.New("below 0")
	}
	return scan.Number(math.Round(v.Float())), nil
}

func (f *fake) Write(point int, v scan.Value) error {
	return f.exchange(true, point, func() {
		store := func() { f.values[point] = min(math.Round(v.Float()), 100) }
		if f.lag == 0 {
			store()
		} else {
			time.AfterFunc(f.lag, func() { f.rig.locked(store) })
		}
		f.written = append(f.written, fmt.Sprintf("%s=%v", fakePoints[point].Name, v))
	})
}

type rig struct {
	*testing.T
	hub     *Hub
	layout  *scan.Layout
	engine  *scan.Engine
	in      scan.Input
	program func(c *scan.Cycle) error
	devices []*fake // called a, b, c and so on
	closed  bool

	mu      sync.Mutex
	events  []string
	openErr error
	opens   int
}

func (r *rig) locked(do func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	do()
}

func (r *rig) Event(e scan.Event) {
	r.locked(func() { r.events = append(r.events, fmt.Sprintf("%v %s: %s", e.Kind, e.Source, e.Message)) })
}

func (r *rig) Done(uint64, error) {}
func (r *rig) Close()             {}

func (r *rig) Open() (err error) {
	r.locked(func() { r.opens, err = r.opens+1, r.openErr })
	return err
}

func (r *rig) Scan(c *scan.Cycle) error {
	if r.program == nil {
		return nil
	}
	return r.program(c)
}

// run gives a test one device for each config, all online.
func run(t *testing.T, test func(r *rig), configs ...Config) {
	if configs == nil {
		configs = []Config{{}}
	}
	synctest.Test(t, func(t *testing.T) {
		r := &rig{T: t}
		var tags []scan.Tag
		for i := range configs {
			c, f := &configs[i], &fake{rig: r, took: exchange}
			if given, ok := c.Device.(*fake); ok {
				f.took, f.valveAlone = given.took, given.valveAlone
			}
			c.Name, c.Device, c.Counters = string(rune('a'+i)), f, new(wire.Counters)
			if c.Points == nil {
				c.Points = fakePoints
			}
			tags = append(append(tags, OnlineTag(c.Name)), CounterTags(DeviceCounters(c.Name))...)
			for _, p := range fakePoints {
				p.Name = c.Name + "." + p.Name
				tags = append(tags, p.Tag)
			}
			r.devices = append(r.devices, f)
		}
		r.layout = scan.NewLayout(tags)
		r.engine = scan.NewEngine(scan.Version{Layout: r.layout, Tasks: []scan.Task{{Program: r, Every: cycle}}})
		r.hub = NewHub(r.layout, cycle, r)
		r.hub.Add(r, configs...)
		r.hub.Start()
		defer func() {
			if !r.closed {
				_ = r.halt()
			}
		}()
		r.wait(time.Second)
		r.takeEvents()
		test(r)
	})
}

func (r *rig) halt() error {
	r.closed = true
	return r.hub.Close(r.engine.Halt().Writes)
}

func (r *rig) wait(d time.Duration) {
	for range d / cycle {
		time.Sleep(cycle)
		synctest.Wait()
		r.in = scan.Input{Time: r.in.Time + cycle, Updates: r.hub.Collect(time.Now(), nil), Requests: r.in.Requests}
		out := r.engine.Step(&r.in)
		r.hub.Send(out.Writes)
		for _, e := range out.Events {
			if e.Kind == scan.Faulted {
				r.Error(e.Message)
			}
		}
		r.in.Requests = nil
	}
}

func (r *rig) id(name string) scan.ID { return mustFind(r.layout, name) }

// assign makes the program give tags their values in every scan.
func (r *rig) assign(namesAndValues ...any) {
	r.program = func(c *scan.Cycle) (err error) {
		for pair := range slices.Chunk(namesAndValues, 2) {
			err = errors.Join(err, c.Write(r.id(pair[0].(string)), scan.Number(pair[1].(float64))))
		}
		return err
	}
}

func (r *rig) call(name string) {
	r.in.Requests = append(r.in.Requests, scan.Request{Action: scan.Call, Tag: r.id(name)})
}

func (r *rig) fail(device int, how func(write bool, point int) error) {
	r.locked(func() { r.devices[device].fail = how })
}

func silent(bool, int) error { return wire.ErrTimeout }

// once fails the next write, or the next read.
func once(write bool, err error) func(bool, int) error {
	return func(isWrite bool, _ int) (result error) {
		if isWrite == write {
			result, err = err, nil
		}
		return result
	}
}

func (r *rig) expect(name, want string) {
	r.Helper()
	if s := r.engine.Sample(r.id(name)); fmt.Sprint(s.Value, " ", s.Quality) != want {
		r.Errorf("%s is %v, want %s", name, s, want)
	}
}

func (r *rig) expectWritten(want string) {
	r.Helper()
	var got string
	r.locked(func() { got, r.devices[0].written = strings.Join(r.devices[0].written, " "), nil })
	if got != want {
		r.Errorf("written: %q, want %q", got, want)
	}
}

func (r *rig) expectHeld(point int, want float64) {
	r.Helper()
	r.locked(func() {
		if got := r.devices[0].values[point]; got != want {
			r.Errorf("the device holds %v for %s, want %v", got, fakePoints[point].Name, want)
		}
	})
}

func (r *rig) expectUnconfirmed(name string, want bool) {
	r.Helper()
	if got := r.hub.Unconfirmed(r.id(name)); got != want {
		r.Errorf("%s is unconfirmed: %v, want %v", name, got, want)
	}
}

func (r *rig) takeEvents() (events []string) {
	r.locked(func() { events, r.events = r.events, nil })
	return events
}

// expectEvents compares the beginnings of the events.
func (r *rig) expectEvents(want ...string) {
	r.Helper()
	if got := r.takeEvents(); !slices.EqualFunc(got, want, strings.HasPrefix) {
		r.Errorf("events: %q, want %q", got, want)
	}
}

// readsIn counts the reads of a device's point in a stretch of time.
func (r *rig) readsIn(d time.Duration, device int) (counts [ping + 1]int) {
	r.locked(func() { r.devices[device].reads = counts })
	r.wait(d)
	r.locked(func() { counts = r.devices[device].reads })
	return counts
}
