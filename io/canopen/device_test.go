package canopen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"takt/io/can"
	"takt/io/driver"
	"takt/io/wire"
	"takt/scan"
)

const cycle = 10 * time.Millisecond

var (
	position = Object{Address: At(0x6004, 0), Type: Int32, Access: ReadOnly, Mappable: true}
	switches = Object{Address: At(0x6000, 1), Type: Uint8, Access: ReadOnly, Mappable: true}
	force    = Object{Address: At(0x3000, 1), Type: Float32, Access: ReadOnly, Mappable: true}
	relays   = Object{Address: At(0x6200, 1), Type: Uint8, Access: ReadWrite, Mappable: true}
	limit    = Object{Address: At(0x2000, 0), Type: Int16, Access: ReadWrite, Low: -100, High: 100}
	label    = Object{Address: At(0x2001, 0), Type: String, Access: ReadWrite, Text: "a rather long name"}
)

func testProfile() *Profile {
	row := func(name string, kind scan.Kind, o Object, change func(*Row)) Row {
		r := NewRow(name, kind, o, "")
		change(&r)
		return r
	}
	return &Profile{TPDOs: []PDO{{Slots: 4}, {Slots: 4}}, RPDOs: []PDO{{Slots: 4}}, Rows: []Row{
		row("position", scan.InputTag, position, func(r *Row) { r.Fast = 1 }),
		row("guard", scan.InputTag, switches, func(r *Row) { r.Fast = 2; r.Bit(3) }),
		row("force", scan.InputTag, force, func(r *Row) { r.Fast = 3 }),
		row("pump", scan.OutputTag, relays, func(r *Row) { r.Fast = 1; r.Bit(0) }),
		row("lamp", scan.OutputTag, relays, func(r *Row) { r.Fast = 1; r.Bit(1) }),
		row("limit", scan.SettingTag, limit, func(r *Row) { r.PreOperational = true }),
		row("label", scan.SettingTag, label, func(*Row) {}),
	}}
}

// A node is a slave whose frames a test can spoil.
type node struct {
	*Slave
	deaf  func(can.Frame) bool
	spoil func(can.Frame) []can.Frame
}

func newNode(objects ...[]Object) *node {
	if objects == nil {
		spec := PDO{Slots: 4}
		objects = [][]Object{Standard(0, true), TPDOObjects(0, spec, typeEvent), TPDOObjects(1, spec, 1), RPDOObjects(0, spec)}
	}
	n := &node{Slave: NewSlave(9, slices.Concat(append(objects, []Object{position, switches, force, relays, limit, label})...))}
	n.Reset()
	return n
}

func (n *node) HearFrame(f can.Frame) {
	if n.deaf == nil || !n.deaf(f) {
		n.Slave.HearFrame(f)
	}
}

func (n *node) Outgoing() (out []can.Frame) {
	for _, f := range n.Slave.Outgoing() {
		if n.spoil == nil {
			out = append(out, f)
		} else {
			out = append(out, n.spoil(f)...)
		}
	}
	return out
}

// A rig is a master with one device, d, on a bus with the given nodes.
type rig struct {
	*testing.T
	Settings
	mode       Mode
	profile    *Profile
	nodes      []*node
	wrap       func(can.Port) can.Port
	program    func(c *scan.Cycle) error
	afterCycle func()

	mu      sync.Mutex // guards the nodes and what follows
	bus     *can.Virtual
	frames  []string // from the master
	events  []string
	network *Network
	hub     *driver.Hub
	layout  *scan.Layout
	engine  *scan.Engine
	now     time.Duration
}

func (r *rig) locked(do func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	do()
}

func (r *rig) HearFrame(f can.Frame)    { r.frames = append(r.frames, can.Format(f)) }
func (r *rig) Outgoing() []can.Frame    { return nil }
func (r *rig) Done(uint64, error)       {}
func (r *rig) Scan(c *scan.Cycle) error { return r.program(c) }

func (r *rig) Event(e scan.Event) {
	r.locked(func() { r.events = append(r.events, fmt.Sprintf("%v: %s", e.Kind, e.Message)) })
}

func (r *rig) run(t *testing.T, test func()) {
	synctest.Test(t, func(t *testing.T) {
		r.T, r.Cycle, r.program = t, cycle, func(*scan.Cycle) error { return nil }
		if r.nodes == nil {
			r.nodes = []*node{newNode()}
		}
		responders := []can.Responder{r}
		for _, n := range r.nodes {
			responders = append(responders, n)
		}
		r.bus = can.NewVirtual(0, &r.mu, responders...)
		r.network = NewNetwork(r.Settings, func() (can.Port, error) {
			if r.wrap != nil {
				return r.wrap(r.bus.Open()), nil
			}
			return r.bus.Open(), nil
		})
		r.connect()
		defer func() { _ = r.halt() }()
		r.wait(time.Second)
		test()
	})
}

