package chaos

import (
	"errors"
	"slices"
	"testing"
	"time"

	"takt/scan"
)

// sabotages has, for each invariant, a driver or a device that is wrong on purpose.
var sabotages = map[invariant]func(r *run){
	outputDiffers:  dropping(scan.OutputTag),
	settingDiffers: dropping(scan.SettingTag),
	commandLost:    dropping(scan.CommandTag),
	tornOutputs:    dribbling,
	tornNeighbours: dribbling,
	commandRepeated: func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, writes: func(writes []scan.Write) []scan.Write {
			return slices.Concat(writes, r.filter(writes, scan.CommandTag, true))
		}}
	},
	wrongInput: misreading(func(u *scan.Update) {
		if u.Value.Form() == scan.Real {
			u.Value = scan.Number(u.Value.Float() + 1)
		}
	}),
	inputDiffers: misreading(func(u *scan.Update) { u.Quality = scan.Stale }),
	staysOffline: func(r *run) { r.bus.devices[0].offUntil = never },
	needlessLoss: func(r *run) { r.bus.devices[0].offUntil = time.Second },
	alarmStays:   func(r *run) { r.Event(scan.Event{Kind: scan.AlarmRaised, Source: "a", Key: "write"}) },
	crash:        func(*run) { go func() { select {} }() },
	unsafeExit: func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, close: func([]scan.Write) error { return r.field.Close(nil) }}
	},
	failedExit: func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, close: func(last []scan.Write) error {
			return errors.Join(r.field.Close(last), errors.New("not sure"))
		}}
	},
	foreignBits: func(r *run) { // reads of a control word show nothing, so the driver clears the rest
		for _, d := range r.bus.devices {
			if device, ok := d.body.(*rio); ok {
				for _, c := range device.cells {
					c.former = []formerValue{{0, never}}
				}
			}
		}
	},
}

func TestEachJudgeCanFail(t *testing.T) {
	trySabotages(t, sabotages, false)
	if !*released {
		trySabotages(t, rewiringSabotages, true)
	}
}

func trySabotages(t *testing.T, sabotages map[invariant]func(r *run), rewires bool) {
	const tries = 200
	for broken, sabotage := range sabotages {
		t.Run(string(broken), func(t *testing.T) {
			for seed := range uint64(tries) {
				honest, sabotaged := &world{seed: seed, released: *released, rewires: rewires}, &world{seed: seed, released: *released, rewires: rewires}
				if simulate(t, sabotaged, sabotage); sabotaged.found(broken) {
					if simulate(t, honest, nil); !honest.found(broken) {
						return
					}
				}
			}
			t.Errorf("the judge has not noticed the sabotage in %d seeds", tries)
		})
	}
}

// wrongDrivers are the real ones, with what goes in or out changed by the functions that are set.
type wrongDrivers struct {
	drivers
	writes func([]scan.Write) []scan.Write
	update func(*scan.Update)
	close  func(last []scan.Write) error
}

func (w wrongDrivers) Collect(now time.Time, updates []scan.Update) []scan.Update {
	updates = w.drivers.Collect(now, updates)
	for i := range updates {
		if w.update != nil {
			w.update(&updates[i])
		}
	}
	return updates
}

func (w wrongDrivers) EndCycle(writes []scan.Write) {
	if w.writes != nil {
		writes = w.writes(writes)
	}
	w.drivers.EndCycle(writes)
}

func (w wrongDrivers) Close(last []scan.Write) error {
	if w.close != nil {
		return w.close(last)
	}
	return w.drivers.Close(last)
}

// filter returns the writes that are of a kind, or those that are not.
func (r *run) filter(writes []scan.Write, kind scan.Kind, are bool) []scan.Write {
	return slices.DeleteFunc(slices.Clone(writes), func(w scan.Write) bool { return (r.points[w.Tag].kind == kind) != are })
}

func dropping(kind scan.Kind) func(*run) {
	return func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, writes: func(writes []scan.Write) []scan.Write { return r.filter(writes, kind, false) }}
	}
}

// dribbling hands over one write in each cycle.
func dribbling(r *run) {
	var waiting []scan.Write
	r.drivers = wrongDrivers{drivers: r.drivers, writes: func(writes []scan.Write) (first []scan.Write) {
		waiting = append(waiting, writes...)
		n := min(len(waiting), 1)
		first, waiting = waiting[:n], waiting[n:]
		return first
	}}
}

func misreading(spoil func(*scan.Update)) func(*run) {
	return func(r *run) {
		r.drivers = wrongDrivers{drivers: r.drivers, update: func(u *scan.Update) {
			if p := r.points[u.Tag]; p != nil && p.kind == scan.InputTag {
				spoil(u)
			}
		}}
	}
}
