package project

import (
	"io/fs"
	"reflect"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs"
	"takt/scan"
)

// A Build is a project that has passed every check, with its programs loaded.
type Build struct {
	*Project
	Layout  *scan.Layout
	Set     *programs.Set
	Sources textfile.Folder // every file that it was made from

	Warnings diag.Warnings
}

// Load reads and checks a project. For a reload, running is the build that it is to replace.
// The error is a diag.List.
func Load(files fs.FS, running *Build) (*Build, error) {
	return LoadEdition(files, running, programs.LatestEdition)
}

// LoadEdition is Load with a given edition of the language.
func LoadEdition(files fs.FS, running *Build, edition programs.Edition) (*Build, error) {
	var problems diag.List
	sources := textfile.Folder{}
	files = sources.Recording(files)
	p, err := Read(files)
	if problems.Add(err); p == nil || p.incomplete {
		return nil, err
	}
	b := &Build{Project: p, Sources: sources}
	if running == nil {
		b.Layout = scan.NewLayout(p.Tags())
	} else {
		b.Layout = running.Layout.Next(p.Tags())
		if err == nil {
			problems.Add(p.needsRestart(running.Project))
		}
	}
	cfg := programs.Config{
		Files: files, Specs: p.Programs, Layout: b.Layout, Limits: p.Limits, Edition: edition, Optional: map[string]bool{}, Absent: map[string]string{},
	}
	for _, d := range p.Devices {
		cfg.Optional[d.Name] = d.Optional
		for name, why := range d.Absent {
			cfg.Absent[d.Name+"."+name] = why
		}
	}
	b.Set, err = programs.Load(cfg)
	if problems.Add(err); len(problems) > 0 {
		return nil, problems.Err()
	}
	b.Warnings = b.findWarnings()
	return b, nil
}

// needsRestart names the changes that cannot go online.
func (p *Project) needsRestart(running *Project) error {
	var problems diag.List
	refuse := func(line int, what string) { problems.Addf(File, max(line, 1), "%s, which needs a restart", what) }
	if p.Cycle != running.Cycle {
		refuse(p.lines["cycle"], "the cycle has changed")
	}
	if p.Store != running.Store {
		refuse(p.lines["store"], "store has changed")
	}
	if !p.Serve.sameEndpoints(running.Serve) {
		refuse(p.lines["serve"], "serve has changed in more than its lists of tags and clients")
	}
	for _, b := range p.Buses {
		if old := running.Bus(b.Name); old == nil {
			refuse(b.Line, "the bus "+b.Name+" is new")
		} else if old.BusSettings != b.BusSettings {
			refuse(b.Line, "the bus "+b.Name+" has changed")
		}
	}
	for _, d := range p.Devices {
		if old := running.Device(d.Name); old == nil {
			refuse(d.Line, "the device "+d.Name+" is new")
		} else if !d.sameWiring(old) {
			refuse(d.Line, "the device "+d.Name+" has changed in more than its settings and safe values")
		}
	}
	for _, b := range running.Buses {
		if p.Bus(b.Name) == nil {
			refuse(p.lines["buses"], "the bus "+b.Name+" is gone")
		}
	}
	for _, d := range running.Devices {
		if p.Device(d.Name) == nil {
			refuse(p.lines["devices"], "the device "+d.Name+" is gone")
		}
	}
	return problems.Err()
}

func (d *Device) sameWiring(o *Device) bool {
	return d.Model == o.Model && d.Bus.Name == o.Bus.Name && d.Protocol == o.Protocol && d.Address == o.Address &&
		d.Poll == o.Poll && d.Stale == o.Stale && d.ownKeys == o.ownKeys && reflect.DeepEqual(d.Points, o.Points)
}

// Device returns a device by name, or nil.
func (p *Project) Device(name string) *Device {
	for _, d := range p.Devices {
		if d.Name == name {
			return d
		}
	}
	return nil
}
