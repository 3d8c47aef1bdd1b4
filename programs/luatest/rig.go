package luatest

import (
	"fmt"
	"math"
	"slices"
	"time"

	"takt/scan"
)

const (
	logLength   = 10
	maxCommands = 100_000 // that a test has not asked for yet; older ones are forgotten
)

// A rig is a controller with no bus and no clock.
type rig struct {
	*Build
	engine  *scan.Engine
	devices *idealDevices
	cycles  int
	epoch   time.Time // the wall clock at the first cycle

	chosenZone *time.Location // by the test

	input    scan.Input             // of the next cycle
	assigned map[scan.ID]scan.Value // what enters with it

	commands []string
	rows     map[string][]scan.Row // by log
	alarms   alarmList
	log      []string
}

func newRig(b *Build) *rig {
	r := &rig{
		Build: b, engine: scan.NewEngine(b.Set.Version()), devices: newIdealDevices(b.Layout),
		epoch: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC), assigned: map[scan.ID]scan.Value{},
		rows: map[string][]scan.Row{}, alarms: alarmList{unacknowledged: map[scan.AlarmKey]scan.Event{}},
	}
	for id, t := range b.Layout.All() {
		if p := r.devices.points[id]; p != nil {
			r.assigned[id] = p.Value
		} else {
			r.assigned[id] = t.StartValue()
		}
	}
	return r
}

func (r *rig) elapsed() time.Duration { return time.Duration(r.cycles) * r.Cycle }

// value returns what a tag shows, or what it has been given for the next cycle.
func (r *rig) value(id scan.ID) scan.Value {
	if v, ok := r.assigned[id]; ok {
		return v
	}
	return r.engine.Sample(id).Value
}

// assign acts as the device for an input, and as an operator for the rest.
func (r *rig) assign(id scan.ID, v scan.Value) error {
	t := r.Layout.Tag(id)
	if t.Kind == scan.CommandTag || t.Owner() == "sys" && id != scan.ClockTag {
		return t.CheckWritable()
	}
	if err := t.CheckType(v); err != nil {
		return err
	}
	if id == scan.ClockTag {
		r.epoch = time.UnixMilli(int64(math.Round(v.Float() * 1e3))).Add(-r.elapsed())
	} else if t.Kind == scan.InputTag {
		r.devices.set(id, v)
	} else if err := r.operatorSets(id, v); err != nil {
		return err
	}
	r.assigned[id] = v
	return nil
}

func (r *rig) operatorSets(id scan.ID, v scan.Value) error {
	t := r.Layout.Tag(id)
	if err := t.CheckRange(v); err != nil {
		return err
	}
	if t.Kind == scan.SettingTag { // so that it can be read at once, even if it had no value before
		r.devices.set(id, v)
	}
	if !t.Locked {
		r.request(scan.Request{Action: scan.Set, Tag: id, Value: v})
	}
	return nil
}

func (r *rig) request(q scan.Request) { r.input.Requests = append(r.input.Requests, q) }

// step runs one cycle. Next is the version that its last request brings, or nil.
func (r *rig) step(next *Build) *scan.Output {
	in := &r.input
	in.Time, in.Clock = r.elapsed(), r.epoch.Add(r.elapsed())
	in.Ambient = scan.Ambient{Offset: r.offset(in.Clock), Alarms: r.alarms.counts()}
	in.Updates = r.devices.collect(in.Updates[:0])
	var rewired *idealDevices
	if next != nil {
		rewired = r.devices.rewired(r.Layout, next.Layout)
		in.Updates = rewired.collect(in.Updates)
	}
	out := r.engine.Step(in)
	if next != nil && out.Replies[len(out.Replies)-1].Err == nil {
		r.Build, r.devices = next, rewired
	}
	r.cycles++
	in.Requests = in.Requests[:0]
	clear(r.assigned)
	for _, w := range out.Writes {
		r.deliver(w)
	}
	r.noteRows(out.Rows)
	for _, e := range out.Events {
		r.note(e)
	}
	return out
}

func (r *rig) deliver(w scan.Write) {
	t := r.Layout.Tag(w.Tag)
	switch {
	case !r.Layout.Has(w.Tag): // the safe value of an output that a reload has removed
	case t.Kind != scan.CommandTag:
		r.devices.write(w)
	case !r.devices.isOnline(w.Tag):
		r.logf("%s was not sent, since the device is offline", t.Name)
	case w.Value.IsSet():
		r.commands = appendRecent(r.commands, fmt.Sprintf("%s(%v)", t.Name, w.Value), maxCommands)
	default:
		r.commands = appendRecent(r.commands, t.Name+"()", maxCommands)
	}
}

func (r *rig) note(e scan.Event) {
	if reworded := r.alarms.note(e); reworded {
		return
	}
	if e.Kind == scan.Info {
		r.logf("%s: %s", e.Source, e.Message)
	} else {
		r.logf("%s: %v: %s", e.Source, e.Kind, e.Message)
	}
}

func (r *rig) logf(format string, args ...any) {
	r.log = appendRecent(r.log, fmt.Sprintf("cycle %d: ", r.cycles)+fmt.Sprintf(format, args...), logLength)
}

func appendRecent(list []string, item string, most int) []string {
	list = append(list, item)
	return list[max(len(list)-most, 0):]
}

func (r *rig) state(program string) scan.State {
	state, mirror := scan.Waiting, scan.NewMirror(r.Layout)
	mirror.Publish(r.engine)
	mirror.Read(func(v *scan.View) {
		if i := slices.IndexFunc(v.Programs, func(p scan.ProgramView) bool { return p.Name == program }); i >= 0 {
			state = v.Programs[i].State
		}
	})
	return state
}
