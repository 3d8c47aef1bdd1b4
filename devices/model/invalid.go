package model

import (
	"math"
	"strconv"
	"strings"

	"takt/internal/conf"
	"takt/io/codec"
	"takt/io/driver"
	"takt/scan"
)

// ReadInvalid returns the raw patterns by which a device says that a declared input has no value.
// The form has no bits if the tag is no number.
func ReadInvalid(p *driver.Point, form codec.Number, keys conf.Fields) (patterns []uint64) {
	list := keys.Get("invalid")
	if list.Exists() && (p.Kind != scan.InputTag || form.Bits == 0) {
		list.Errorf("invalid is for an input that is a number, and %s is none; leave it out", p.Name)
		return nil
	}
	for _, n := range list.Items() {
		if pattern, ok := parsePattern(n.String(), form); ok {
			patterns = append(patterns, pattern)
		} else {
			n.Errorf("%q does not fit the %d bits of %s; give the device's raw value, before scale and offset, as in 0x%X",
				n.String(), form.Bits, p.Name, uint64(1)<<(form.Bits-1))
		}
	}
	return patterns
}

// parsePattern takes hexadecimal as the bits, and decimal as the number that they stand for.
// A manual may give a whole number with or without its sign, so both are taken.
func parsePattern(text string, form codec.Number) (bits uint64, ok bool) {
	if digits, isHex := strings.CutPrefix(strings.ToLower(text), "0x"); isHex {
		bits, err := strconv.ParseUint(digits, 16, form.Bits)
		return bits, err == nil
	}
	if form.Float {
		x, err := strconv.ParseFloat(text, form.Bits)
		if form.Bits == 32 {
			return uint64(math.Float32bits(float32(x))), err == nil
		}
		return math.Float64bits(x), err == nil
	}
	if signed, err := strconv.ParseInt(text, 10, form.Bits); err == nil {
		return uint64(signed) << (64 - form.Bits) >> (64 - form.Bits), true
	}
	bits, err := strconv.ParseUint(text, 10, form.Bits)
	return bits, err == nil
}
