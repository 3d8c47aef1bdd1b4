package main

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"time"

	"takt/runtime/api"
	"takt/runtime/controller"
	"takt/runtime/journal"
)

func (a *app) alarms(ctx context.Context, c api.Client, _ []string) error {
	var s controller.Status
	if err := c.Do(ctx, http.MethodGet, "/status", nil, &s); err != nil {
		return err
	}
	return a.print(map[string][]journal.Alarm{"alarms": s.Alarms, "past_alarms": s.PastAlarms}, func(t table) { alarmRows(t, s) })
}

// alarmRows lists the active alarms and then the cleared ones, each with the most severe first.
func alarmRows(t table, s controller.Status) {
	t.row("ALARM", "SINCE", "SEVERITY", "STATE", "SOURCE", "MESSAGE")
	for i, alarm := range slices.Concat(bySeverity(s.Alarms), bySeverity(s.PastAlarms)) {
		state := "new"
		if alarm.Acknowledged {
			state = "acknowledged"
		} else if i >= len(s.Alarms) {
			state = "cleared"
		}
		t.row(alarm.ID, alarm.Since.Local().Format(time.DateTime), alarm.Severity, state, alarm.Source, withID(alarm.AlarmID, oneLine(alarm.Message)))
	}
}

func bySeverity(alarms []journal.Alarm) []journal.Alarm {
	return slices.SortedStableFunc(slices.Values(alarms), func(a, b journal.Alarm) int { return cmp.Compare(b.Severity, a.Severity) })
}

func withID(id, message string) string {
	if id == "" {
		return message
	}
	return id + ": " + message
}
