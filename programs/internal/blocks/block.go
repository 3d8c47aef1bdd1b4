// Package blocks holds the function blocks. Each declares its pins once, and from that come its
// constructor, its call, its fields, what a reload carries and its entry in the manual.
package blocks

import (
	"errors"
	"math"
	"reflect"
	"time"

	"takt/programs/internal/lua"
)

// Kinds lists every block, in the order of the manual.
var Kinds = []*Kind{
	tonKind, tofKind, tpKind, tonrKind, blinkKind, dailyKind, rTrigKind, fTrigKind, ctuKind, ctdKind, ctudKind, srKind, rsKind,
	hysteresisKind, pidKind, rampKind, lowpassKind, averageKind, integrateKind, scaleKind, curveKind, alarmKind, stepsKind,
}

// A Kind is one type of block.
type Kind struct {
	Name string
	Help string
	new  func() logic
}

// Pins describes the kind's pins, with their default values.
func (k *Kind) Pins() []Pin { return k.new().pins() }

type logic interface {
	pins() []Pin
	step(c call) // raises no error, since Block.Call has no frame for one; those that hold a table are the exception
}

// A checker has parameters that can contradict each other.
type checker interface {
	check() error
}

// A ranged block has two limits. They are checked at the call, so that a program can move one after the other.
type ranged interface {
	limits() (low, high *float64)
}

// A call is what a block knows of the scan that calls it.
type call struct {
	*Host
	elapsed time.Duration // since the block's last call
	dt      float64       // seconds that a continuous block advances by
}

// restarted reports whether the program has been stopped or faulted since the block's last call.
func (c call) restarted() bool { return c.Now.Time-c.elapsed < c.Now.Started }

// Role says what a pin is for.
type Role uint8

// The roles.
const (
	Parameter Role = iota // given to the constructor; may be assigned
	Input                 // an argument of the call
	Result                // returned by the call
	Field                 // can be read
	Hidden                // state that only a reload sees
)

// A Pin is one named value of a block.
type Pin struct {
	Name     string
	Role     Role
	Help     string
	Optional bool
	Settable bool // a result or a field that may be assigned
	value    any  // *bool, *float64, *time.Duration, *string, *lua.Value, or for a hidden one *[]float64
	presumed bool // true, if a call leaves it out
	isLater  bool
}

func pin(role Role, name string, value any, help string) Pin {
	return Pin{Name: name, Role: role, Help: help, value: value}
}

func hidden(name string, value any) Pin { return pin(Hidden, name, value, "") }

func (p Pin) optional() Pin {
	p.Optional = true
	return p
}

func (p Pin) trueIfLeftOut() Pin {
	p.Optional, p.presumed = true, true
	return p
}

func (p Pin) holdsTable() bool {
	_, ok := p.value.(*lua.Value)
	return ok
}

func (p Pin) settable() Pin {
	p.Settable = true
	return p
}

// Get returns the pin's value. Times are in seconds.
func (p Pin) Get() lua.Value {
	switch v := p.value.(type) {
	case *bool:
		return lua.Bool(*v)
	case *float64:
		return lua.Number(*v)
	case *time.Duration:
		return lua.Number(float64(*v) / 1e9)
	case *string:
		return lua.String(*v)
	case *[]float64:
		return packSeries(*v)
	}
	return *p.value.(*lua.Value)
}

// IsState reports whether the pin's value says something about the past that the block acts on.
func (p Pin) IsState() bool { return p.Role != Input && p.Name != "called" && p.Name != "last" }

// IsParameter reports whether the pin keeps what a program assigns to it.
func (p Pin) IsParameter() bool { return p.Role == Parameter || p.Name == "hold" }

// Restore takes a value that the pin has had before.
func (p Pin) Restore(v lua.Value) { _ = p.set(v) } // so it fits

// Variable returns the pointer to the pin's value.
func (p Pin) Variable() any { return p.value }

// TypeName returns the Lua type that the pin takes.
func (p Pin) TypeName() string {
	if p.holdsTable() {
		return "table"
	}
	return p.Get().Kind().String()
}

