package codec

import (
	"math"
	"testing"
)

func TestDecode(t *testing.T) {
	for _, c := range []struct {
		typ           string
		scale, offset float64
		bits          uint64
		want          string
	}{
		{"int16", 0.1, 0, 234, "23.4"},
		{"int16", 0.1, 0, 0xFF9C, "-10"},
		{"uint16", 0.01, -273.15, 27316, "0.01"},
		{"uint16", 0, 0, 0xFFFF, "65535"},
		{"int8", 0, 0, 0xABFF, "-1"},
		{"int32", -2, 0, 0xFFFFFFFF, "2"},
		{"uint64", 0, 0, 1 << 53, "9007199254740992"},
		{"uint64", 0, 0, 1<<53 + 1, "-"},
		{"int64", 0, 0, 1 << 63, "-"},
		{"float32", 0, 0, 0x4147AE14, "12.48"},
		{"float32", 0, 0, 0x7FC00000, "-"},
		{"float64", 0, 0, math.Float64bits(math.Inf(1)), "-"},
	} {
		n := Types[c.typ]
		n.Scale, n.Offset = c.scale, c.offset
		if got := n.Decode(c.bits).String(); got != c.want {
			t.Errorf("%s %#x: got %s, want %s", c.typ, c.bits, got, c.want)
		}
	}
}

func TestEncodeRefusesWhatDoesNotFit(t *testing.T) {
	for typ, x := range map[string]float64{"uint16": -0.6, "int16": 32767.5, "float32": 1e39, "int64": 1e16} {
		if bits, err := Types[typ].Encode(x); err == nil {
			t.Errorf("%v became the %s %#x", x, typ, bits)
		}
	}
}

func TestASaturatingFloatStopsShortOfInfinity(t *testing.T) {
	for _, c := range []struct {
		bits     int
		scale, x float64
		want     uint64
	}{
		{32, 0, 1e39, 0x7F7FFFFF},
		{32, 0, -math.MaxFloat64, 0xFF7FFFFF},
		{32, -0.001, 1e36, 0xFF7FFFFF},
		{32, 0, 12.48, 0x4147AE14},
		{64, 0.1, 1e308, 0x7FEFFFFFFFFFFFFF},
	} {
		n := Number{Bits: c.bits, Float: true, Scale: c.scale, Saturates: true}
		if got, err := n.Encode(c.x); got != c.want || err != nil || !n.Decode(got).IsSet() {
			t.Errorf("%+v: %v became %#x, %v", n, c.x, got, err)
		}
		if got, err := n.Encode(math.NaN()); err == nil {
			t.Errorf("%+v: NaN became %#x", n, got)
		}
	}
}
