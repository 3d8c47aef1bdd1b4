package stdlib

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"takt/programs/internal/lua"
)

// A directive is one %-item of string.format, with C's meaning.
type directive struct {
	flags     string
	width     int
	precision int // -1 if not given
	verb      byte
}

func stringFormat(vm *lua.VM) int {
	rest, out := vm.StringArg(1), builder{vm: vm}
	for arg := 2; ; {
		plain, after, found := strings.Cut(rest, "%")
		out.add(plain)
		if !found {
			return vm.Push(out.value())
		}
		vm.Spend(1)
		if rest, found = strings.CutPrefix(after, "%"); found {
			out.add("%")
			continue
		}
		if arg > vm.Count() {
			vm.ArgErrorf(arg, "no value")
		}
		var d directive
		d, rest = parseDirective(vm, after)
		addTo(&out, d.format(make([]byte, 0, 64), vm, arg))
		arg++
	}
}

func parseDirective(vm *lua.VM, s string) (d directive, rest string) {
	flags := 0
	for flags < len(s) && strings.IndexByte("-+ #0", s[flags]) >= 0 {
		flags++
	}
	if d.flags, d.precision = s[:flags], -1; flags > 5 {
		vm.Errorf("invalid format (repeated flags)")
	}
	if d.width, rest = parseDigits(vm, s[flags:]); strings.HasPrefix(rest, ".") {
		d.precision, rest = parseDigits(vm, rest[1:])
	}
	if rest == "" {
		vm.Errorf("invalid option '%%' to 'format'")
	}
	d.verb = rest[0]
	return d, rest[1:]
}

// parseDigits takes no digits for 0.
func parseDigits(vm *lua.VM, s string) (n int, rest string) {
	for count := 1; s != "" && isDigit(s[0]); count++ {
		if count > 2 {
			vm.Errorf("invalid format (width or precision too long)")
		}
		n, s = 10*n+int(s[0]-'0'), s[1:]
	}
	return n, s
}

// format and its helpers fill a buffer that they are given empty.
func (d directive) format(text []byte, vm *lua.VM, arg int) []byte {
	switch d.verb {
	case 'd', 'i', 'u', 'o', 'x', 'X':
		return d.integer(text, vm.NumberArg(arg))
	case 'e', 'E', 'f', 'g', 'G':
		return d.float(text, vm.NumberArg(arg))
	case 'c':
		return d.pad(append(text, byte(lua.ToInt64(vm.NumberArg(arg)))), 0, false)
	case 'q':
		return append(text, `"`+quoter.Replace(vm.StringArg(arg))+`"`...)
	case 's':
		s := vm.StringArg(arg)
		if d.precision >= 0 {
			s = s[:min(len(s), d.precision)]
		}
		return d.pad(append(text, s...), 0, false)
	}
	vm.Errorf("invalid option '%%%s' to 'format'", []byte{d.verb})
	return nil
}

var quoter = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", "\\\n", "\r", `\r`, "\x00", `\000`)

func (d directive) has(flag byte) bool { return d.flags != "" && strings.IndexByte(d.flags, flag) >= 0 }

func (d directive) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case d.has('+'):
		return "+"
	case d.has(' '):
		return " "
	}
	return ""
}

// insert puts a number of the same byte into a text.
func insert(text []byte, at, count int, c byte) []byte {
	for range count {
		text = append(text, c)
	}
	if count > 0 {
		copy(text[at+count:], text[at:])
	}
	for i := range count {
		text[at+i] = c
	}
	return text
}

// pad fills the width. Zeros, where they are allowed, go behind the prefix.
func (d directive) pad(text []byte, prefix int, zerosAllowed bool) []byte {
	switch missing := d.width - len(text); {
	case d.has('-'):
		return insert(text, len(text), missing, ' ')
	case d.has('0') && zerosAllowed:
		return insert(text, prefix, missing, '0')
	default:
		return insert(text, 0, missing, ' ')
	}
}

func (d directive) inItsCase(text []byte) []byte {
	for i, c := range text {
		if d.verb < 'a' && c >= 'a' {
			text[i] -= 'a' - 'A'
		}
	}
	return text
}

func (d directive) integer(text []byte, n float64) []byte {
	bits, base := uint64(lua.ToInt64(n)), 10
	switch {
	case d.verb == 'd' || d.verb == 'i':
		if text = append(text, d.sign(int64(bits) < 0)...); int64(bits) < 0 {
			bits = -bits
		}
	case n >= 1<<63:
		bits = uint64(lua.ToInt64(n-(1<<63))) ^ 1<<63
	}
	switch d.verb {
	case 'o':
		base = 8
	case 'x', 'X':
		if base = 16; d.has('#') && bits != 0 {
			text = append(text, "0x"...)
		}
	}
	prefix := len(text)
	if bits != 0 || d.precision != 0 {
		text = strconv.AppendUint(text, bits, base)
	}
	text = insert(text, prefix, d.precision-(len(text)-prefix), '0')
	if d.verb == 'o' && d.has('#') && (len(text) == 0 || text[0] != '0') {
		text = insert(text, 0, 1, '0')
	}
	return d.pad(d.inItsCase(text), prefix, d.precision < 0)
}

func (d directive) float(text []byte, n float64) []byte {
	text = append(text, d.sign(math.Signbit(n) && !math.IsNaN(n))...)
	size, prefix := math.Abs(n), len(text)
	finite := size <= math.MaxFloat64
	if finite {
		text = d.floatDigits(text, size)
	} else {
		text = lua.AppendNumber(text, size)
	}
	return d.pad(d.inItsCase(text), prefix, finite)
}

func (d directive) floatDigits(text []byte, n float64) []byte {
	verb, precision := d.verb|0x20, d.precision
	if precision < 0 {
		precision = 6
	}
	if !d.has('#') {
		return strconv.AppendFloat(text, n, verb, precision, 64)
	}
	if verb == 'g' { // keeps its trailing zeros, so choose between the two other forms here
		verb, precision = 'e', max(precision, 1)-1
		_, exponent, _ := strings.Cut(strconv.FormatFloat(n, 'e', precision, 64), "e")
		if e, _ := strconv.Atoi(exponent); e >= -4 && e <= precision {
			verb, precision = 'f', precision-e
		}
	}
	return append(text, fmt.Sprintf("%#.*"+string(verb), precision, n)...)
}
