package controller

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"takt/internal/diag"
	"takt/io/driver"
	"takt/io/wire"
	"takt/runtime/internal/core"
	"takt/runtime/journal"
	"takt/scan"
)

// A Status is the controller at a glance.
type Status struct {
	Project         string                   `json:"project"`
	Mode            string                   `json:"mode"`
	URL             string                   `json:"url"`
	Simulated       bool                     `json:"simulated"`
	Version         int                      `json:"version"`
	FilesDiffer     []string                 `json:"files_differ"`
	CycleUS         float64                  `json:"cycle_us"`
	Cycles          uint64                   `json:"cycles"`
	Missed          uint64                   `json:"missed"`
	Lateness        Spread                   `json:"lateness_us"`
	ScanTime        Spread                   `json:"scan_us"`
	RealtimeMissing []string                 `json:"realtime_missing"`
	Programs        map[string]ProgramStatus `json:"programs"`
	Devices         map[string]DeviceStatus  `json:"devices"`
	Buses           map[string]BusStatus     `json:"buses"`
	Forces          map[string]scan.Value    `json:"forces"`
	ForcedSignals   map[string]string        `json:"forced_signals,omitempty"` // by tag
	Alarms          []journal.Alarm          `json:"alarms"`
	PastAlarms      []journal.Alarm          `json:"past_alarms"`
	Warnings        diag.Warnings            `json:"warnings,omitempty"` // of the version that runs
}

// A Spread sums up a histogram, in microseconds.
type Spread struct {
	P50 float64 `json:"p50"`
	P99 float64 `json:"p99"`
	Max float64 `json:"max"`
}

// A ProgramStatus is one program.
type ProgramStatus struct {
	State      string        `json:"state"`
	Order      int           `json:"order"`
	File       string        `json:"file"`
	WaitingFor []string      `json:"waiting_for,omitempty"`
	Fault      *diag.Problem `json:"fault,omitempty"`
	ScanTime   Spread        `json:"scan_us"`
	Budget     Budget        `json:"budget"`
}

// A Budget compares the instructions of a program's scans with the limit.
type Budget struct {
	Last       int     `json:"last"`
	Max        int     `json:"max"`
	Limit      int     `json:"limit"`
	MaxPercent float64 `json:"max_percent"`
}

// A DeviceStatus is one device.
type DeviceStatus struct {
	Online   bool               `json:"online"`
	Problem  string             `json:"problem,omitempty"`
	Model    string             `json:"model"`
	Bus      string             `json:"bus"`
	Address  int                `json:"address"`
	Counters map[string]float64 `json:"counters"`
}

// A BusStatus is one bus.
type BusStatus struct {
	Kind     string             `json:"kind"`
	Target   string             `json:"target"`
	Counters map[string]float64 `json:"counters"`
}

func spread(h *scan.Histogram) Spread {
	micro := func(d time.Duration) float64 { return math.Round(float64(d) / 1e3) }
	return Spread{micro(h.Quantile(0.5)), micro(h.Quantile(0.99)), micro(h.Max())}
}

// Status returns all but the URL.
func (c *Controller) Status() Status {
	s := c.Glance()
	folder, _ := filepath.Abs(c.opts.Dir)
	s.Project, s.Version, s.FilesDiffer = filepath.Base(folder), c.History().Running(), c.Files().Differing(c.Build().Sources)
	return s
}

// Glance is Status without what could wait for the disk: the project's name, its version and its files.
func (c *Controller) Glance() Status {
	build, figures := c.Build(), c.image.measure()
	s := Status{
		Simulated: c.bench != nil, CycleUS: float64(build.Cycle) / 1e3, Missed: figures.Missed,
		Lateness: spread(figures.Lateness), ScanTime: spread(figures.ScanTime), Alarms: c.opts.Journal.Alarms(), PastAlarms: c.opts.Journal.PastAlarms(),
		Programs: map[string]ProgramStatus{}, Devices: map[string]DeviceStatus{}, Buses: map[string]BusStatus{}, Warnings: build.Warnings,
	}
	s.RealtimeMissing = append([]string{}, figures.Missing...)
	c.Look(func(v *scan.View) {
		s.Mode, s.Cycles, s.Forces = v.Mode, v.Cycles, byName(v.Layout, v.Forces)
		s.ForcedSignals = signalsOf(v.Layout, s.Forces)
		for i, p := range v.Programs {
			s.Programs[p.Name] = programStatus(v, p, i)
		}
		for _, d := range build.Devices {
			status := DeviceStatus{Model: d.Model.Name, Bus: d.Bus.Name, Address: d.Address, Counters: counters(v, driver.DeviceCounters(d.Name))}
			status.Problem = c.image.marks.Load().problems[d.Name]
			status.Online = valueOf(v, d.Name+".online").Bool() && status.Problem == "" // whatever a force says
			s.Devices[d.Name] = status
		}
		for _, b := range build.Buses {
			s.Buses[b.Name] = BusStatus{b.Kind, b.Target, counters(v, driver.BusCounters(b.Name))}
		}
	})
	for _, spec := range build.Programs {
		if p, shown := s.Programs[spec.Name]; shown {
			p.File = spec.File
			p.ScanTime, p.Budget = programCost(figures.Programs[spec.Name], build.Limits.Instructions)
			s.Programs[spec.Name] = p
		}
	}
	return s
}

func programStatus(v *scan.View, p scan.ProgramView, order int) ProgramStatus {
	status := ProgramStatus{State: p.State.String(), Order: order}
	if p.Fault != nil {
		status.Fault = &diag.Problems(p.Fault)[0]
	}
	for _, online := range p.Needs {
		if p.State == scan.Waiting && !v.Samples[online].Value.Bool() {
			status.WaitingFor = append(status.WaitingFor, v.Layout.Tag(online).Owner())
		}
	}
	return status
}

// programCost does not round, since a small program takes less than a microsecond.
func programCost(cost core.Cost, limit int) (Spread, Budget) {
	micro := func(d time.Duration) float64 { return float64(d) / 1e3 }
	return Spread{micro(cost.Median), micro(cost.P99), micro(cost.Max)}, Budget{cost.Last, cost.Most, limit, 100 * float64(cost.Most) / float64(limit)}
}

func valueOf(v *scan.View, name string) scan.Value {
	if id, ok := v.Layout.Find(name); ok {
		return v.Samples[id].Value
	}
	return scan.Value{} // a reload is removing it
}

func counters(v *scan.View, prefix string) map[string]float64 {
	values := map[string]float64{}
	for _, t := range driver.CounterTags(prefix) {
		values[strings.TrimPrefix(t.Name, prefix+".")] = valueOf(v, t.Name).Float()
	}
	return values
}

// Trace returns a bus's trace.
func (c *Controller) Trace(bus string) (*wire.Trace, error) {
	var names []string
	for _, b := range c.Build().Buses {
		if names = append(names, b.Name); b.Name == bus {
			return c.traceOf(bus), nil
		}
	}
	return nil, UnknownError{fmt.Errorf("there is no bus %q%s", bus, diag.SuggestOrList(bus, slices.Sorted(slices.Values(names))))}
}

// Cycles returns how many have run.
func (c *Controller) Cycles() (n uint64) {
	c.Look(func(v *scan.View) { n = v.Cycles })
	return n
}
