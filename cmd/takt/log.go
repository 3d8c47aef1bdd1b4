package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"go.uber.org/zap"
	"go.uber.org/zap/buffer"
	"go.uber.org/zap/zapcore"

	"takt/runtime/journal"
	"takt/runtime/systemd"
)

// The formats of the log.
const (
	consoleFormat = "console"
	jsonFormat    = "json"
)

var logLevels = map[string]zapcore.Level{"debug": zap.DebugLevel, "info": zap.InfoLevel, "warn": zap.WarnLevel, "error": zap.ErrorLevel}

func newLogger(format string, level zapcore.Level) *zap.Logger {
	return zap.New(zapcore.NewCore(newEncoder(format, systemd.KeepsLog()), os.Stderr, level))
}

func newEncoder(format string, toJournal bool) zapcore.Encoder {
	encoder := consoleEncoder(!toJournal) // the journal has a time of its own
	if format == jsonFormat {
		encoder = jsonEncoder()
	}
	if toJournal {
		return journalEncoder{encoder}
	}
	return encoder
}

func consoleEncoder(withTime bool) zapcore.Encoder {
	config := zap.NewDevelopmentEncoderConfig()
	if !withTime {
		config.TimeKey = zapcore.OmitKey
	}
	config.EncodeTime, config.ConsoleSeparator = zapcore.TimeEncoderOfLayout("2006-01-02 15:04:05.000"), " "
	config.EncodeName = func(name string, out zapcore.PrimitiveArrayEncoder) { out.AppendString(name + ":") }
	return proseEncoder{zapcore.NewConsoleEncoder(config)}
}

// A proseEncoder writes "(by NAME)" on a message's first line, where zap would put JSON after its last.
// It indents a message's further lines, so that no text passes for an entry of its own.
type proseEncoder struct{ zapcore.Encoder }

func (p proseEncoder) Clone() zapcore.Encoder { return proseEncoder{p.Encoder.Clone()} }

func (p proseEncoder) EncodeEntry(e zapcore.Entry, fields []zapcore.Field) (*buffer.Buffer, error) {
	if last := len(fields) - 1; last >= 0 && fields[last].Key == "by" {
		first, _, _ := strings.Cut(e.Message, "\n")
		first = strings.TrimSuffix(first, ":")
		e.Message, fields = first+" (by "+fields[last].String+")"+e.Message[len(first):], fields[:last]
	}
	e.Message, e.LoggerName = indent(e.Message), indent(e.LoggerName)
	return p.Encoder.EncodeEntry(e, fields)
}

var unindented = regexp.MustCompile(`\n([^ \t\n])`)

func indent(text string) string {
	return unindented.ReplaceAllString(journal.Printable(text), "\n  $1")
}

// A journalEncoder gives each line its level in the form that systemd's journal reads.
type journalEncoder struct{ zapcore.Encoder }

func (j journalEncoder) Clone() zapcore.Encoder { return journalEncoder{j.Encoder.Clone()} }

func (j journalEncoder) EncodeEntry(e zapcore.Entry, fields []zapcore.Field) (*buffer.Buffer, error) {
	out, err := j.Encoder.EncodeEntry(e, fields)
	if err == nil {
		text := systemd.WithLevel(e.Level, out.String())
		out.Reset()
		out.AppendString(text)
	}
	return out, err
}

func jsonEncoder() zapcore.Encoder {
	return zapcore.NewJSONEncoder(zapcore.EncoderConfig{
		TimeKey: "time", LevelKey: "level", NameKey: "source", MessageKey: "message",
		EncodeTime: zapcore.TimeEncoderOfLayout("2006-01-02T15:04:05.000Z07:00"), EncodeLevel: zapcore.LowercaseLevelEncoder,
	})
}

// complain prints why a command has failed. For a service, that is an error in the journal.
func complain(text string) {
	if text += "\n"; systemd.KeepsLog() {
		text = systemd.WithLevel(zap.ErrorLevel, text)
	}
	fmt.Fprint(os.Stderr, text)
}
