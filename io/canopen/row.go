package canopen

import (
	"fmt"
	"math/bits"
	"slices"
	"time"

	"takt/io/codec"
	"takt/io/driver"
	"takt/scan"
)

// A Profile is a model's side of a Device.
type Profile struct {
	Rows         []Row
	TPDOs, RPDOs []PDO
	AllTPDOs     int  // how many the node may have, if that is more than TPDOs describes; the others are turned off
	GuardingOnly bool // it has no heartbeat
	// Setup, if set, runs at each connection, in pre-operational, before the PDOs are set up.
	// The period is how often they should come.
	Setup func(n *Node, period time.Duration) error
}

// A Lookup gives the bits of an object that a row Needs.
type Lookup func(Address) uint64

// A Row ties a tag to an object. Several rows may share one, and must then agree about it.
type Row struct {
	driver.Point
	Object Object
	Pace   driver.Pace // set by NewRow from the kind

	// Fast ranks an input or an output for a place in a PDO, from 1. With 0 it goes by SDO.
	Fast int
	// Optional says that a node may lack the object. The tag is then bad, with no alarm.
	Optional bool
	// PreOperational says that the node wants it written in that state only.
	PreOperational bool

	// The tag is the object's bits, unless one of these says otherwise.
	Mask          uint64   // the bits of the object that it has, side by side
	Codes         []uint64 // for an enum's choices, or for false and true
	Inverted      bool     // a bool that is true where the node has 0
	Scale, Offset float64
	Sends         uint64   // what a command without an argument writes
	Invalid       []uint64 // values of the object that mean "no value"

	// Needs are objects of other rows that Decode and Encode consult. Each SDO read of this one
	// fetches them too; a PDO finds them as they were last read.
	Needs []Address
	// Decode and Encode replace the usual conversions. A Decode that returns no value makes the tag bad.
	// It runs for every PDO, so it must not allocate.
	Decode func(bits uint64, at Lookup) scan.Value
	Encode func(v scan.Value, at Lookup) (uint64, error)
	// WearsIf, if set, says whether a command writes to the EEPROM as the node is set up now.
	WearsIf func(at Lookup) bool
	// Do replaces the writing of a command.
	Do func(n *Node, arg scan.Value) error
}

// NewRow returns a row with the type, range, origin and pace that follow from its object and kind.
func NewRow(name string, kind scan.Kind, o Object, help string) Row {
	r := Row{Object: o, Pace: driver.Polled}
	r.Tag = scan.Tag{Name: name, Kind: kind, Help: help, Origin: o.String()}
	if kind == scan.SettingTag {
		r.Pace = driver.Swept
	}
	switch o.Type {
	case Boolean:
		r.Type = scan.Bool
	case String:
		r.Type = scan.Text
	default:
		r.Scaled(1, 0)
	}
	return r
}

// Scaled makes the tag raw × scale + offset, with the type and the range that follow.
func (r *Row) Scaled(scale, offset float64) {
	r.Scale, r.Offset = scale, offset
	n := r.Number()
	r.Type = n.TagType()
	if r.Min, r.Max = n.Range(); r.Object.Low < r.Object.High && r.Mask == 0 {
		low, high := n.Apply(r.Object.Low), n.Apply(r.Object.High)
		r.Min, r.Max = min(low, high), max(low, high)
	}
}

// Bit makes the tag one bit of the object.
func (r *Row) Bit(n int) {
	r.Mask, r.Type, r.Min, r.Max = 1<<n, scan.Bool, 0, 0
	r.Origin = fmt.Sprintf("%v bit %d", r.Object.Address, n)
}

// Number returns how the tag's own bits hold its value.
func (r *Row) Number() codec.Number {
	n := r.Object.Type.Number()
	if r.Mask != 0 {
		n = codec.Number{Bits: bits.OnesCount64(r.Mask)}
	}
	n.Scale, n.Offset, n.Saturates = r.Scale, r.Offset, r.Kind == scan.OutputTag
	return n
}

// Plain is the usual conversion from an object's bits, for a Decode to build on.
func (r *Row) Plain(raw uint64) scan.Value {
	if r.Mask != 0 {
		raw = raw & r.Mask >> bits.TrailingZeros64(r.Mask)
	}
	i := slices.Index(r.Codes, raw)
	switch {
	case r.Codes != nil && i < 0:
		return scan.Value{}
	case r.Type == scan.Enum:
		return scan.TextValue(r.Choices[i])
	case r.Type == scan.Bool:
		return scan.BoolValue((i == 1 || r.Codes == nil && raw != 0) != r.Inverted)
	}
	return r.Number().Decode(raw)
}

func (r *Row) decode(raw uint64, at Lookup) scan.Value {
	if slices.Contains(r.Invalid, raw) {
		return scan.Value{}
	}
	if r.Decode != nil {
		return r.Decode(raw, at)
	}
	return r.Plain(raw)
}

// encode returns the object's new bits. Those outside the mask stay as they are.
func (r *Row) encode(v scan.Value, present uint64, at Lookup) (raw uint64, err error) {
	switch {
	case r.Encode != nil:
		raw, err = r.Encode(v, at)
	case r.Type == scan.Void:
		raw = r.Sends
	case r.Type == scan.Enum:
		raw = r.Codes[slices.Index(r.Choices, v.Text())]
	case r.Type == scan.Bool && r.Codes != nil:
		raw = r.Codes[int(v.Float())]
	case r.Inverted:
		raw = 1 - uint64(v.Float())
	case r.Type == scan.Bool:
		raw = uint64(v.Float())
	default:
		raw, err = r.Number().Encode(v.Float())
	}
	if r.Mask != 0 {
		raw = present&^r.Mask | raw<<bits.TrailingZeros64(r.Mask)&r.Mask
	}
	return raw, err
}

// Points returns the profile's table.
func (p *Profile) Points() []driver.Point {
	var points []driver.Point
	for _, r := range p.Rows {
		r.WriteOnly = r.Kind == scan.OutputTag && r.Object.Access&ReadOnly == 0
		r.Wears = r.Wears || r.Kind == scan.CommandTag && (r.Object.Index == AtStore.Index || r.Object.Index == atRestore.Index)
		r.Coding = r.coding()
		points = append(points, r.Point)
	}
	return append(points, emergencyPoints...)
}

// Objects returns the rows' objects, each once.
func (p *Profile) Objects() []Object {
	var objects []Object
	seen := map[Address]bool{{}: true}
	for _, r := range p.Rows {
		if !seen[r.Object.Address] {
			seen[r.Object.Address], objects = true, append(objects, r.Object)
		}
	}
	return objects
}
