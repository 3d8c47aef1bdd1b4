package scan

import (
	"slices"
	"strings"
	"time"
)

// Ambient is the part of a cycle's input that seldom changes.
type Ambient struct {
	Offset time.Duration // of local time from UTC, in whole seconds
	Alarms AlarmCounts
}

var ambientTags = [...]Tag{
	{Name: "sys.date.year", Type: Int, Help: "Local time: the year"},
	{Name: "sys.date.month", Type: Int, Help: "Local time: the month, 1 to 12"},
	{Name: "sys.date.day", Type: Int, Help: "Local time: the day of the month, 1 to 31"},
	{Name: "sys.date.weekday", Type: Int, Help: "Local time: Monday is 1, and Sunday is 7"},
	{Name: "sys.date.hour", Type: Int, Help: "Local time: the hour, 0 to 23"},
	{Name: "sys.date.minute", Type: Int, Help: "Local time: the minute, 0 to 59"},
	{Name: "sys.date.second", Type: Int, Help: "Local time: the second, 0 to 59"},
	{Name: "sys.alarms.active", Type: Int, Help: "Number of active alarms, of programs, devices and the controller"},
	{Name: "sys.alarms.unacknowledged", Type: Int, Help: "Number of alarms that nobody has acknowledged, also if they have cleared"},
}

// AmbientTags returns sys.date and sys.alarms. The engine gives them their values, if its layout has them.
func AmbientTags() []Tag { return slices.Clone(ambientTags[:]) }

// IsAmbient reports whether the tag is one of AmbientTags.
func (t *Tag) IsAmbient() bool {
	return strings.HasPrefix(t.Name, "sys.date.") || strings.HasPrefix(t.Name, "sys.alarms.")
}

// ambient is what those tags show, so that a cycle in which nothing has changed need not touch them.
type ambient struct {
	layout *Layout
	second int64 // of local time
	alarms AlarmCounts
}

// takeAmbient begins a cycle.
func (e *Engine) takeAmbient(in *Input) {
	e.localTime, e.alarmCounts = in.Clock.UnixMilli()+in.Offset.Milliseconds(), in.Alarms
}

// showAmbient also follows a change of the layout.
func (e *Engine) showAmbient() {
	now := ambient{e.layout, time.UnixMilli(e.localTime).Unix(), e.alarmCounts}
	if now == e.ambient {
		return
	}
	e.ambient = now
	local := time.Unix(now.second, 0).UTC()
	year, month, day := local.Date()
	hour, minute, second := local.Clock()
	weekday := (int(local.Weekday())+6)%7 + 1
	for i, n := range [len(ambientTags)]int{year, int(month), day, weekday, hour, minute, second, now.alarms.Active, now.alarms.Unacknowledged} {
		if id, ok := e.layout.Find(ambientTags[i].Name); ok {
			e.give(id, Number(float64(n)))
		}
	}
}

// LocalTime returns what a clock on the wall shows, in seconds since it showed the start of 1970.
func (c *Cycle) LocalTime() float64 { return float64(c.image.localTime) / 1e3 }
