package paxdp

import (
	"strings"

	"takt/io/driver"
)

// manualOutputs remembers the outputs that are wanted by hand. The meter ignores a write to one
// that it drives itself, and keeps its last state when it is made manual, so the value has to be
// sent again then.
type manualOutputs map[*row]int

// outputOf returns the output that a manual flag hands over.
func outputOf(manual *row) *row { return byName[strings.TrimSuffix(manual.Name, "manual")+"output"] }

func manualOf(output *row) *row { return byName[strings.TrimSuffix(output.Name, "output")+"manual"] }

func isHandOutput(r *row) bool { return strings.HasSuffix(r.Name, ".output") }

// note takes the wanted values of all outputs, so that the relays go out as one cycle had them.
func (m manualOutputs) note(rows []*row, o *driver.Order) {
	for point, r := range rows {
		if wanted := o.Wanted(point); isHandOutput(r) && wanted.IsSet() {
			if raw, err := r.encode(wanted, nil); err == nil {
				m[r] = raw
			}
			if r.register == rows[o.Point].register {
				o.Carry(point)
			}
		}
	}
}

// shown returns what to report for an output: while the meter drives it, the value that waits.
func (m manualOutputs) shown(r *row, raw int, at registers) int {
	if wanted, ok := m[r]; ok && manualOf(r).raw(at) == 0 {
		return wanted
	}
	return raw
}

// relayBits returns the relay register with the wanted states in it.
func (m manualOutputs) relayBits(present uint16) uint16 {
	for r, on := range m {
		present = present&^r.mask | r.mask*uint16(on)
	}
	return present
}
