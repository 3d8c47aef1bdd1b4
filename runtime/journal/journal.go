// Package journal takes events from everywhere, keeps the alarms and the event log, and writes
// the log, with repeats folded. Nothing that reports to it waits for the log's reader.
package journal

import (
	"strings"
	"sync"
	"time"
	"unicode"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"takt/scan"
)

const backlog = 4096 // log lines that may wait for a slow reader

type entry struct {
	scan.Event
	time    time.Time
	skipped int // log lines that were dropped before it
}

// A Journal is safe for all goroutines. One that must never wait for a lock goes through a Relay.
type Journal struct {
	log     *zap.Logger
	lines   chan entry
	written chan struct{}

	mu      sync.Mutex
	alarms  alarms
	events  eventLog
	skipped int
	closed  bool

	simulated bool
}

// New starts a journal. Close ends it.
func New(log *zap.Logger) *Journal {
	j := &Journal{log: log, lines: make(chan entry, backlog), written: make(chan struct{})}
	go j.writeLines()
	return j
}

// Event records an event.
func (j *Journal) Event(e scan.Event) { j.EventAt(e, time.Now()) }

// EventAt records an event that has been on its way.
func (j *Journal) EventAt(e scan.Event, now time.Time) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.take(e, now); e.Alarm != nil {
		j.take(*e.Alarm, now)
	}
}

func (j *Journal) take(e scan.Event, now time.Time) {
	news := true
	if e.Kind == scan.AlarmRaised || e.Kind == scan.AlarmCleared {
		if e, news = j.alarms.note(e, now); news {
			j.alarms.signal()
		}
	}
	if news {
		j.record(e, now)
	}
}

func (j *Journal) record(e scan.Event, now time.Time) {
	if isEvent(e) {
		j.events.add(j.entryOf(e, now))
	}
	if j.closed {
		return
	}
	select {
	case j.lines <- entry{e, now, j.skipped}:
		j.skipped = 0
	default:
		j.skipped++
	}
}

var levels = map[scan.EventKind]zapcore.Level{
	scan.Debug: zap.DebugLevel, scan.Warning: zap.WarnLevel, scan.Error: zap.ErrorLevel,
	scan.Faulted: zap.ErrorLevel, scan.AlarmRaised: zap.WarnLevel, scan.DeviceLost: zap.WarnLevel,
}

var prefixes = map[scan.EventKind]string{
	scan.Faulted: "faulted: ", scan.AlarmRaised: "alarm: ", scan.AlarmCleared: "alarm cleared: ", scan.DeviceLost: "offline: ",
	scan.Acknowledged: "acknowledged: ",
}

func (j *Journal) writeLines() {
	defer close(j.written)
	repeats, periods := newFolder(j.write), time.Tick(foldPeriod)
	for {
		select {
		case <-periods:
			repeats.endPeriod()
		case e, open := <-j.lines:
			if !open {
				repeats.flush()
				j.writeSkipped(j.skipped) // Close has ended its changes
				return
			}
			if j.writeSkipped(e.skipped); j.log.Core().Enabled(levels[e.Kind]) {
				repeats.add(e)
			}
		}
	}
}

func (j *Journal) writeSkipped(count int) {
	if count > 0 {
		j.log.Named("log").Warn("log lines were dropped, since they came faster than they could be written", zap.Int("count", count))
	}
}

func (j *Journal) write(e entry) {
	line := j.log.Named(e.Source).Check(levels[e.Kind], prefixes[e.Kind]+Printable(e.Message))
	if line == nil {
		return
	}
	var fields []zap.Field
	if e.AlarmID != "" {
		fields = append(fields, zap.String("id", e.AlarmID))
	}
	if e.Severity != scan.Medium {
		fields = append(fields, zap.Stringer("severity", e.Severity))
	}
	if e.Who != "" {
		fields = append(fields, zap.String("by", e.Who))
	}
	line.Time = e.time
	line.Write(fields...)
}

// Printable keeps text from programs and devices from steering a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Close writes what is left, unless the log's reader has stopped reading.
func (j *Journal) Close() {
	j.mu.Lock()
	j.closed = true
	close(j.lines)
	j.mu.Unlock()
	select {
	case <-j.written:
	case <-time.After(time.Second):
	}
}
