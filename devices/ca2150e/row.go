package ca2150e

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"takt/io/driver"
	"takt/scan"
)

// A row is one tag, and how the meter stores it.
type row struct {
	driver.Point
	span
	coil uint16 // of a command

	// get returns noValue if the bytes hold none that makes sense.
	get func(*memory) scan.Value
	// put rounds to what the meter can hold. The value is of the tag's type, and within its range.
	put func(*memory, scan.Value) error
}

var noValue scan.Value

// A scaling gives the decimals of a number, which may follow from other settings.
type scaling func(*memory) (decimals int, ok bool)

func displayDecimals(m *memory) (int, bool) { return int(m[atDecimals]), m[atDecimals] <= maxDecimals }

func tenths(*memory) (int, bool) { return 1, true }

func (s scaling) value(m *memory, counts int) scan.Value {
	if decimals, ok := s(m); ok && max(counts, -counts) <= maxCounts {
		return scan.Number(float64(counts) / math.Pow10(decimals))
	}
	return noValue
}

func (s scaling) counts(m *memory, v scan.Value) (int, error) {
	decimals, ok := s(m)
	if !ok {
		return 0, errors.New("the meter reports no valid decimal point for it")
	}
	counts := math.Round(v.Float() * math.Pow10(decimals))
	if math.Abs(counts) > maxCounts {
		return 0, fmt.Errorf("%v is beyond ±%v, the most that the meter holds with %d decimals", v, s.value(m, maxCounts), decimals)
	}
	return int(counts), nil
}

// newRow takes the tag's kind from its place: all before the measured values is a setting.
func newRow(typ scan.Type, name string, s span, help string) *row {
	r := &row{span: s}
	r.Tag = scan.Tag{Name: name, Kind: scan.SettingTag, Type: typ, Help: help, Origin: fmt.Sprint("byte ", s.at)}
	if s.size > 1 {
		r.Origin = fmt.Sprintf("bytes %d to %d", s.at, s.end()-1)
	}
	if s.at >= atValue {
		r.Kind = scan.InputTag
	}
	return r
}

func (r *row) with(change func(*row)) *row {
	change(r)
	return r
}

// listed is a byte that counts through the given values.
func listed(typ scan.Type, name string, at int, values []scan.Value, help string) *row {
	r := newRow(typ, name, span{at, 1}, help)
	r.get = func(m *memory) scan.Value {
		if int(m[at]) >= len(values) {
			return noValue
		}
		return values[m[at]]
	}
	r.put = func(m *memory, v scan.Value) error {
		i := slices.Index(values, v)
		if i < 0 {
			return fmt.Errorf("%v is not one of %v", v, values)
		}
		m[at] = byte(i)
		return nil
	}
	return r
}

func toggle(name string, at int, help string) *row {
	return listed(scan.Bool, name, at, []scan.Value{scan.BoolValue(false), scan.BoolValue(true)}, help)
}

func choice(name string, at int, words, help string) *row {
	var values []scan.Value
	for word := range strings.FieldsSeq(words) {
		values = append(values, scan.TextValue(word))
	}
	return listed(scan.Enum, name, at, values, help).with(func(r *row) { r.Choices = strings.Fields(words) })
}

func oneOf[N int | float64](name string, at int, numbers []N, unit, help string) *row {
	typ, values, texts := scan.Int, []scan.Value(nil), []string(nil)
	for _, n := range numbers {
		values, texts = append(values, scan.Number(float64(n))), append(texts, fmt.Sprint(n))
		if n != N(int(n)) {
			typ = scan.Real
		}
	}
	r := listed(typ, name, at, values, help+": "+strings.Join(texts, ", "))
	r.Min, r.Max, r.Unit = float64(numbers[0]), float64(numbers[len(numbers)-1]), unit
	return r
}

// between is a byte that holds a number as it is.
func between(name string, at int, low, high byte, help string) *row {
	r := newRow(scan.Int, name, span{at, 1}, help)
	r.Min, r.Max = float64(low), float64(high)
	r.get = func(m *memory) scan.Value {
		if m[at] < low || m[at] > high {
			return noValue
		}
		return scan.Number(float64(m[at]))
	}
	r.put = func(m *memory, v scan.Value) error {
		m[at] = byte(v.Float())
		return nil
	}
	return r
}

func bit(name string, at, n int, help string) *row {
	r := newRow(scan.Bool, name, span{at, 1}, help)
	r.Origin += fmt.Sprint(" bit ", n)
	r.get = func(m *memory) scan.Value { return scan.BoolValue(m[at]>>n&1 == 1) }
	r.put = func(m *memory, v scan.Value) error {
		m[at] = m[at]&^(1<<n) | byte(v.Float())<<n
		return nil
	}
	return r
}

// whole is unsigned digits, which count in the given step.
func whole(name string, s span, step float64, unit, help string) *row {
	r := newRow(scan.Int, name, s, help)
	r.Max, r.Unit = (math.Pow10(s.size)-1)*step, unit
	r.get = func(m *memory) scan.Value {
		if n, ok := m.digits(s); ok {
			return scan.Number(float64(n) * step)
		}
		return noValue
	}
	r.put = func(m *memory, v scan.Value) error {
		m.setDigits(s, int(math.Round(v.Float()/step)))
		return nil
	}
	return r
}

// number is five signed digits. Its stated range is that for no decimals.
func number(name string, at int, decimals scaling, quantity, help string) *row {
	r := newRow(scan.Real, name, span{at, countsSize}, help)
	r.Min, r.Max, r.Quantity = -maxCounts, maxCounts, quantity
	r.get = func(m *memory) scan.Value {
		if counts, ok := m.counts(at); ok {
			return decimals.value(m, counts)
		}
		return noValue
	}
	r.put = func(m *memory, v scan.Value) error {
		counts, err := decimals.counts(m, v)
		if err == nil {
			m.setCounts(at, counts)
		}
		return err
	}
	return r
}

// level is a setting in the display's units.
func level(name string, at int, help string) *row {
	return number(name, at, displayDecimals, "value", help)
}

// measured is an input in the display's units.
func measured(name string, at int, help string) *row {
	r := newRow(scan.Real, name, span{at, 2}, help)
	r.Quantity = "value"
	r.get = func(m *memory) scan.Value { return scaling(displayDecimals).value(m, m.integer(at)) }
	return r
}

func reset(name string, coil uint16, help string) *row {
	r := &row{coil: coil}
	r.Tag = scan.Tag{Name: name, Kind: scan.CommandTag, Help: help, Origin: fmt.Sprint("coil ", coil)}
	return r
}

// badWhen takes the row's value away for as long as the condition holds.
func (r *row) badWhen(condition func(*memory) bool) *row {
	get := r.get
	r.get = func(m *memory) scan.Value {
		if condition(m) {
			return noValue
		}
		return get(m)
	}
	return r
}

// onlyIn is for a row whose bytes are another's, unless the mode is the given one.
// It is then 0, and takes nothing else.
func (r *row) onlyIn(mode *row, word string) *row {
	get, put := r.get, r.put
	r.get = func(m *memory) scan.Value {
		switch mode.get(m) {
		case scan.TextValue(word):
			return get(m)
		case noValue:
			return noValue
		}
		return scan.Number(0)
	}
	r.put = func(m *memory, v scan.Value) error {
		switch {
		case mode.get(m) == scan.TextValue(word):
			return put(m, v)
		case v.Float() != 0:
			return fmt.Errorf("a setpoint has a hysteresis or a delay, not both; set %s to %s first", mode.Name, word)
		}
		return nil
	}
	return r
}
