package project

import (
	"io/fs"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/programs"
	"takt/runtime/internal/panel"
	"takt/scan"
)

// A Build is a project that has passed every check, with its programs loaded.
type Build struct {
	*Project
	Layout  *scan.Layout
	Set     *programs.Set
	Sources textfile.Folder // every file that it was made from

	Warnings diag.Warnings

	logic textfile.Folder
	panel func() *panel.Panel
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
	p.edition = edition
	b := &Build{Project: p, Sources: sources}
	if running == nil {
		b.Layout = p.NewLayout()
	} else {
		b.Layout = running.Layout.Next(p.Tags()).WithSignals(p.Signals)
		if err == nil {
			problems.Add(p.needsRestart(running.Project))
		}
	}
	cfg := programs.Config{
		Files: files, Specs: p.Programs, Layout: b.Layout, Limits: p.Limits, Edition: edition, Optional: map[string]bool{}, Absent: map[string]string{},
		Instances: p.Instances, Logs: p.Logs,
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
	warnings, err := b.readPanel(files, running)
	if err != nil {
		return nil, diag.Problems(err)
	}
	b.Warnings = b.findWarnings(warnings)
	return b, nil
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
