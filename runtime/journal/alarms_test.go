package journal

import (
	"fmt"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"takt/scan"
)

func TestAnAlarmWithAnIDKeepsItsIdentity(t *testing.T) {
	logger, logged := observer.New(zap.InfoLevel)
	j := New(zap.New(logger))
	raise := func(message string, severity scan.Severity) Alarm {
		j.Event(scan.Event{Kind: scan.AlarmRaised, Source: "oil", Key: "T101", AlarmID: "T101", Message: message, Severity: severity})
		return j.Alarms()[0]
	}
	first := raise("81 °C", scan.Low)
	if err := j.Acknowledge(first.ID, "Ada"); err != nil {
		t.Fatal(err)
	}
	if a := raise("82 °C", scan.Low); a.ID != first.ID || a.Since != first.Since || !a.Acknowledged || a.Message != "82 °C" {
		t.Errorf("after a new message: %+v", a)
	}
	if a := raise("99 °C", scan.High); a.ID != first.ID || a.Acknowledged || a.Severity != scan.High {
		t.Errorf("after a higher severity: %+v", a)
	}
	j.Event(scan.Event{Kind: scan.AlarmCleared, Source: "oil", Key: "T101"})
	j.Close()
	var got string
	for _, e := range j.Events(0, 10) {
		got += fmt.Sprintln(e.Kind, e.AlarmID, e.Severity, e.Message)
	}
	if want := "alarm T101 low 81 °C\nacknowledged T101 low 81 °C\nalarm T101 high 99 °C\nalarm cleared T101 high 99 °C\n"; got != want {
		t.Errorf("the events are\n%s", got)
	}
	if fields := fmt.Sprint(logged.All()[2].ContextMap()); fields != "map[id:T101 severity:high]" {
		t.Errorf("the log has %s", fields)
	}
}

func TestEachChangeOfTheCountsIsSignalled(t *testing.T) {
	j := newJournal(t)
	for _, c := range []struct {
		do   func()
		want scan.AlarmCounts
	}{
		{func() { j.Event(scan.Event{Kind: scan.AlarmRaised, Source: "a"}) }, scan.AlarmCounts{Active: 1, Unacknowledged: 1}},
		{func() { j.Event(scan.Event{Kind: scan.AlarmCleared, Source: "a"}) }, scan.AlarmCounts{Unacknowledged: 1}},
		{func() { j.Event(scan.Event{Kind: scan.AlarmRaised, Source: "a"}) }, scan.AlarmCounts{Active: 1, Unacknowledged: 1}},
		{func() { _ = j.Acknowledge(0, "Ada") }, scan.AlarmCounts{Active: 1}},
	} {
		_, changed := j.AlarmCounts()
		c.do()
		select {
		case <-changed:
		default:
			t.Errorf("no signal for %+v", c.want)
		}
		if got, _ := j.AlarmCounts(); got != c.want {
			t.Errorf("got %+v, want %+v", got, c.want)
		}
	}
}
