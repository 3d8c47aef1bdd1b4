package scan

import "time"

// An Input is all that enters one cycle from outside.
type Input struct {
	Time     time.Duration // since the start, on the cycle's grid
	Clock    time.Time     // wall clock
	Updates  []Update
	Requests []Request
	Ambient
}

// An Update is news from a driver. The value counts only if the quality is good.
type Update struct {
	Tag ID
	Sample
	Settled uint64 // Seq of the tag's latest Write that the driver is done with
}

// Action is what a Request asks for.
type Action uint8

// The actions.
const (
	Set Action = iota
	Call
	Start
	Stop
	Reset
	Reload
	Force
	Unforce
	UnforceAll
	RunOnce  // one cycle of the programs, from stop
	MakeSafe // an output that an earlier engine may have left on
)

// A Request is an operator's wish. A cycle takes at most one Reload.
type Request struct {
	Action  Action
	Tag     ID       // for Set, Call, Force and Unforce
	Value   Value    // for Set, Call and Force
	Program string   // for Reset; empty for all
	Version *Version // for Reload
	Who     string
}

// An Output is all that leaves one cycle. It is valid until the next step.
type Output struct {
	Writes  []Write // for the drivers, in order
	Changed []ID    // tags whose sample may differ from the cycle before
	Events  []Event
	Replies []Reply // one for each request
	Rows    []Row   // for the logs; their values stay valid
}

// A Write asks a driver to set an output or a setting, or to send a command.
type Write struct {
	Tag   ID
	Value Value  // for a setting, no value means: stop putting it back
	Seq   uint64 // counts up over all writes
	Keep  bool   // put it back if the device loses it
	Safe  bool   // a safe value, which should not wait behind other writes
}

// A Reply answers a Request.
type Reply struct {
	Err     error
	Seq     uint64       // of the Write that a Set or a Call caused, or 0
	Tried   []string     // for a Reload, the programs whose trial scan ran
	Outputs []Assignment // for RunOnce, what the programs wanted
	Effects Effects      // of a Reload
}

// EventKind classifies events.
type EventKind uint8

// The kinds of event.
const (
	Debug EventKind = iota // this and the next three are log lines
	Info
	Warning
	Error
	ModeChanged
	Written
	Faulted
	Reloaded
	AlarmRaised
	AlarmCleared
	DeviceLost
	DeviceBack
	Forced
	Acknowledged
)

func (k EventKind) String() string {
	return [...]string{
		"debug", "info", "warning", "error", "mode", "write", "fault", "reload", "alarm", "alarm cleared", "lost", "online",
		"force", "acknowledged",
	}[k]
}

// An Event is something that people should hear of.
type Event struct {
	Kind    EventKind
	Source  string // a program, a tag, a device or a bus
	Key     string // tells a source's alarms apart
	Message string
	Who     string // the operator, if one caused it
	Printed bool   // a program wrote the line itself
	Alarm   *Event // raises or clears the alarm of a faulted program, if this event does that

	Severity Severity // of an alarm
	AlarmID  string   // the id that a program has given its alarm
}
