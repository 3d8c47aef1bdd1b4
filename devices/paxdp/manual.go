package paxdp

import (
	"strings"

	"takt/io/driver"
	"takt/scan"
)

// manualOutputs remembers the outputs that are wanted by hand. The meter ignores a write to one
// that it drives itself, and keeps its last state when it is made manual, so the value has to be
// sent again then.
type manualOutputs map[*row]int

// outputOf returns the output that a manual flag hands over.
func outputOf(manual *row) *row { return byName[strings.TrimSuffix(manual.Name, "manual")+"output"] }

func manualOf(output *row) *row { return byName[strings.TrimSuffix(output.Name, "output")+"manual"] }

func isHandOutput(r *row) bool { return strings.HasSuffix(r.Name, ".output") }

// note takes the wanted values of all outputs, so that each register goes out as one cycle had it.
func (m manualOutputs) note(rows []*row, o *driver.Order) {
	for point, r := range rows {
		wanted := o.Wanted(point)
		if r.Kind != scan.OutputTag || !wanted.IsSet() {
			continue
		}
		if raw, err := r.encode(wanted, nil); err == nil && isHandOutput(r) {
			m[r] = raw
		}
		if r.register == rows[o.Point].register {
			o.Carry(point)
		}
	}
}

// handOver sends the outputs that a write of the manual flags has just taken from the meter.
func (m manualOutputs) handOver(rows []*row, o *driver.Order, send func(output *row) error) error {
	sent := map[int]bool{} // by register
	for point, r := range rows {
		if r.register != regManual || !o.Wanted(point).Bool() || point != o.Point && !o.Owes(point) {
			continue
		}
		output := outputOf(r)
		if _, wanted := m[output]; wanted && !sent[output.register] {
			sent[output.register] = true
			if err := send(output); err != nil {
				return err
			}
		}
	}
	return nil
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