func (r *rig) connect() {
	profile, n := cmp.Or(r.profile, testProfile()), r.network.Node("d", 9)
	tags := append(driver.CounterTags(driver.DeviceCounters("d")), driver.OnlineTag("d"))
	for _, p := range profile.Points() {
		p.Name = "d." + p.Name
		tags = append(tags, p.Tag)
	}
	r.layout = scan.NewLayout(tags)
	r.engine = scan.NewEngine(scan.Version{Layout: r.layout, Tasks: []scan.Task{{Program: r, Every: cycle}}})
	r.hub = driver.NewHub(r.layout, cycle, r)
	r.hub.Add(r.network, driver.Config{Name: "d", Device: NewDevice(n, profile, r.mode, 0), Points: profile.Points(), Counters: &n.Counters, Timeouts: 3})
	r.hub.Prefer([]scan.ID{r.id("position"), r.id("guard"), r.id("force")})
	r.hub.Start()
}

func (r *rig) halt() (err error) {
	if r.hub != nil {
		err, r.hub = r.hub.Close(r.engine.Halt().Writes), nil
	}
	return err
}

func (r *rig) advance() {
	time.Sleep(cycle)
	synctest.Wait()
	r.locked(func() {
		for _, n := range r.nodes {
			n.Advance(cycle)
		}
		r.bus.Pump()
	})
	synctest.Wait()
}

func (r *rig) wait(d time.Duration) {
	for range d / cycle {
		r.advance()
		r.now += cycle
		out := r.engine.Step(&scan.Input{Time: r.now, Updates: r.hub.Collect(time.Now(), nil)})
		r.hub.Send(out.Writes)
		r.network.Tick()
		synctest.Wait()
		for _, e := range out.Events {
			r.Errorf("%v: %s", e.Kind, e.Message)
		}
		if r.afterCycle != nil {
			r.afterCycle()
		}
	}
}

func (r *rig) id(name string) scan.ID {
	id, _ := r.layout.Find("d." + name)
	return id
}

func (r *rig) expect(name, want string) {
	r.Helper()
	if s := r.engine.Sample(r.id(name)); fmt.Sprint(s.Value, " ", s.Quality) != want {
		r.Errorf("%s is %v, want %s; events: %q", name, s, want, r.events)
	}
}

func (r *rig) expectEvent(text string) {
	r.Helper()
	r.locked(func() {
		if !strings.Contains(strings.Join(r.events, "\n"), text) {
			r.Errorf("no %q in %q", text, r.events)
		}
	})
}

// count returns how many frames have begun so, in a stretch of time.
func (r *rig) count(d time.Duration, prefix string) (n int) {
	r.locked(func() { r.frames = nil })
	r.wait(d)
	r.locked(func() {
		n = len(slices.DeleteFunc(slices.Clone(r.frames), func(f string) bool { return !strings.HasPrefix(f, prefix) }))
	})
	return n
}

func (r *rig) set(o Object, bits uint64) { r.locked(func() { r.nodes[0].Set(o.Address, bits) }) }

func (r *rig) get(o Object) (bits uint64) {
	r.locked(func() { bits = r.nodes[0].Get(o.Address) })
	return bits
}

func (r *rig) drive(pump bool, limit float64) {
	r.program = func(c *scan.Cycle) error {
		return errors.Join(c.Write(r.id("pump"), scan.BoolValue(pump)), c.Write(r.id("limit"), scan.Number(limit)))
	}
}

const readsPosition = "609#40 04 60"

func TestInputsArriveWithinTwoCyclesInEveryMode(t *testing.T) {
	for mode, trigger := range map[Mode]string{Event: "189#", Sync: "080#", RTR: "289#R", NoPDO: readsPosition} {
		r := &rig{mode: mode}
		r.run(t, func() {
			r.set(position, 0xFFFFFFFE)
			r.set(switches, 8)
			r.set(force, uint64(math.Float32bits(12.48)))
			r.wait(2 * cycle)
			r.expect("position", "-2 good")
			r.expect("guard", "true good")
			r.expect("force", "12.48 good")
			r.expect("label", "a rather long name good")
			if n := r.count(time.Second, trigger); n < 100 || mode != NoPDO && r.count(time.Second, readsPosition) > 0 {
				t.Errorf("%s: %d of %s, among %q", Modes[mode], n, trigger, r.frames)
			}
		})
	}
}

