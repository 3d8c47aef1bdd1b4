// Package project reads takt.yaml, and checks a project as a whole.
package project

import (
	"errors"
	"io/fs"
	"slices"
	"time"

	"takt/internal/conf"
	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/io/driver"
	"takt/programs"
	"takt/runtime/internal/groups"
	"takt/scan"
)

// File is the name of the project file.
const File = "takt.yaml"

// Limits on a project, far above real use.
const (
	maxPrograms = 256
	maxBuses    = 256
	maxDevices  = 1024
	maxTags     = 250_000
)

// A Project is the content of a project file.
type Project struct {
	Cycle    time.Duration
	Zone     *time.Location // nil for the machine's
	Limits   programs.Limits
	Store    Store
	Programs []programs.Spec
	Buses    []*Bus
	Devices  []*Device
	Memory   []scan.Tag
	Serve    Serve
	Logs     []scan.Log
	Archive  Archive

	Signals   []scan.Signal                // one for each tag that a name stands for
	Instances map[string]programs.Instance // by the name of the program

	edition     programs.Edition
	machineZone *time.Location
	files       fs.FS
	lines       map[string]int // of top-level keys, and of memory by the name of its tag
	instances   []instance
	incomplete  bool // a device or memory is missing for its errors, and with it its tags
}

// Read parses the project file. The error is a diag.List. The project is nil only if the file
// could not be parsed at all; otherwise it has what was sound, so that programs can still be checked.
func Read(files fs.FS) (*Project, error) {
	text, err := textfile.Read(files, File)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, diag.List{{File: File, Message: "there is no project here; go to its folder, name that with -C, or make one with takt new"}}
	} else if err != nil {
		return nil, diag.List{{File: File, Message: err.Error()}}
	}
	var problems diag.List
	top := conf.Parse(File, text, &problems)
	if top.Exists() && top.IsEmpty() { // as while an editor saves it
		top.Errorf("the file is empty; it needs at least one key, as in programs: [main.lua]")
	}
	if top.IsEmpty() {
		return nil, problems.Err()
	}
	p := &Project{files: files, lines: map[string]int{}}
	keys := top.Fields().Allow("cycle", "timezone", "programs", "buses", "devices", "types", "memory", "signals", "limits", "store", "serve", "logs", "archive")
	for _, e := range top.Entries() {
		p.lines[e.Key] = e.Line
	}
	p.Cycle = keys.Get("cycle").Duration(10*time.Millisecond, 100*time.Microsecond, time.Second)
	p.readTimezone(keys.Get("timezone"))
	p.readLimits(keys.Get("limits"))
	p.readStore(keys.Get("store"))
	p.readBuses(keys.Get("buses"))
	p.readDevices(keys.Get("devices"))
	p.readMemory(keys.Get("types"), keys.Get("memory"))
	p.readLogs(keys.Get("logs"))
	p.readPrograms(keys.Get("programs"))
	if problems.Full() {
		return nil, problems.Err()
	}
	tags := p.Tags()
	if count := len(tags) - len(p.Programs) - len(scan.AmbientTags()); count > maxTags { // the programs have a limit of their own
		top.Errorf("the project has %d tags, and the limit is %d", count, maxTags)
		return nil, problems.Err()
	}
	p.readNames(keys.Get("signals"), tags)
	p.readServe(keys.Get("serve"), tags)
	p.readArchive(keys.Get("archive"), tags)
	return p, problems.Err()
}

func (p *Project) readLimits(n conf.Node) {
	keys, d := n.Fields().Allow("instructions", "memory", "watchdog"), programs.DefaultLimits
	p.Limits = programs.Limits{
		Instructions: keys.Get("instructions").Int(d.Instructions, 1000, 1_000_000_000),
		Memory:       int(keys.Get("memory").Size(int64(d.Memory), 1, 512)),
		Watchdog:     keys.Get("watchdog").Duration(d.Watchdog, time.Millisecond, time.Minute),
	}
}

var value = groups.Value

// Tags returns all of the project's tags but those that come with every cycle.
func (p *Project) Tags() []scan.Tag {
	var parts [][]scan.Tag
	for _, d := range p.Devices {
		parts = append(parts, d.wiredTags())
	}
	parts = append(parts, p.Memory)
	for _, b := range p.Buses {
		parts = append(parts, driver.CounterTags(driver.BusCounters(b.Name)))
	}
	for _, d := range p.Devices {
		parts = append(parts, driver.CounterTags(driver.DeviceCounters(d.Name)))
	}
	for _, spec := range p.Programs {
		parts = append(parts, []scan.Tag{scan.RunningTag(spec.Name)})
	}
	if p.edition != programs.FirstEdition {
		parts = append(parts, scan.AmbientTags())
	}
	return slices.Concat(parts...)
}
