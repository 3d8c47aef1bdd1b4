package mp55

import (
	"math"
	"math/bits"

	"takt/devices/model/opt"
	"takt/io/canopen"
	"takt/scan"
)

type (
	row    = canopen.Row
	option = opt.Option
)

func newRow(name string, kind scan.Kind, o canopen.Object, help string, options ...option) row {
	r := canopen.NewRow(name, kind, o, help)
	r.Volatile = kind == scan.SettingTag // only saving reaches the EEPROM
	return opt.Apply(r, options)
}

func input(name string, o canopen.Object, help string, options ...option) row {
	return newRow(name, scan.InputTag, o, help, options...)
}

func setting(name string, o canopen.Object, help string, options ...option) row {
	return newRow(name, scan.SettingTag, o, help, options...)
}

func command(name string, o canopen.Object, sends uint64, help string, options ...option) row {
	return newRow(name, scan.CommandTag, o, help, append(options, opt.Sends(sends))...)
}

func inUnits(r *row) { r.Quantity = "value" }

// learned marks what zero() and tare() change, and what the amplifier may store at once.
func learned(r *row) { r.Unkept, r.Volatile = true, false }

// storedBy names the setting that decides whether a command writes the EEPROM.
func storedBy(storage canopen.Object) option {
	return func(r *row) {
		r.WearsIf = func(at canopen.Lookup) bool { return at(storage.Address) == storePermanent }
	}
}

func inSeconds(r *row) {
	r.Scaled(0.001, 0)
	r.Unit = "s"
}

func flag(mask uint64) option { return func(r *row) { r.Bit(bits.TrailingZeros64(mask)) } }

// either makes a bool that has codes of its own.
func either(off, on uint64) option {
	return func(r *row) { r.Type, r.Min, r.Max, r.Codes = scan.Bool, 0, 0, []uint64{off, on} }
}

// A word is a choice of an enum.
type word struct {
	text string
	code uint64
}

func words(list []word) option {
	return func(r *row) {
		r.Type, r.Min, r.Max = scan.Enum, 0, 0
		for _, w := range list {
			r.Choices, r.Codes = append(r.Choices, w.text), append(r.Codes, w.code)
		}
	}
}

// badOn makes the tag bad while an object has any of some bits set, and while it is the mark of an
// overflow itself. It goes after the options that shape the value.
func badOn(o canopen.Object, faults uint64) option {
	return opt.GoodIf(o, func(v scan.Value, bits uint64) bool { return bits&faults == 0 && math.Abs(v.Float()) < overflowMark })
}