const longestTime = 1e9 // seconds

// set is strict: in Lua, 0 counts as true, which no engineer expects of an input.
func (p *Pin) set(v lua.Value) error {
	n, isNumber := v.Number()
	switch dst := p.value.(type) {
	case *bool:
		if v.Kind() > lua.BoolKind {
			return errors.New("true or false")
		}
		*dst = v.IsTrue()
	case *float64:
		if !isNumber || math.IsNaN(n) || p.Role != Parameter && math.IsInf(n, 0) {
			return errors.New("a number")
		}
		*dst = n
	case *time.Duration:
		if !isNumber || !(n >= 0 && n <= longestTime) {
			return errors.New("a time of 0 or more seconds")
		}
		*dst = time.Duration(math.Round(n * 1e9))
	case *string:
		text, ok := v.Text()
		if !ok {
			return errors.New("a string")
		}
		*dst = text
	case *[]float64:
		*dst = appendSeries((*dst)[:0], v)
	case *lua.Value:
		if v.Kind() != lua.TableKind {
			return errors.New("a table")
		}
		*dst = v
	}
	return nil
}

// CopyFrom takes over the value of the same pin of another block, without rounding.
// A table passes through translate.
func (p Pin) CopyFrom(other Pin, translate func(lua.Value) lua.Value) {
	switch dst := p.value.(type) {
	case *bool:
		*dst = *other.value.(*bool)
	case *float64:
		*dst = *other.value.(*float64)
	case *time.Duration:
		*dst = *other.value.(*time.Duration)
	case *string:
		*dst = *other.value.(*string)
	case *[]float64:
		*dst = append((*dst)[:0], *other.value.(*[]float64)...)
	case *lua.Value:
		*dst = translate(other.Get())
	}
}

// A Block is one instance. It implements lua.Host.
type Block struct {
	userdata  lua.Userdata
	host      *Host
	logic     logic
	low, high *float64 // its limits, if it is ranged
	called    bool
	last      time.Duration // of the program's clock
	quick     quick

	Kind            *Kind
	Pins            []Pin
	inputs, results []Pin // parts of Pins
}

// Of returns the block that a Lua value is, or nil.
func Of(v lua.Value) *Block {
	if u := v.Userdata(); u != nil {
		b, _ := u.Host.(*Block)
		return b
	}
	return nil
}

// Field returns a pin that programs can read.
func (b *Block) Field(name string) (*Pin, bool) {
	for i := range b.Pins {
		if p := &b.Pins[i]; p.Name == name && p.Role != Hidden {
			return p, true
		}
	}
	return nil, false
}

// CopyFrom takes over the whole state of a block of the same kind, unless that holds a table or a series.
func (b *Block) CopyFrom(other *Block) (ok bool) {
	if b.Kind == stepsKind || b.Kind == curveKind || b.Kind == averageKind {
		return false
	}
	reflect.ValueOf(b.logic).Elem().Set(reflect.ValueOf(other.logic).Elem())
	b.called, b.last = other.called, other.last
	return true
}

// FieldNames lists the pins that programs can read.
func (b *Block) FieldNames() []string {
	var names []string
	for _, p := range b.Pins {
		if p.Role != Hidden {
			names = append(names, p.Name)
		}
	}
	return names
}

// AppendHeld implements lua.Holder.
func (b *Block) AppendHeld(held []lua.Value) []lua.Value {
	for i := range b.Pins {
		if b.Pins[i].counts() {
			held = append(held, b.Get(i))
		}
	}
	return held
}

// Recover mends state that a reload has made meaningless, and says what was lost, or "".
func (b *Block) Recover() string {
	if s, ok := b.logic.(*steps); ok {
		return s.recover()
	}
	return ""
}

// ActiveStep returns the current step of a steps block. It is not ok for any other block, or
// before the first call.
func (b *Block) ActiveStep() (name string, ok bool) {
	if s, isSteps := b.logic.(*steps); isSteps {
		name = s.current
	}
	return name, name != ""
}
