package blocks

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"takt/scan"
)

var alarmKind = &Kind{
	"alarm", "Shows a message in the status and the log while a condition holds. Call it in every scan: one that is not called is not shown. " +
		"See [alarms](alarms.md).",
	func() logic { return &alarm{severity: scan.Medium.String()} },
}

type alarm struct {
	message, id     string
	severity        string
	latch, reset, q bool
	delay           ton
}

func (a *alarm) pins() []Pin {
	return []Pin{
		pin(Parameter, "message", &a.message, "What people read"),
		pin(Parameter, "delay", &a.delay.pt, "How long the condition must last").optional(),
		pin(Parameter, "latch", &a.latch, "Stay active until reset").optional(),
		pin(Parameter, "severity", &a.severity, "\"low\", \"medium\" (the default) or \"high\"").optional().later(),
		pin(Parameter, "id", &a.id, "A short name, such as \"T101\". With one, it stays the same alarm when its message changes").optional().later(),
		pin(Input, "condition", &a.delay.in, "Something is wrong"),
		pin(Input, "reset", &a.reset, "Clears a latched alarm whose condition has gone").optional(),
		pin(Result, "q", &a.q, "The alarm is active"),
		hidden("et", &a.delay.et), hidden("on", &a.delay.on), hidden("up", &a.delay.q),
	}
}

func (a *alarm) check() error {
	const longest, longestID = 200, 40
	if a.message == "" || len(a.message) > longest {
		return errors.New("the message must have 1 to 200 characters")
	}
	if _, ok := scan.ParseSeverity(a.severity); !ok {
		return fmt.Errorf(`severity must be "low", "medium" or "high", not %.40q`, a.severity)
	}
	if len(a.id) > longestID || strings.ContainsFunc(a.id, unicode.IsControl) {
		return errors.New("the id must be one line of at most 40 characters")
	}
	return nil
}

func (a *alarm) step(c call) {
	a.delay.step(c)
	if a.q = a.delay.q || a.q && a.latch && !a.reset; a.q {
		severity, _ := scan.ParseSeverity(a.severity)
		c.Alarm(scan.Alarm{Message: a.message, ID: a.id, Severity: severity})
	}
}
