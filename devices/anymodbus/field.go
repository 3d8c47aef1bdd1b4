package anymodbus

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"takt/internal/conf"
	"takt/io/codec"
	"takt/io/driver"
	"takt/io/modbus"
	"takt/scan"
)

// A Field is a value's place and form in a Modbus address space.
type Field struct {
	modbus.Span
	Type     scan.Type
	Number   codec.Number
	Mask     uint16 // of a bit in a register, or 0
	Inverted bool   // a bool that is true where the device has 0
	Order    string
	TypeName string // as the project gives it
}

// FieldKeys are the keys that ReadField takes.
var FieldKeys = []string{"coil", "discrete", "holding", "input", "type", "bit", "length", "order", "scale", "offset"}

// Orders are the byte orders. The most significant byte is a, and abcd is the standard's.
var Orders = []string{"abcd", "cdab", "badc", "dcba"}

var typeNames = []string{"bool", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64", "text"}

// ReadField reads a field from a project file, and reports whether it is sound.
func ReadField(keys conf.Fields, order string) (Field, bool) {
	f := Field{Type: scan.Bool, Order: keys.Get("order").Choice(order, Orders...)}
	for table := modbus.Coils; table <= modbus.InputRegisters; table++ {
		if n := keys.Get(table.String()); n.Exists() && f.Table != 0 {
			n.Errorf("%s is in two tables; keep one of %v and %v", keys.Key, f.Table, table)
		} else if n.Exists() {
			f.Span = modbus.Span{Table: table, Start: n.Int(0, 0, 0xFFFF), Count: 1}
		}
	}
	if f.Table == 0 {
		keys.Errorf("%s needs its zero-based address under one of coil, discrete, holding and input, as in holding: 0 for 40001", keys.Key)
		return f, false
	}
	f.readType(keys)
	if f.End() > 1<<16 {
		keys.Errorf("%s reaches past the last address, 65535", keys.Key)
		return f, false
	}
	return f, true
}

func (f *Field) readType(keys conf.Fields) {
	name, unused := "uint16", []string{"bit", "length"}
	if f.Table.HasBits() || keys.Get("bit").Exists() {
		name = "bool"
	}
	name = keys.Get("type").Choice(name, typeNames...)
	switch f.TypeName = name; {
	case f.Table.HasBits() && name != "bool":
		keys.Get("type").Errorf("a %v is one bit, so its type is bool", f.Table)
	case f.Table.HasBits():
		unused = []string{"bit", "length", "scale", "offset", "order"}
	case name == "bool":
		if unused = []string{"length", "scale", "offset"}; keys.Get("bit").Exists() {
			f.Mask = 1 << keys.Get("bit").Int(0, 0, 15)
		}
	case name == "text":
		f.Type, f.Count = scan.Text, (keys.Need("length", "16").Int(2, 1, 2*modbus.MaxWriteRegisters)+1)/2
		unused = []string{"bit", "scale", "offset"}
	default:
		f.Number = codec.Types[name]
		f.Number.Scale, f.Number.Offset = keys.Get("scale").Float(1), keys.Get("offset").Float(0)
		if f.Type, f.Count = f.Number.TagType(), f.Number.Bits/16; f.Number.Scale == 0 {
			keys.Get("scale").Errorf("scale cannot be 0")
		}
	}
	for _, key := range unused {
		if n := keys.Get(key); n.Exists() {
			n.Errorf("%s does not apply to a %s in a %v; leave it out", key, name, f.Table)
		}
	}
}

// extent counts a coil as a whole register.
func (f *Field) extent() driver.Extent {
	if f.Mask != 0 {
		return driver.Extent{Space: f.Table.String(), First: 16*f.Start + bits.TrailingZeros16(f.Mask), Bits: 1}
	}
	return driver.Extent{Space: f.Table.String(), First: 16 * f.Start, Bits: 16 * f.Count}
}

// Origin says where the field is.
func (f *Field) Origin() string {
	origin := fmt.Sprintf("%v %d", f.Table, f.Start)
	if f.Mask != 0 {
		origin += fmt.Sprintf(" bit %d", bits.TrailingZeros16(f.Mask))
	}
	if f.Inverted {
		origin += ", inverted"
	}
	return origin
}

// reorder turns the device's order into abcd, and back. Text has no word order.
func (f *Field) reorder(words []uint16) []uint16 {
	words = slices.Clone(words)
	if (f.Order == "cdab" || f.Order == "dcba") && f.Type != scan.Text {
		slices.Reverse(words)
	}
	if (f.Order == "badc" || f.Order == "dcba") && !f.Table.HasBits() {
		for i, w := range words {
			words[i] = bits.ReverseBytes16(w)
		}
	}
	return words
}

// Decode returns no value if the registers hold none that a tag can.
func (f *Field) Decode(words []uint16) scan.Value {
	switch f.Type {
	case scan.Bool:
		return scan.BoolValue((f.reorder(words)[0]&cmp.Or(f.Mask, 0xFFFF) != 0) != f.Inverted)
	case scan.Text:
		data, _ := binary.Append(nil, binary.BigEndian, f.reorder(words)) // into memory
		data, _, _ = bytes.Cut(data, []byte{0})
		return scan.TextValue(strings.ToValidUTF8(strings.TrimRight(string(data), " "), "?"))
	}
	return f.Number.Decode(f.raw(words))
}

// raw returns the bits of a number.
func (f *Field) raw(words []uint16) (bits uint64) {
	for _, w := range f.reorder(words) {
		bits = bits<<16 | uint64(w)
	}
	return bits
}

// in returns the field's own part of a span's words.
func (f *Field) in(span modbus.Span, words []uint16) []uint16 {
	return words[f.Start-span.Start:][:f.Count]
}

// Encode puts a value into the field's registers. A bit leaves the others as they are.
func (f *Field) Encode(v scan.Value, words []uint16) error {
	if f.Inverted {
		v = scan.BoolValue(v.Float() == 0)
	}
	plain := f.reorder(words)
	switch {
	case f.Mask != 0:
		plain[0] = plain[0]&^f.Mask | f.Mask*uint16(v.Float())
	case f.Type == scan.Bool:
		plain[0] = uint16(v.Float())
	case f.Type == scan.Text:
		data := make([]byte, 2*f.Count)
		if copy(data, v.Text()) < len(v.Text()) {
			return fmt.Errorf("%q is longer than %d bytes", v.Text(), len(data))
		}
		_, _ = binary.Decode(data, binary.BigEndian, plain) // the sizes agree
	default:
		raw, err := f.Number.Encode(v.Float())
		if err != nil {
			return err
		}
		for i := range plain {
			plain[i] = uint16(raw >> (16 * (len(plain) - 1 - i)))
		}
	}
	copy(words, f.reorder(plain))
	return nil
}

// Overlaps reports whether two fields share a bit.
func (f *Field) Overlaps(o *Field) bool {
	return f.Table == o.Table && f.Start < o.End() && o.Start < f.End() && cmp.Or(f.Mask, 0xFFFF)&cmp.Or(o.Mask, 0xFFFF) != 0
}
