package main

import (
	"context"
	"fmt"
	"maps"
	"math"
	"net/http"
	"slices"
	"strings"
	"time"

	"takt/runtime/api"
	"takt/runtime/controller"
)

func (a *app) status(ctx context.Context, c api.Client, _ []string) error {
	var s controller.Status
	if err := c.Do(ctx, http.MethodGet, "/status", nil, &s); err != nil {
		return err
	}
	return a.print(s, func(t table) {
		timingRows(t, s)
		t.row()
		programRows(t, s)
		forceRows(t, s)
		busRows(t, s)
		if len(s.Alarms)+len(s.PastAlarms) > 0 {
			t.row()
			alarmRows(t, s)
		}
		warningRows(t, s)
	})
}

func warningRows(t table, s controller.Status) {
	if len(s.Warnings) > 0 {
		t.row()
	}
	for _, line := range s.Warnings.Lines() {
		t.row(line)
	}
}

func forceRows(t table, s controller.Status) {
	if len(s.Forces) > 0 {
		t.row()
		t.row("FORCED", "TO")
	}
	for _, name := range slices.Sorted(maps.Keys(s.Forces)) {
		t.row(label(name, s.ForcedSignals[name]), s.Forces[name])
	}
}

func timingRows(t table, s controller.Status) {
	mode := s.Mode
	if s.Simulated {
		mode += ", with simulated devices"
	}
	t.row("mode", mode)
	t.row("url", s.URL)
	version := fmt.Sprint(s.Version)
	if len(s.FilesDiffer) > 0 {
		version += ", which is not what is on disk in " + strings.Join(s.FilesDiffer, ", ")
	}
	t.row("version", version)
	cycleRows(t, s)
	for _, what := range s.RealtimeMissing {
		t.row("real time", what)
	}
}

func cycleRows(t table, s controller.Status) {
	spread := func(s controller.Spread) string {
		return fmt.Sprintf("median %.0f µs, p99 %.0f µs, max %.0f µs", s.P50, s.P99, s.Max)
	}
	t.row("cycle", fmt.Sprintf("%v, %d run, %d missed", time.Duration(s.CycleUS*1e3), s.Cycles, s.Missed))
	t.row("lateness", spread(s.Lateness))
	t.row("scan time", spread(s.ScanTime))
}

func programRows(t table, s controller.Status) {
	for _, name := range slices.SortedFunc(maps.Keys(s.Programs), func(a, b string) int { return s.Programs[a].Order - s.Programs[b].Order }) {
		p := s.Programs[name]
		switch {
		case p.Fault != nil:
			p.State += ": " + p.Fault.Error()
		case p.WaitingFor != nil:
			p.State += " for " + strings.Join(p.WaitingFor, ", ")
		}
		t.row("program "+name, p.State)
		if p.Budget.Max > 0 {
			t.row("", fmt.Sprintf("scan median %.1f µs, max %.1f µs; up to %d instructions, %.1f%% of the limit",
				p.ScanTime.P50, p.ScanTime.Max, p.Budget.Max, math.Ceil(p.Budget.MaxPercent*10)/10)) // up, so that an overrun shows
		}
	}
}

func busRows(t table, s controller.Status) {
	if len(s.Buses) == 0 {
		return
	}
	row := func(name string, c map[string]float64, note string) {
		cells := []any{name}
		for _, counter := range []string{"requests", "timeouts", "checksum_errors", "noise", "refusals", "writes"} {
			cells = append(cells, int64(c[counter]))
		}
		t.row(append(cells, fmt.Sprintf("%.0f%%", c["load"]), note)...)
	}
	t.row()
	t.row("BUS", "REQUESTS", "TIMEOUTS", "CHECKSUM", "NOISE", "REFUSED", "WRITES", "LOAD", "")
	for _, bus := range slices.Sorted(maps.Keys(s.Buses)) {
		row(bus, s.Buses[bus].Counters, s.Buses[bus].Target)
		for _, name := range slices.Sorted(maps.Keys(s.Devices)) {
			if d := s.Devices[name]; d.Bus == bus && d.Online {
				row("  "+name, d.Counters, "online")
			} else if d.Bus == bus {
				row("  "+name, d.Counters, "offline: "+d.Problem)
			}
		}
	}
}
