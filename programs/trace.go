package programs

import (
	"strings"

	"takt/programs/internal/lua"
	"takt/scan"
)

// An Access is a program's use of a tag.
type Access struct {
	Program, File string
	Line          int
	Tag           scan.ID
	Value         scan.Value
	Write         bool // an assignment or a command
}

// Trace tells a function of every access from now on. That makes a scan several times slower.
func (s *Set) Trace(tell func(Access)) {
	for _, p := range s.programs {
		if p.vm.Observe(nil); tell != nil {
			p.vm.Observe(tracer{p.Name, tell})
		}
	}
}

// A tracer is a lua.Observer.
type tracer struct {
	program string
	tell    func(Access)
}

func (tracer) Statement(lua.Place) {}

func (t tracer) Access(at lua.Place, a lua.Access) {
	if a.IsTag {
		value, _ := scalar(a.Value)
		t.tell(Access{t.program, at.Proto.Chunk.File, at.Line, scan.ID(a.Tag), value, a.Write})
	}
}

// IsWatchdog reports whether a message is of the one fault that depends on real time.
func IsWatchdog(message string) bool { return strings.Contains(message, "the watchdog stopped a scan") }

// StopWatchdog is for a replay, which may run on a slower machine.
func (s *Set) StopWatchdog() {
	for _, p := range s.programs {
		p.vm.StopWatchdog()
	}
}
