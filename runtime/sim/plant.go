package sim

import (
	"io/fs"
	"slices"
	"strings"
	"time"

	"takt/programs"
	"takt/runtime/project"
	"takt/scan"
)

// PlantFile is the program that plays the machine.
const PlantFile = "plant.lua"

// The plant is a program like any other, in an engine of its own whose tags are the simulators' pins.
type plant struct {
	engine *scan.Engine
	set    *programs.Set
	next   *programs.Set // waits for the next step
	in     scan.Input
}

// LoadPlant checks plant.lua, and returns the function that puts it to work.
func (b *Bench) LoadPlant(files fs.FS) (install func(), err error) {
	cfg := programs.Config{Files: files, Layout: b.layout, Limits: b.project.Limits, Absent: map[string]string{}}
	if _, err := fs.Stat(files, PlantFile); err == nil {
		cfg.Specs = []programs.Spec{{Name: "plant", File: PlantFile, Every: time.Millisecond}}
		b.offerSignals(&cfg)
	}
	for _, t := range b.project.Tags() {
		cfg.Absent[t.Name] = "the plant sees the simulators' pins, not the controller's tags; each device's page lists them"
	}
	set, err := programs.Load(cfg)
	if err != nil {
		return nil, err
	}
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		if b.plant == nil {
			b.plant = &plant{engine: scan.NewEngine(set.Version()), set: set}
		} else {
			b.plant.next = set
		}
	}, nil
}

// offerSignals gives the plant those of the project's signals whose tag is also a pin, as on any Modbus device.
// An array is offered whole or not at all.
func (b *Bench) offerSignals(cfg *programs.Config) {
	signals := b.project.Signals
	if p, err := project.Read(cfg.Files); err == nil { // as a reload brings them
		signals = p.Signals
	}
	whole := func(s scan.Signal) string { name, _, _ := strings.Cut(s.Name, "["); return name }
	lacking := map[string]bool{}
	for _, s := range signals {
		if _, isPin := cfg.Layout.Find(s.Tag); !isPin {
			lacking[whole(s)], cfg.Absent[s.Name] = true, "its tag "+s.Tag+" is not one of the simulator's pins; the device's page lists them"
		}
	}
	cfg.Layout = cfg.Layout.WithSignals(slices.DeleteFunc(slices.Clone(signals), func(s scan.Signal) bool { return lacking[whole(s)] }))
}

func (b *Bench) stepPlant(now time.Duration) {
	p := b.plant
	p.in = scan.Input{Time: now, Clock: time.Now(), Updates: p.in.Updates[:0]}
	p.in.Offset = b.project.Offset(p.in.Clock)
	for _, pin := range b.pins {
		if pin.Set == nil {
			p.in.Updates = append(p.in.Updates, scan.Update{Tag: pin.id, Sample: scan.Sample{Value: pin.Get(), Quality: scan.Good}})
		}
	}
	if p.next != nil {
		p.in.Requests = []scan.Request{{Action: scan.Reload, Version: &p.next.Replace(p.set, func(string) bool { return false }).Version}}
	}
	out := p.engine.Step(&p.in)
	if p.next != nil && out.Replies[0].Err != nil {
		b.events(scan.Event{Kind: scan.Error, Source: "plant", Message: "the old plant runs on: " + out.Replies[0].Err.Error()})
	} else if p.next != nil {
		p.set = p.next
	}
	p.next = nil
	for _, e := range out.Events {
		if e.Kind != scan.Reloaded {
			b.events(e)
		}
	}
	for _, pin := range b.pins {
		if v := p.engine.Sample(pin.id).Value; pin.Set != nil && v != pin.Get() {
			pin.Set(v)
		}
	}
}
