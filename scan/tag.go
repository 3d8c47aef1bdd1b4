package scan

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Kind says who gives a tag its value.
type Kind uint8

// The kinds.
const (
	InputTag   Kind = iota // read from a device, or given by the controller
	OutputTag              // driven by the controller; has a safe value
	SettingTag             // stored in the device
	CommandTag             // sent once per call
	MemoryTag              // shared by programs and operators
)

func (k Kind) String() string {
	return [...]string{"input", "output", "setting", "command", "memory"}[k]
}

// MaxText is the longest text that a tag holds, in bytes.
const MaxText = 1024

// A Tag describes one named value.
type Tag struct {
	Name     string
	Kind     Kind
	Type     Type // of a command, the type of its argument
	Unit     string
	Min, Max float64  // the range, if Min < Max
	Choices  []string // an enum's words
	Help     string
	Origin   string // where the device keeps it, such as a register
	Signal   string // its chief other name, if it has one; a Layout fills it in

	Initial Value // what memory starts with, or what the project wants a setting to be
	Safe    Value // the safe value of an output or of memory, if the project lists one
	Hold    bool  // programs read the last good value when the quality is not good
	Retain  bool  // memory that outlives a restart
	Locked  bool  // changing it would cut the link, so only commissioning may

	// A reload that changes either of these, or the Origin, takes a device's tag for a new one.
	Wiring string // how its device is reached; empty unless it is a device's
	Coding string // how the device holds its value, where the project says that

	SafeHold bool // it keeps its last value in the safe state; Safe is then unset
}

// HasRange reports whether Min and Max apply.
func (t *Tag) HasRange() bool { return t.Min < t.Max }

// Owner returns the first part of the name: a device, "mem" or "sys".
func (t *Tag) Owner() string {
	owner, _, _ := strings.Cut(t.Name, ".")
	return owner
}

// Range gives the range or the choices in words, or "".
func (t *Tag) Range() string {
	switch {
	case !t.HasRange():
		return strings.Join(t.Choices, ", ")
	case t.Kind == MemoryTag && t.Max >= MaxInt:
		return fmt.Sprintf("at least %v", Number(t.Min))
	case t.Kind == MemoryTag && t.Min <= -MaxInt:
		return fmt.Sprintf("at most %v", Number(t.Max))
	}
	return fmt.Sprintf("%v to %v", Number(t.Min), Number(t.Max))
}

// Values gives type, range and unit in words.
func (t *Tag) Values() string {
	if t.Type == Enum {
		return t.Range()
	}
	return strings.Join(strings.Fields(t.Type.String()+" "+t.Range()+" "+t.Unit), " ")
}

// Zero returns false, 0, the empty text or the first choice.
func (t *Tag) Zero() Value {
	switch t.Type {
	case Bool:
		return BoolValue(false)
	case Text:
		return TextValue("")
	case Enum:
		return TextValue(t.Choices[0])
	}
	return Number(0)
}

// SafeValue returns what an output is set to when nothing drives it, unless it has SafeHold.
func (t *Tag) SafeValue() Value {
	if t.Safe.IsSet() {
		return t.Safe
	}
	return t.clamp(t.Zero())
}

func (t *Tag) clamp(v Value) Value {
	if t.HasRange() {
		return Number(min(max(v.number, t.Min), t.Max))
	}
	return v
}

// CheckWritable explains why the tag cannot be assigned, or returns nil.
func (t *Tag) CheckWritable() error {
	switch {
	case t.Kind == InputTag:
		return fmt.Errorf("%s is an input, and cannot be written", t.Label())
	case t.Kind == CommandTag:
		return fmt.Errorf("%s is a command; call it instead of assigning to it", t.Label())
	case t.Locked:
		return fmt.Errorf("%s is not written while the controller runs, since that would cut the link to the device", t.Label())
	}
	return nil
}

// CheckCallable explains why the tag cannot be called, or returns nil.
func (t *Tag) CheckCallable() error {
	switch {
	case t.Kind != CommandTag:
		return fmt.Errorf("%s is not a command", t.Label())
	case t.Locked:
		return fmt.Errorf("%s is not sent while the controller runs, since that would cut the link to the device", t.Label())
	}
	return nil
}

// CheckType explains why the tag cannot hold v, or returns nil.
func (t *Tag) CheckType(v Value) error {
	var ok bool
	switch t.Type {
	case Void, Bool:
		ok = v.form == t.Type
	case Int:
		ok = v.form == Real && v.number == math.Trunc(v.number) && math.Abs(v.number) <= MaxInt
	case Real:
		ok = v.form == Real && math.Abs(v.number) <= math.MaxFloat64
	case Text:
		ok = v.form == Text && len(v.text) <= MaxText
	case Enum:
		ok = v.form == Text && slices.Contains(t.Choices, v.text)
	}
	if ok {
		return nil
	}
	return t.Mismatch(describe(v))
}

// Mismatch returns the error for a value that is not of the tag's type.
func (t *Tag) Mismatch(got string) error {
	want := [...]string{"no argument", "true or false", "a whole number", "a number", "a text", ""}[t.Type]
	switch t.Type {
	case Enum:
		want = "one of " + strings.Join(t.Choices, ", ")
	case Text:
		want += fmt.Sprintf(" of up to %d bytes", MaxText)
	}
	return fmt.Errorf("%s takes %s, not %s", t.Label(), want, got)
}

func describe(v Value) string {
	switch v.form {
	case Void:
		return "nil"
	case Text:
		return fmt.Sprintf("%.40q", v.text)
	}
	return v.String()
}

// CheckRange explains why a value of the right type is out of range, or returns nil.
func (t *Tag) CheckRange(v Value) error {
	if t.clamp(v) == v {
		return nil
	}
	return fmt.Errorf("%s takes %s, not %v", t.Label(), strings.TrimSpace(t.Range()+" "+t.Unit), v)
}

// CheckValue is CheckType, and then CheckRange.
func (t *Tag) CheckValue(v Value) error {
	if err := t.CheckType(v); err != nil {
		return err
	}
	return t.CheckRange(v)
}

// Parse reads a value of the tag's type, as a user would type it.
func (t *Tag) Parse(s string) (Value, error) {
	v, word := TextValue(s), strings.ToLower(strings.TrimSpace(s))
	switch t.Type {
	case Enum:
		v = TextValue(word)
	case Bool:
		if i := slices.Index([]string{"false", "true", "off", "on", "0", "1"}, word); i >= 0 {
			v = BoolValue(i%2 == 1)
		}
	case Int, Real:
		if t.Type == Int && thousands.MatchString(word) {
			return Value{}, t.Mismatch(describe(v) + "; write it with no point")
		} else if n, ok := ParseNumber(word); ok {
			v = Number(n)
		} else if strings.Contains(word, ",") {
			return Value{}, t.Mismatch(describe(v) + "; write decimals with a point, and no thousands separator")
		}
	}
	return v, t.CheckType(v)
}

// thousands is a whole number that many would read as a thousand times more.
var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}\.000$`)

// ParseNumber reads a finite number, decimal or hexadecimal.
func ParseNumber(s string) (float64, bool) {
	if strings.HasPrefix(strings.ToLower(strings.TrimLeft(s, "+-")), "0x") {
		s += "p0"
	}
	n, err := strconv.ParseFloat(s, 64)
	return n, err == nil && math.Abs(n) <= math.MaxFloat64
}
