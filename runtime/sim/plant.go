package sim

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"time"

	"takt/devices/model"
	"takt/internal/textfile"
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
	pins   []pin
	in     scan.Input

	earlier []textfile.Folder // the sources of the latest plants, for a rollback
}

// keptPlants bounds those.
const keptPlants = 32

type pin struct {
	model.Pin
	id scan.ID
}

// LoadPlant checks plant.lua, and returns the function that puts it to work.
func (b *Bench) LoadPlant(files fs.FS) (install func(), err error) {
	b.mu.Lock()
	p := b.project
	b.mu.Unlock()
	change, err := b.Prepare(p, files)
	if err != nil {
		return nil, err
	}
	return change.Commit, nil
}

// PrepareReturn is Prepare for a project that has run before. Its plant is the latest that suits its devices, or none.
func (b *Bench) PrepareReturn(p *project.Project) *Change {
	b.mu.Lock()
	earlier := slices.Clone(b.plant.earlier)
	b.mu.Unlock()
	for _, files := range slices.Backward(earlier) {
		if change, err := b.Prepare(p, files); err == nil {
			return change
		}
	}
	b.events(scan.Event{Kind: scan.Warning, Source: "plant", Message: "no " + PlantFile + " that has run suits the devices of this version, so it gets none"})
	change, _ := b.Prepare(p, textfile.Folder{}) // with no plant, nothing can be wrong
	return change
}

// nextLayout has the pins of some devices. One that is there already keeps its value. The bench is locked.
func (b *Bench) nextLayout(devices []*device) *scan.Layout {
	layout := scan.NewLayout(nil)
	if b.plant != nil {
		if b.plant.next != nil {
			b.stepPlant(b.plant.in.Time + time.Microsecond) // so that it is known which layout this one follows
		}
		layout = b.plant.engine.Layout()
	}
	var tags []scan.Tag
	for _, d := range devices {
		for _, p := range d.allPins() {
			t := scan.Tag{Name: d.spec.Name + "." + p.Name, Type: p.Get().Form(), Unit: p.Unit}
			if p.Set != nil {
				t.Kind, t.Initial = scan.MemoryTag, p.Get()
			}
			if id, ok := layout.Find(t.Name); ok && layout.Tag(id).Kind == t.Kind && layout.Tag(id).Type == t.Type {
				t.Initial = layout.Tag(id).Initial
			}
			tags = append(tags, t)
		}
	}
	if b.plant == nil {
		return scan.NewLayout(tags)
	}
	return layout.Next(tags)
}

// loadPlant returns a function that is for the locked bench, once that has the project's devices.
func (b *Bench) loadPlant(p *project.Project, layout *scan.Layout, files fs.FS) (install func(), err error) {
	sources := textfile.Folder{}
	cfg := programs.Config{Files: sources.Recording(files), Layout: layout, Limits: p.Limits, Absent: map[string]string{}}
	if _, err := fs.Stat(files, PlantFile); err == nil {
		cfg.Specs = []programs.Spec{{Name: "plant", File: PlantFile, Every: time.Millisecond}}
		offerSignals(&cfg, p.Signals)
	}
	for _, t := range p.Tags() {
		cfg.Absent[t.Name] = "the plant sees the simulators' pins, not the controller's tags; each device's page lists them"
	}
	set, err := programs.Load(cfg)
	if err != nil {
		return nil, err
	}
	return func() {
		if b.plant == nil {
			b.plant = &plant{engine: scan.NewEngine(set.Version()), set: set}
		} else {
			b.plant.next = set
		}
		b.plant.remember(sources)
		b.bindPins(layout)
	}, nil
}

func (p *plant) remember(sources textfile.Folder) {
	p.earlier = slices.DeleteFunc(p.earlier, func(other textfile.Folder) bool { return maps.Equal(other, sources) })
	p.earlier = append(p.earlier[max(len(p.earlier)+1-keptPlants, 0):], sources)
}

// bindPins leaves out those that a layout lacks, which is so when the old plant runs on with new devices.
func (b *Bench) bindPins(layout *scan.Layout) {
	b.plant.pins = nil
	for _, d := range b.devices {
		for _, p := range d.allPins() {
			id, ok := layout.Find(d.spec.Name + "." + p.Name)
			if ok && layout.Tag(id).Type == p.Get().Form() && (layout.Tag(id).Kind == scan.MemoryTag) == (p.Set != nil) {
				b.plant.pins = append(b.plant.pins, pin{p, id})
			}
		}
	}
}

// offerSignals gives the plant those of the project's signals whose tag is also a pin, as on any Modbus device.
// An array is offered whole or not at all.
func offerSignals(cfg *programs.Config, signals []scan.Signal) {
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
	for _, pin := range p.pins {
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
		b.bindPins(p.engine.Layout())
	} else if p.next != nil {
		p.set = p.next
	}
	p.next = nil
	for _, e := range out.Events {
		if e.Kind != scan.Reloaded {
			b.events(e)
		}
	}
	for _, pin := range p.pins {
		if v := p.engine.Sample(pin.id).Value; pin.Set != nil && v != pin.Get() {
			pin.Set(v)
		}
	}
}
