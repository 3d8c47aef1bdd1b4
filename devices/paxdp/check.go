package paxdp

import (
	"fmt"
	"slices"
	"strings"

	"takt/devices/model"
	"takt/io/serial"
)

func check(r *model.Review) {
	checkFormat(r)
	checkLists(r)
	for n := 1; n <= setpoints; n++ {
		checkAction(r, n)
	}
}

func checkFormat(r *model.Review) {
	if r.Protocol.Medium == model.Serial && r.Format == (serial.Format{DataBits: 7, Parity: 'N', StopBits: 1}) {
		r.Warnf(r.FormatAt, "a PAXDP has no format 7N1: with 7 data bits and no parity it uses two stop bits; write format: 7N2")
	}
}

// checkLists warns because the meter shows only the levels of the list in use, and not which list that is.
func checkLists(r *model.Review) {
	var levels []string
	for n := 1; n <= setpoints; n++ {
		if kept := r.KeptAs(fmt.Sprintf("setpoint%d.level", n)); len(kept) > 0 {
			levels = append(levels, fmt.Sprintf("%s (%s:%d)", kept[0].Setting, kept[0].At.File, kept[0].At.Line))
		}
	}
	for _, k := range r.Kept {
		if k.Value.Text() == "switch_list" && levels != nil {
			r.Warnf(k.At, "%s.%s is switch_list, and Takt keeps %s, so after a switch it overwrites the other list too; "+
				"enter the levels at the keypad only, or leave out switch_list and choose the levels in a program",
				r.Name, k.Setting, strings.Join(levels, ", "))
		}
	}
}

func checkAction(r *model.Review, n int) {
	name := fmt.Sprintf("setpoint%d", n)
	sources := r.KeptAs(name + ".source")
	for _, k := range r.KeptAs(name + ".action") {
		action := k.Value.Text()
		onTotal := strings.HasPrefix(action, "total_")
		suits := func(source model.Kept) bool {
			return !source.Value.IsSet() || (source.Value.Text() == "total") == onTotal
		}
		switch {
		case n%2 == 1 && (strings.HasPrefix(action, "deviation_") || strings.HasSuffix(action, "_band")):
			r.Warnf(k.At, "%s.%s cannot be %s: only setpoints 2 and 4 have deviation and band actions; "+
				"give it to setpoint%d, which works around the level of %s", r.Name, k.Setting, action, n+1, name)
		case action == "" || action == "off" || len(sources) == 0 || slices.ContainsFunc(sources, suits):
		case onTotal:
			r.Warnf(k.At, "%s.%s cannot be %s while its source is %v; make the source total, or choose another action",
				r.Name, k.Setting, action, sources[0].Value)
		default:
			r.Warnf(k.At, "%s.%s cannot be %s while its source is total; choose total_low or total_high", r.Name, k.Setting, action)
		}
	}
}

// firstBytesOfRLC allows for both forms of reply. A full one begins with the address in two
// digits, or with a space; an abbreviated one with a space, or with * if it is out of range.
func firstBytesOfRLC(address int) model.FirstBytes {
	if address == 0 { // a request then begins with its command, and only a flush with N
		return model.FirstBytes{Requests: "NTVR", Replies: " *"}
	}
	return model.FirstBytes{Requests: "N", Replies: fmt.Sprint(" *", address/10)}
}
