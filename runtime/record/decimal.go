package record

import (
	"encoding/binary"
	"math"

	"takt/scan"
)

// Most readings have a few decimals, as 4.381 has. As a float that takes eight bytes which do not compress.
// So such a value is recorded as decimalForm plus the count of its decimals, and then its digits.
const decimalForm = 0x80

var powersOfTen = [...]float64{1, 10, 100, 1e3, 1e4, 1e5, 1e6}

// appendValue is scan.Value.AppendBinary, but shorter where the digits give the very same bits.
func appendValue(data []byte, v scan.Value) []byte {
	decimals := len(powersOfTen) - 1
	if n := v.Float(); v.Form() == scan.Real && n != math.Trunc(n) && math.Abs(n) < 1e9 {
		if digits := int64(math.Round(n * powersOfTen[decimals])); float64(digits)/powersOfTen[decimals] == n {
			for ; digits%10 == 0; digits /= 10 {
				decimals--
			}
			return binary.AppendVarint(append(data, byte(decimalForm+decimals)), digits)
		}
	}
	data, _ = v.AppendBinary(data)
	return data
}

// decimal reads a value of that form, if one comes next. A division is rounded alike on all processors.
func (d *decoder) decimal() (_ scan.Value, found bool) {
	if len(d.data) == 0 || d.data[0] <= decimalForm || int(d.data[0]) >= decimalForm+len(powersOfTen) {
		return scan.Value{}, false
	}
	scale := powersOfTen[d.take(1)[0]-decimalForm]
	return scan.Number(float64(d.signed()) / scale), true
}
