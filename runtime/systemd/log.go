package systemd

import (
	"fmt"
	"strings"

	journald "github.com/coreos/go-systemd/v22/journal"
	"go.uber.org/zap/zapcore"
)

// KeepsLog reports whether standard error goes straight to the system's journal.
func KeepsLog() bool {
	kept, _ := journald.StderrIsJournalStream() // an error comes with false
	return kept
}

var priorities = map[zapcore.Level]journald.Priority{
	zapcore.DebugLevel: journald.PriDebug, zapcore.InfoLevel: journald.PriInfo, zapcore.WarnLevel: journald.PriWarning, zapcore.ErrorLevel: journald.PriErr,
}

// WithLevel begins each line with its priority. The journal takes that off, and journalctl -p goes by it.
func WithLevel(level zapcore.Level, text string) string {
	var marked strings.Builder
	for line := range strings.Lines(text) {
		fmt.Fprintf(&marked, "<%d>%s", priorities[min(level, zapcore.ErrorLevel)], line)
	}
	return marked.String()
}
