package scan

import (
	"cmp"
	"fmt"
	"time"
)

// What one scan may hand to the world outside.
const (
	maxCommands = 256
	maxLogLines = 100
	maxAlarms   = 1000
)

// A Cycle is a program's view of the image, for the length of one scan.
type Cycle struct {
	Dt time.Duration // since the program last ran

	image    *image
	task     *task
	commands int
	logLines int
	rows     int
	alarms   []Alarm
	isShadow bool
}

// Sample returns a tag's value and quality.
func (c *Cycle) Sample(id ID) Sample { return c.image.slots[id].shown }

// Read returns a value that may be acted on. It is unset only for a held tag that was never read.
func (c *Cycle) Read(id ID) (Value, error) {
	s := &c.image.slots[id].shown
	if s.Quality == Good {
		return s.Value, nil
	}
	t := c.image.layout.Tag(id)
	if t.Hold {
		return s.Value, nil
	}
	why := [...]string{None: "has never been read", Stale: "is stale", Bad: "is bad: the device reports an error or over-range"}
	return Value{}, fmt.Errorf("%s %s; ask good(%q) first if the program can do without it", t.Label(), why[s.Quality], cmp.Or(t.Signal, t.Name))
}

// Write assigns an output, a setting or memory.
func (c *Cycle) Write(id ID, v Value) error {
	t, s := c.image.layout.Tag(id), &c.image.slots[id]
	if err := t.CheckType(v); err != nil {
		return err
	}
	if s.owner != c.task {
		if err := c.claim(id); err != nil {
			return err
		}
	}
	switch t.Kind {
	case SettingTag:
		c.image.wantSetting(id, v)
	case OutputTag:
		if v = t.clamp(v); v != s.wanted {
			c.image.assign(id, v, 0)
		}
	default:
		if v = t.clamp(v); v != s.shown.Value {
			c.image.assign(id, v, 0)
		}
	}
	return nil
}

// claim makes the program a tag's writer, for a write that the checker could not foresee.
func (c *Cycle) claim(id ID) error {
	t := c.image.layout.Tag(id)
	if err := t.CheckWritable(); err != nil {
		return err
	}
	if other := c.image.slots[id].owner; other != nil {
		return fmt.Errorf("%s is already written by the program %s; a tag has one writer", t.Label(), other.Name)
	}
	c.image.own(id, c.task)
	return nil
}

// Call sends a command.
func (c *Cycle) Call(id ID, arg Value) error {
	if err := checkCall(c.image.layout.Tag(id), arg); err != nil {
		return err
	}
	if c.commands++; c.commands > maxCommands {
		return fmt.Errorf("more than %d commands in one scan", maxCommands)
	}
	c.image.command(id, arg, 0)
	return nil
}

func checkCall(t *Tag, arg Value) error {
	if err := t.CheckCallable(); err != nil {
		return err
	}
	return t.CheckValue(arg)
}

// Log writes a line at the level Debug, Info, Warning or Error.
func (c *Cycle) Log(level EventKind, message string) {
	switch c.logLines++; {
	case c.logLines <= maxLogLines:
		c.image.event(Event{Kind: level, Source: c.task.Name, Message: message, Printed: true})
	case c.logLines == maxLogLines+1:
		c.image.event(Event{Kind: Warning, Source: c.task.Name, Message: "the rest of this scan's log lines are left out", Printed: true})
	}
}
