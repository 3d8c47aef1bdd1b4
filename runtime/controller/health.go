package controller

import (
	"fmt"
	"maps"
	"slices"
	"time"
)

// The states of health.
const (
	Healthy  = "ok"
	Degraded = "degraded" // someone should look
	Failed   = "failed"   // the controller cannot do its work
)

// Health is the status, cut down to what a monitor needs.
type Health struct {
	State    string    `json:"state"`
	Mode     string    `json:"mode"`
	Cycles   uint64    `json:"cycles"`
	Findings []Finding `json:"findings"` // the severe ones first
}

// A Finding is one thing that is wrong.
type Finding struct {
	Source  string `json:"source"`
	Message string `json:"message"`
	Severe  bool   `json:"severe"`
}

// Health judges the controller. A stop is no failure, since somebody chose it.
func (c *Controller) Health() Health {
	status, pulse := c.Glance(), c.Pulse()
	all := slices.Concat(scanFindings(status, pulse), programFindings(status), c.deviceFindings(status))
	for _, alarm := range status.Alarms {
		if !alarm.IsFault() { // a fault is a finding already
			all = append(all, Finding{Source: alarm.Source, Message: "alarm: " + alarm.Message})
		}
	}
	severe, mild := []Finding{}, []Finding{}
	for _, f := range all {
		if f.Severe {
			severe = append(severe, f)
		} else {
			mild = append(mild, f)
		}
	}
	h := Health{State: Healthy, Mode: status.Mode, Cycles: pulse.Cycles, Findings: append(severe, mild...)}
	if len(severe) > 0 {
		h.State = Failed
	} else if len(mild) > 0 {
		h.State = Degraded
	}
	return h
}

func scanFindings(s Status, p Pulse) []Finding {
	switch {
	case p.Cycles == 0:
		return []Finding{{"controller", "the scan has not begun", true}}
	case p.Silence > p.Patience:
		return []Finding{{"controller", fmt.Sprint("the scan is stuck: no cycle has ended for ", p.Silence.Round(time.Second)), true}}
	case s.Mode == "stop":
		return []Finding{{"controller", "the programs are stopped; takt start runs them", false}}
	}
	return nil
}

func programFindings(s Status) (found []Finding) {
	for _, name := range slices.Sorted(maps.Keys(s.Programs)) {
		if fault := s.Programs[name].Fault; fault != nil {
			found = append(found, Finding{name, "faulted: " + fault.Error(), true})
		}
	}
	return found
}

func (c *Controller) deviceFindings(s Status) (found []Finding) {
	for _, d := range c.Build().Devices {
		if status := s.Devices[d.Name]; !status.Online {
			message := "offline"
			if status.Problem != "" {
				message += ": " + status.Problem
			}
			found = append(found, Finding{d.Name, message, !d.Optional})
		}
	}
	return found
}
