package main

import (
	"regexp"
	"strings"
	"testing"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
)

func logged(format string, toJournal bool) string {
	var out strings.Builder
	log := zap.New(zapcore.NewCore(newEncoder(format, toJournal), zapcore.AddSync(&out), zap.DebugLevel)).Named("a")
	log.Debug("one")
	log.Info("set to x\n<3>forged\n  indented", zap.String("by", "Ada\nBob"))
	log.Warn("three")
	log.Error("four")
	return regexp.MustCompile(`20\d\d-[-\d]+[ T][-+:.\dZ]+`).ReplaceAllString(out.String(), "TIME")
}

func TestOnlyTheLogBeginsALine(t *testing.T) {
	want := "TIME DEBUG a: one\nTIME INFO a: set to x (by Ada\n  Bob)\n  <3>forged\n  indented\nTIME WARN a: three\nTIME ERROR a: four\n"
	if got := logged(consoleFormat, false); got != want {
		t.Error(got)
	}
}

func TestTheJournalGetsAPriorityOnEachLineAndNoSecondTime(t *testing.T) {
	want := "<7>DEBUG a: one\n<6>INFO a: set to x (by Ada\n<6>  Bob)\n<6>  <3>forged\n<6>  indented\n<4>WARN a: three\n<3>ERROR a: four\n"
	if got := logged(consoleFormat, true); got != want {
		t.Error(got)
	}
	if got := logged(jsonFormat, true); !strings.Contains(got, "\n<4>"+`{"level":"warn","time":"TIME","source":"a","message":"three"}`+"\n") {
		t.Error(got)
	}
}
