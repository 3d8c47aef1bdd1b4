package lua

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// ToNumber converts a number or a numeric string, as arithmetic does.
func ToNumber(v Value) (float64, bool) {
	if v.Kind() == StringKind {
		return ParseNumber(v.o.text)
	}
	return v.Number()
}

// Spaces are those that may stand around a number.
const Spaces = " \t\n\v\f\r"

// ParseNumber accepts what C's strtod does, which is Lua 5.1's rule.
func ParseNumber(s string) (float64, bool) {
	s = strings.Trim(s, Spaces)
	digits := strings.ToLower(strings.TrimLeft(s, "+-"))
	switch {
	case strings.Contains(s, "_") || len(s)-len(digits) > 1:
		return 0, false
	case digits == "nan":
		return math.NaN(), true
	case strings.HasPrefix(digits, "0x") && !strings.Contains(digits, "p"):
		s += "p0"
	}
	n, err := strconv.ParseFloat(s, 64)
	return n, err == nil || errors.Is(err, strconv.ErrRange)
}

// AppendNumber is C's %.14g. NaN has no sign here, since that differs between processors.
func AppendNumber(text []byte, n float64) []byte {
	switch {
	case n != 0 && math.Abs(n) < 1e14 && n == math.Trunc(n):
		return strconv.AppendInt(text, int64(n), 10)
	case math.IsNaN(n):
		return append(text, "nan"...)
	case math.IsInf(n, 1):
		return append(text, "inf"...)
	case math.IsInf(n, -1):
		return append(text, "-inf"...)
	}
	return strconv.AppendFloat(text, n, 'g', 14, 64)
}

// ToText converts a string or a number, as concatenation does.
func ToText(v Value) (string, bool) {
	if n, ok := v.Number(); ok {
		return string(AppendNumber(make([]byte, 0, 24), n)), true
	}
	return v.Text()
}

// ToString is Lua's tostring, for use within a builtin.
func (vm *VM) ToString(v Value) string {
	if m := v.Metamethod("__tostring"); !m.IsNil() {
		s, ok := ToText(vm.CallMetamethod(m, v))
		if !ok {
			vm.Errorf("'__tostring' must return a string")
		}
		return s
	}
	switch s, ok := ToText(v); {
	case ok:
		return s
	case v.IsNil():
		return "nil"
	case v.Kind() == BoolKind:
		return strconv.FormatBool(v.IsTrue())
	}
	return fmt.Sprintf("%v: 0x%08x", v.Kind(), vm.identity(v))
}

// ToInt64 truncates as an x86 does. Go leaves a conversion out of range to the processor.
func ToInt64(n float64) int64 {
	if n >= -(1<<63) && n < 1<<63 {
		return int64(n)
	}
	return math.MinInt64
}
