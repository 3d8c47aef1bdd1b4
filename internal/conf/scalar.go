package conf

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"

	"takt/internal/diag"
)

// Text returns a single value as it was typed, and whether there is one.
func (n Node) Text() (string, bool) {
	if n.doc.hopeless() {
		return "", false
	}
	switch x := n.value.(type) {
	case nil:
		if n.given {
			n.Errorf("%s has no value", n.Key)
		}
	case ast.ScalarNode:
		text := textOf(x)
		if strings.IndexAny(text, "“”„‘’‚") != 0 || x.GetToken().Type == token.DoubleQuoteType {
			return text, true
		}
		n.Errorf("%s has curly quotes; replace them with straight ones", n.Key)
	default:
		n.Errorf("%s takes a single value", n.Key)
	}
	return "", false
}

func textOf(n ast.ScalarNode) string {
	if block, ok := n.(*ast.LiteralNode); ok {
		return block.Value.Value
	}
	return n.GetToken().Value
}

// String is Text, with "" for no value.
func (n Node) String() string {
	text, _ := n.Text()
	return text
}

// Choice returns one of the words, in any case, or else the fallback.
func (n Node) Choice(fallback string, words ...string) string {
	text, ok := n.Text()
	if !ok {
		return fallback
	}
	if word := strings.ToLower(strings.TrimSpace(text)); slices.Contains(words, word) {
		return word
	}
	n.Errorf("%s cannot be %q%s", n.Key, text, diag.SuggestOrList(text, words))
	return fallback
}

// Bool is false if the value is absent.
func (n Node) Bool() bool {
	text, ok := n.Text()
	i := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(text))
	if ok && i < 0 {
		n.Errorf("%s takes true or false, not %q", n.Key, text)
	}
	return i%2 == 1
}

// Float returns a decimal or hexadecimal number, or else the fallback.
func (n Node) Float(fallback float64) float64 {
	text, ok := n.Text()
	if !ok {
		return fallback
	}
	digits := strings.ToLower(strings.TrimSpace(text))
	if strings.HasPrefix(strings.TrimLeft(digits, "+-"), "0x") {
		digits += "p0"
	}
	number, err := strconv.ParseFloat(digits, 64)
	switch {
	case err == nil && math.Abs(number) <= math.MaxFloat64:
		return number
	case strings.Contains(text, ","):
		n.Errorf("%s takes a number, not %q; write decimals with a point, and no thousands separator", n.Key, text)
	default:
		n.Errorf("%s takes a number, not %q", n.Key, text)
	}
	return fallback
}

// Int returns a whole number within limits, or else the fallback.
func (n Node) Int(fallback, low, high int) int {
	number := n.Float(math.NaN())
	if math.IsNaN(number) {
		return fallback
	}
	if number != math.Trunc(number) || number < float64(low) || number > float64(high) {
		n.Errorf("%s takes a whole number from %d to %d, not %s", n.Key, low, high, n.String())
		return fallback
	}
	return int(number)
}

var quantity = regexp.MustCompile(`^([0-9]*\.?[0-9]+)[ \x{a0}]*([^\d ]*)$`)

// scaled reads a number with one of the units. It returns NaN if there is none.
func (n Node) scaled(units map[string]float64, example, listed string) float64 {
	text, ok := n.Text()
	if !ok {
		return math.NaN()
	}
	m := quantity.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	switch {
	case m != nil && units[m[2]] != 0:
		number, _ := strconv.ParseFloat(m[1], 64) // the pattern has seen to it
		return math.Round(number * units[m[2]])
	case m != nil && m[2] == "":
		n.Errorf("%s needs a unit, as in %s%s", n.Key, m[1], strings.TrimLeft(example, "0123456789"))
	case strings.Contains(text, ","):
		n.Errorf("%s cannot be %q; write decimals with a point", n.Key, text)
	default:
		n.Errorf("%s takes a number with a unit, such as %s, not %q; the units are %s", n.Key, example, text, listed)
	}
	return math.NaN()
}

var timeUnits = map[string]float64{"us": 1e3, "µs": 1e3, "μs": 1e3, "ms": 1e6, "s": 1e9, "sec": 1e9, "m": 60e9, "min": 60e9, "h": 3600e9, "d": 86400e9}

// Duration returns a time within limits, or else the fallback.
func (n Node) Duration(fallback, low, high time.Duration) time.Duration {
	d := n.scaled(timeUnits, "10ms", "us, ms, s, min, h and d")
	if math.IsNaN(d) {
		return fallback
	}
	if d < float64(low) || d > float64(high) {
		n.Errorf("%s takes a time from %v to %v, not %s", n.Key, low, high, n.String())
		return fallback
	}
	return time.Duration(d)
}

var ageUnits = map[string]float64{"s": 1e9, "sec": 1e9, "m": 60e9, "min": 60e9, "h": 3600e9, "d": 86400e9}

// Age is Duration for times that may be days.
func (n Node) Age(fallback, low, high time.Duration) time.Duration {
	d := n.scaled(ageUnits, "90d", "s, min, h and d")
	if math.IsNaN(d) {
		return fallback
	}
	if d < float64(low) || d > float64(high) {
		n.Errorf("%s takes a time from %.0fmin to %.0fd, not %s", n.Key, low.Minutes(), high.Hours()/24, n.String())
		return fallback
	}
	return time.Duration(d)
}

var sizeUnits = map[string]float64{"kb": 1 << 10, "kib": 1 << 10, "mb": 1 << 20, "mib": 1 << 20, "gb": 1 << 30, "gib": 1 << 30}

// Size returns a number of bytes within limits that are given in MiB, or else the fallback.
func (n Node) Size(fallback, lowMiB, highMiB int64) int64 {
	size := n.scaled(sizeUnits, "16MiB", "KiB, MiB and GiB")
	if math.IsNaN(size) {
		return fallback
	}
	if size < float64(lowMiB<<20) || size > float64(highMiB<<20) {
		n.Errorf("%s takes a size from %dMiB to %dMiB, not %s", n.Key, lowMiB, highMiB, n.String())
		return fallback
	}
	return int64(size)
}

var (
	identifier = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]{0,63}$`)
	keywords   = strings.Fields("and break do else elseif end false for function goto if in local nil not or repeat return then true until while")
)

// IsName reports whether Lua can use a word as a name.
func IsName(word string) bool {
	return identifier.MatchString(word) && !slices.Contains(keywords, word)
}

// CheckName reports a key that Lua could not use as a name.
func (n Node) CheckName() bool {
	switch {
	case !identifier.MatchString(n.Key):
		n.Errorf("%q cannot be a name in Lua; use up to 64 of a to z, digits and _, and begin with a letter", n.Key)
	case slices.Contains(keywords, n.Key):
		n.Errorf("%q is a word of Lua itself; choose another name", n.Key)
	default:
		return true
	}
	return false
}
