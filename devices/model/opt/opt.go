// Package opt holds the options that keep a CANopen model's table to a line for each tag.
package opt

import (
	"fmt"
	"slices"

	"takt/io/canopen"
	"takt/io/driver"
	"takt/scan"
)

// An Option changes a row.
type Option = func(*canopen.Row)

// Apply returns the row with the options, in their order.
func Apply(r canopen.Row, options []Option) canopen.Row {
	for _, apply := range options {
		apply(&r)
	}
	return r
}

// Once reads the tag at connection only.
func Once(r *canopen.Row) { r.Pace = driver.Once }

// Swept reads it in the background.
func Swept(r *canopen.Row) { r.Pace = driver.Swept }

// Optional says that a node may lack it.
func Optional(r *canopen.Row) { r.Optional = true }

// Harmless changes nothing.
//
// Deprecated: A command is repeated only when the device says that it is busy.
func Harmless(*canopen.Row) {}

// Locked leaves it to commissioning.
func Locked(r *canopen.Row) { r.Locked = true }

// OnOff makes it a bool.
func OnOff(r *canopen.Row) { r.Type, r.Min, r.Max = scan.Bool, 0, 0 }

// Fast ranks it for a place in a PDO.
func Fast(place int) Option { return func(r *canopen.Row) { r.Fast = place } }

// Rank says how early it is put back.
func Rank(n int) Option { return func(r *canopen.Row) { r.Rank = n } }

// Unit gives it one.
func Unit(name string) Option { return func(r *canopen.Row) { r.Unit = name } }

// Mask makes it some of the object's bits.
func Mask(bits uint64) Option {
	return func(r *canopen.Row) {
		r.Mask = bits
		r.Scaled(1, 0)
	}
}

// Sends makes it a command without an argument.
func Sends(word uint64) Option {
	return func(r *canopen.Row) { r.Type, r.Min, r.Max, r.Sends = scan.Void, 0, 0, word }
}

// OneOf makes it a number from a rising list. Without codes, the node knows each by its place.
func OneOf[N int | float64](t scan.Type, values []N, codes []uint64) Option {
	for place := len(codes); place < len(values); place++ {
		codes = append(codes, uint64(place))
	}
	return func(r *canopen.Row) {
		r.Type, r.Min, r.Max, r.Codes = t, float64(values[0]), float64(values[len(values)-1]), codes
		r.Decode = func(code uint64, _ canopen.Lookup) scan.Value {
			if i := slices.Index(codes, code); i >= 0 {
				return scan.Number(float64(values[i]))
			}
			return scan.Value{}
		}
		r.Encode = func(v scan.Value, _ canopen.Lookup) (uint64, error) {
			if i := slices.Index(values, N(v.Float())); i >= 0 {
				return codes[i], nil
			}
			return 0, fmt.Errorf("%v is not one of %v", v, values)
		}
	}
}

// GoodIf makes it bad unless its value and another object's bits pass a test.
// It goes after the options that shape the value.
func GoodIf(o canopen.Object, passes func(v scan.Value, bits uint64) bool) Option {
	return func(r *canopen.Row) {
		decode := r.Decode
		if plain := *r; decode == nil {
			decode = func(bits uint64, _ canopen.Lookup) scan.Value { return plain.Plain(bits) }
		}
		if o.Address != r.Object.Address {
			r.Needs = append(r.Needs, o.Address)
		}
		r.Decode = func(bits uint64, at canopen.Lookup) scan.Value {
			if v := decode(bits, at); passes(v, at(o.Address)) {
				return v
			}
			return scan.Value{}
		}
	}
}
