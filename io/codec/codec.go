// Package codec turns the numbers that devices store into engineering values, and back.
package codec

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"takt/scan"
)

// A Number is how a device stores a value: raw × Scale + Offset.
type Number struct {
	Bits          int // 8 to 64
	Signed, Float bool
	Scale, Offset float64 // a Scale of 0 is 1
	// Saturates has Encode take the nearest end for a value beyond the ends. It is for an output,
	// which must always be sent, and whose tag has no Range to be clamped to if it is a float.
	Saturates bool
}

// Types holds the number types by their names in a project file.
var Types = map[string]Number{
	"int8": {Bits: 8, Signed: true}, "uint8": {Bits: 8},
	"int16": {Bits: 16, Signed: true}, "uint16": {Bits: 16},
	"int32": {Bits: 32, Signed: true}, "uint32": {Bits: 32},
	"int64": {Bits: 64, Signed: true}, "uint64": {Bits: 64},
	"float32": {Bits: 32, Float: true}, "float64": {Bits: 64, Float: true},
}

func (n Number) scale() float64 { return cmp.Or(n.Scale, 1) }

// TagType returns Int if every value is whole, and otherwise Real.
func (n Number) TagType() scan.Type {
	if n.Float || n.scale() != math.Trunc(n.scale()) || n.Offset != math.Trunc(n.Offset) {
		return scan.Real
	}
	return scan.Int
}

// rawRange stops where a tag can no longer hold every whole number.
func (n Number) rawRange() (low, high float64) {
	switch {
	case n.Float && n.Bits == 32:
		return -math.MaxFloat32, math.MaxFloat32
	case n.Float:
		return -math.MaxFloat64, math.MaxFloat64
	case n.Signed:
		return max(-math.Ldexp(1, n.Bits-1), -scan.MaxInt), min(math.Ldexp(1, n.Bits-1)-1, scan.MaxInt)
	}
	return 0, min(math.Ldexp(1, n.Bits)-1, scan.MaxInt)
}

// Range returns the values that can be stored, or 0, 0 for a float.
func (n Number) Range() (low, high float64) {
	if n.Float {
		return 0, 0
	}
	low, high = n.rawRange()
	low, high = n.end(low, 1), n.end(high, -1)
	return min(low, high), max(low, high)
}

// end returns the value at a raw limit. Near 2^53 scaling may round that outwards, and an output
// that is clamped to it would be refused, so it then moves a few steps inwards.
func (n Number) end(raw, inwards float64) float64 {
	const mostRounding = 64 // steps that Apply's 15 digits can be off there
	for step := range mostRounding {
		x := n.Apply(raw + inwards*float64(step))
		if _, err := n.Encode(x); err == nil {
			return x
		}
	}
	return n.Apply(raw)
}

// Apply scales a raw number. It drops the noise of binary arithmetic, so that 234 × 0.1 is 23.4.
func (n Number) Apply(raw float64) float64 {
	x := float64(raw*n.scale()) + n.Offset
	if x == math.Trunc(x) || n.scale() == 1 && n.Offset == 0 {
		return x
	}
	// The noise is in the last digits of the larger term, which an offset may have cancelled.
	size := max(math.Abs(x), math.Abs(n.Offset))
	digits := 15 - int(math.Ceil(math.Log10(size/math.Abs(x))))
	var buf [32]byte
	x, _ = strconv.ParseFloat(string(strconv.AppendFloat(buf[:0], x, 'g', max(digits, 1), 64)), 64)
	return x
}

// Decode returns no value for NaN, an infinity, or a whole number that a tag cannot hold exactly.
func (n Number) Decode(bits uint64) scan.Value {
	var raw float64
	switch unused := 64 - n.Bits; {
	case n.Float && n.Bits == 32:
		raw = Widen(math.Float32frombits(uint32(bits)))
	case n.Float:
		raw = math.Float64frombits(bits)
	case n.Signed:
		whole := int64(bits<<unused) >> unused
		if raw = float64(whole); whole > scan.MaxInt || whole < -scan.MaxInt {
			return scan.Value{}
		}
	default:
		whole := bits << unused >> unused
		if raw = float64(whole); whole > scan.MaxInt {
			return scan.Value{}
		}
	}
	if x := n.Apply(raw); math.Abs(x) <= math.MaxFloat64 {
		return scan.Number(x)
	}
	return scan.Value{}
}

// Encode rounds to the nearest value that can be stored.
func (n Number) Encode(x float64) (uint64, error) {
	raw := (x - n.Offset) / n.scale()
	if !n.Float {
		raw = math.Round(raw)
	}
	low, high := n.rawRange()
	if n.Saturates {
		raw = min(max(raw, low), high)
	}
	switch {
	case !(raw >= low && raw <= high):
		return 0, fmt.Errorf("%v does not fit the device's %d bits", scan.Number(x), n.Bits)
	case n.Float && n.Bits == 32:
		return uint64(math.Float32bits(float32(raw))), nil
	case n.Float:
		return math.Float64bits(raw), nil
	}
	return uint64(int64(raw)) << (64 - n.Bits) >> (64 - n.Bits), nil
}

// Widen returns the shortest decimal that stands for a 32-bit float: 12.48, not 12.479999542236328.
func Widen(f float32) float64 {
	if x := float64(f); x == math.Trunc(x) && math.Abs(x) < 1<<24 {
		return x
	}
	var buf [24]byte
	x, _ := strconv.ParseFloat(string(strconv.AppendFloat(buf[:0], float64(f), 'g', -1, 32)), 64)
	if math.Abs(x) > math.MaxFloat32 { // the shortest form of the largest is larger still
		return float64(f)
	}
	return x
}