func TestANodeWithoutAnEventTimerGetsSYNCAndOneWithoutAHeartbeatIsGuarded(t *testing.T) {
	r := &rig{nodes: []*node{newNode(Standard(0, false), TPDOObjects(0, PDO{Slots: 2, OwnTimer: true}, typeEvent))}}
	r.run(t, func() {
		if syncs, guards := r.count(time.Second, "080#"), r.count(time.Second, "709#R"); syncs != 100 || guards != 10 {
			t.Errorf("%d SYNCs and %d guards", syncs, guards)
		}
		r.expect("online", "true good")
	})
}

func TestOutputsGoByPDOAndAreReadBackOnTheWayOut(t *testing.T) {
	r := new(rig)
	r.run(t, func() {
		r.set(relays, 0x80) // nothing of ours
		r.wait(time.Second)
		r.program = func(c *scan.Cycle) error { return c.Write(r.id("pump"), scan.BoolValue(true)) }
		if n := r.count(cycle, "209#81"); n != 1 || r.get(relays) != 0x81 {
			t.Errorf("sent %q", r.frames)
		}
		if err := r.halt(); err != nil || r.get(relays) != 0x80 || !slices.Contains(r.frames, "589#4F 00 62 01 80 00 00 00") {
			t.Errorf("%v; sent %q", err, r.frames)
		}
	})
}

func TestASafeValueThatWentByPDOIsConfirmedOnTheWayOut(t *testing.T) {
	r := new(rig)
	r.run(t, func() {
		r.drive(true, 0)
		r.wait(time.Second)
		r.locked(func() { r.nodes[0].deaf = func(f can.Frame) bool { return f.ID == 0x209 } })
		r.drive(false, 0)
		r.wait(cycle)
		if err := r.halt(); err != nil || r.get(relays) != 0 {
			t.Errorf("%v; the relays are %d", err, r.get(relays))
		}
	})
}

func TestSettingsInPreOperationalAreBatchedAndStaleNothing(t *testing.T) {
	r := new(rig)
	r.run(t, func() {
		n := 0.0
		r.program = func(c *scan.Cycle) error {
			v, err := c.Read(r.id("position"))
			if v.Float() < n-3 {
				err = fmt.Errorf("the position is %v, and was %v", v, n)
			}
			n++
			r.set(position, uint64(n))
			return errors.Join(err, c.Write(r.id("limit"), scan.Number(min(n, 60))))
		}
		if pauses := r.count(2*time.Second, "000#80"); pauses != 1 || r.get(limit) != 60 || r.nodes[0].State() != Operational {
			t.Errorf("%d pauses; the limit is %d, and the node %v", pauses, r.get(limit), r.nodes[0].State())
		}
	})
}

func TestEmergenciesAreEventsAndTags(t *testing.T) {
	r := new(rig)
	r.run(t, func() {
		r.locked(func() { r.nodes[0].Emergency(0x2310, 3) })
		r.wait(cycle)
		r.expect("emergency.code", "8976 good")
		r.expectEvent("alarm: a fault of current at an output (emergency 2310h, register 03h")
		r.locked(func() { r.nodes[0].Emergency(0, 0) })
		r.wait(cycle)
		r.expect("emergency.code", "0 good")
		r.expect("emergency.count", "1 good")
		r.expectEvent("alarm cleared")
	})
}

func TestNodesNoticeWhenTheScanStops(t *testing.T) {
	for _, heartbeat := range []bool{true, false} {
		r := &rig{Settings: Settings{Heartbeat: 50 * time.Millisecond, Master: 127}, nodes: []*node{newNode(Standard(0, heartbeat))}}
		safe := false
		r.nodes[0].OnMasterLost = func() { safe = true }
		r.run(t, func() {
			if r.wait(5 * time.Second); safe {
				t.Error("it gave up on a master that runs")
			}
			for range 20 {
				r.advance() // time passes, and no cycle
			}
			if !safe {
				t.Errorf("heartbeat %v: it did not notice", heartbeat)
			}
		})
	}
}

func TestALostNodeGoesStaleAndComesBack(t *testing.T) {
	r := new(rig)
	r.run(t, func() {
		r.locked(func() { r.nodes[0].spoil = func(can.Frame) []can.Frame { return nil } })
		r.wait(350 * time.Millisecond)
		r.expect("position", "0 stale")
		r.expect("online", "false good")
		r.locked(func() { r.nodes[0].spoil = nil })
		r.wait(2 * time.Second)
		r.expect("position", "0 good")
	})
}

func TestTakingInAPDODoesNotAllocate(t *testing.T) {
	r := new(rig)
	r.run(t, func() {
		f := can.New(0x289, 0x14, 0xAE, 0x47, 0x41)
		if n := testing.AllocsPerRun(100, func() { f.Data[0]++; r.network.dispatch(f, 0) }); n != 0 || r.network.Counters.Get(wire.Noise) != 0 {
			t.Errorf("%v allocations", n)
		}
	})
}
