package core

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"
	"time"

	"takt/scan"
)

// However long the shell stalls, what waits for it is bounded, and it ends up with the alarms that are active.
func TestEventsForAStalledShellAreBoundedAndKeepTheAlarms(t *testing.T) {
	q, dice := newEvents(), rand.New(rand.NewPCG(1, 2))
	active, shown := map[string]bool{}, map[string]bool{}
	for round := range 3 {
		for i := range 30_000 {
			key := fmt.Sprint("lasting ", dice.IntN(20))
			e := scan.Event{Kind: scan.AlarmRaised, Key: key}
			if active[key] = !active[key]; !active[key] {
				e.Kind = scan.AlarmCleared
				delete(active, key)
			}
			passing := fmt.Sprint("level is ", round, i)
			q.fromScan([]scan.Event{
				{Kind: scan.AlarmRaised, Key: passing}, {Kind: scan.Info}, {Kind: scan.Faulted, Alarm: &e}, {Kind: scan.AlarmCleared, Key: passing},
			}, time.Time{})
		}
		waiting := q.take()
		for _, e := range waiting {
			if e.Alarm != nil {
				e.Event = *e.Alarm
			}
			if shown[e.Key] = true; e.Kind != scan.AlarmRaised {
				delete(shown, e.Key)
			}
		}
		if len(waiting) > backlog+100 || !maps.Equal(shown, active) || waiting[len(waiting)-1].Source != "log" {
			t.Fatalf("%d events waited, and give the alarms %v for %v", len(waiting), shown, active)
		}
	}
}
