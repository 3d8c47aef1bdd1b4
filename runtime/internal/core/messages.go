package core

import (
	"encoding/gob"
	"time"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/io/mqtt"
	"takt/io/wire"
	"takt/programs"
	"takt/runtime/internal/link"
	"takt/runtime/project"
	"takt/runtime/realtime"
	"takt/runtime/record"
	"takt/scan"
)

// This file is all that the shell and the core say to each other. Tags go by name, since the
// two number them differently once the core has been started again.

// Run is the shell's first call. The core says Ready, and ends the call when the outputs are safe.
type Run struct {
	Dir       string
	Sources   textfile.Folder
	Retained  []scan.Named
	Holds     []string  // the tags that have a hold button
	First     []Request // for the first cycle
	Cycles    uint64    // stop after so many; 0 is never
	Realtime  realtime.Options
	Simulated bool
	Alarms    scan.AlarmCounts
	Segment   int64 // the recorder's; 0 if nothing is recorded
}

// The shell's other calls, and their results.
type (
	// Ready says that the core takes calls.
	Ready struct{}
	// End makes the outputs safe, and ends Run.
	End struct{}

	// A Request is a scan.Request. Its result is a Reply.
	Request struct {
		Action            scan.Action
		Tag, Program, Who string
		Value             scan.Value
		Deadline          time.Time // after which the scan refuses it, if it has one
	}
	// A Reply is a scan.Reply.
	Reply struct {
		Seq     uint64
		Outputs []scan.Named
	}
	// A Batch is carried out in one cycle, or not at all.
	Batch struct{ Parts []Request }
	// A Hold is one step of a press of a hold button. The ID is that of the press.
	Hold struct {
		Step         HoldStep
		ID, Tag, Who string
	}
	// Await ends when a device has taken or refused a write.
	Await struct{ Seq uint64 }

	// Reload brings a version that the shell has checked. Its result is Reloaded.
	Reload struct {
		Sources     textfile.Folder
		Cold, Reset []string
		Holds       []string // the tags that have a hold button
		Retained    []scan.Named
		Who         string
	}
	// Reloaded says what a reload did.
	Reloaded struct {
		Programs []programs.Report
		Memory   []string
		Wiring   []string
		Cycle    uint64
		// These are the labels of outputs that are not safe at their old places, as in field.Outcome.
		Pending, Abandoned []string
	}

	// Alarms brings the counts for sys.alarms, whenever they change.
	Alarms struct{ Counts scan.AlarmCounts }

	// Record follows a change of the recorder's Segment, as in Run.
	Record struct{ Segment int64 }

	// Look asks for the Changes since the last Look.
	Look struct{}
	// Measure asks for the Figures.
	Measure struct{}
	// Read ends after the next cycle, with the Values of some programs' variables.
	Read struct{ Variables []string }
	// Values has one for each variable.
	Values struct{ All []Value }
	// Flush ends with Recorded, when the shell has all cycles so far.
	Flush struct{}
	// Recorded names a run's last cycle.
	Recorded struct {
		Run    int64
		Cycles uint64
	}

	// Sample is answered with Ready, and then with []Row until the shell gives up.
	Sample struct{ Names []string }
	// Listen is answered with Ready, and then with each wire.Frame of a bus.
	Listen struct{ Bus string }
	// Borrow is answered with Ready once the bus is free. The core takes it back at the shell's next word.
	Borrow struct{ Bus string }
	// ReadSettings reads those of a device anew. Its result is a []scan.Sample, by point.
	ReadSettings struct{ Device string }
)

// A Value is that of a variable.
type Value struct {
	Value  scan.Value
	Exists bool
	Err    *link.Error
}

// Changes bring the shell's copy of the image up to date.
type Changes struct {
	Pulse
	Cycles      uint64 // that the image has seen
	Mode        string
	Version     int      // counts the reloads
	Names       []string // by ID, if the version is new; a tag that is gone has none
	Tags        []scan.ID
	Samples     []scan.Sample
	Programs    []Program
	Forces      []scan.Assignment
	Unconfirmed []scan.ID
	Problems    map[string]string // of the devices that are not online
	Produced    Produced
}

// Produced is what the logs and the archive have got since the last Look. Its times are Unix milliseconds.
type Produced struct {
	Logs     []scan.Log
	Rows     []LogRow
	LostRows Lost
	Frames   []Frame
}

// A LogRow is a scan.Row.
type LogRow struct {
	Log    int // its place in Logs
	Time   int64
	Values []scan.Value
}

// Lost counts the rows for which the core had no room.
type Lost struct {
	From, To int64
	Rows     int
}

// A Frame is one sample of the archive. It has the tags that have changed, and all tags if they are new or if it resumes.
type Frame struct {
	Time       int64
	Readings   []Reading
	HasNewTags bool
	Tags       []project.Archived
	Resumes    bool // after a gap
	WasLate    bool // the gap is for lack of room
	LateSince  int64
}

// A Reading is a tag at a sample, with its extremes since the one before.
type Reading struct {
	scan.Sample
	Place           int32 // among the archived tags
	Worst           scan.Quality
	Least, Greatest float64 // of the values that were good and not forced
	IsForced        bool
	WasForced       bool // in any cycle since the sample before
}

// A Program is a scan.ProgramView.
type Program struct {
	Name  string
	State scan.State
	Fault *diag.Problem
	Needs []scan.ID
}

// Figures say how the scan has fared.
type Figures struct {
	Lateness, ScanTime *scan.Histogram
	Missed             uint64
	Missing            []string // what real time needs, and was refused
	Programs           map[string]Cost
}

// A Cost is a programs.Cost.
type Cost struct {
	Median, P99, Max time.Duration
	Last, Most       int // instructions
}

// The core's calls to the shell. It makes them from goroutines that nothing waits for.
type (
	// Beat stays open, and carries a Pulse at every BeatTime.
	Beat struct{}
	// A Pulse tells whether the scan advances.
	Pulse struct {
		Scanning bool // it has begun, and has not ended
		Beats    uint64
		Silence  time.Duration // since the last cycle ended
	}
	// Events are for the journal.
	Events struct{ All []Event }
	// An Event has the time at which the core had it.
	Event struct {
		scan.Event
		Time time.Time
	}

	// Unwired says that the devices which a reload removes are safe and gone, so their simulators can go too.
	Unwired struct{}
	// Dial opens a simulated bus. The call then carries []byte or mqtt.Message.
	// On CAN it carries only the name of a socket, over which the frames go.
	Dial struct {
		Bus    string
		Topics []string
	}
	// Locate asks for the address of a simulated Modbus TCP server, a string.
	Locate struct{ Bus string }
)

// BeatTime is the time between two pulses.
const BeatTime = 100 * time.Millisecond

func init() {
	for _, message := range []any{
		Run{}, Ready{}, End{}, Request{}, Reply{}, Batch{}, Hold{}, Await{}, Reload{}, Reloaded{}, Look{}, Changes{}, Measure{}, Figures{},
		Read{}, Values{}, Flush{}, Recorded{}, Sample{}, []Row{}, Listen{}, wire.Frame{}, Borrow{}, ReadSettings{}, []scan.Sample{},
		Beat{}, Pulse{}, Alarms{}, Events{}, record.Piece{}, Record{}, Unwired{}, Dial{}, Locate{}, mqtt.Message{},
	} {
		gob.Register(message)
	}
}
