package anycanopen

import (
	"cmp"

	"takt/devices/model"
	"takt/io/can"
	"takt/io/canopen"
	"takt/io/canopen/eds"
	"takt/scan"
)

// A simulator has the file's whole dictionary, and no behaviour but the standard's.
type simulator struct {
	*canopen.Slave
	file   *eds.File
	rows   []canopen.Row
	sensed []scan.Value // by row: what the plant has set, which outlives a reset
	calls  []float64    // by row
}

func newSimulator(node int, file *eds.File, rows []canopen.Row) *simulator {
	s := &simulator{Slave: canopen.NewSlave(node, file.Dictionary()), file: file, rows: rows, sensed: make([]scan.Value, len(rows)), calls: make([]float64, len(rows))}
	s.OnWrite = func(a canopen.Address, bits uint64) error {
		s.countCalls(a, bits)
		return nil
	}
	s.OnStore = func() { s.countCalls(canopen.AtStore, canopen.StoreWord) }
	s.OnReset = func() {
		for i, v := range s.sensed {
			if v.IsSet() {
				s.store(&s.rows[i], v)
			}
		}
	}
	s.Reset()
	return s
}

func (s *simulator) Pins() []model.Pin {
	var pins []model.Pin
	for i := range s.rows {
		r := &s.rows[i]
		pin := model.Pin{Name: r.Name, Unit: r.Unit, Help: r.Help, Get: func() scan.Value { return s.load(r) }}
		switch r.Kind {
		case scan.InputTag:
			pin.Set = func(v scan.Value) {
				s.sensed[i] = v
				s.store(r, v)
			}
		case scan.CommandTag:
			pin.Get = func() scan.Value { return scan.Number(s.calls[i]) }
		}
		pins = append(pins, pin)
	}
	return pins
}

func (s *simulator) load(r *canopen.Row) scan.Value {
	if r.Type == scan.Text {
		return scan.TextValue(s.GetText(r.Object.Address))
	}
	return cmp.Or(r.Plain(s.Get(r.Object.Address)), r.Zero())
}

func (s *simulator) store(r *canopen.Row, v scan.Value) {
	a := r.Object.Address
	if r.Type == scan.Text {
		s.SetText(a, v.Text())
		return
	}
	if r.HasRange() {
		v = scan.Number(min(max(v.Float(), r.Min), r.Max)) // as a sensor saturates
	}
	if r.Inverted {
		v = scan.BoolValue(!v.Bool())
	}
	bits, err := r.Number().Encode(v.Float())
	if r.Mask != 0 {
		bits = s.Get(a)&^r.Mask | bits*r.Mask
	}
	if err == nil { // a float that is too large leaves the old one
		s.Set(a, bits)
	}
}

// HearFrame also clears the commands' bits, as a device does once it has acted.
func (s *simulator) HearFrame(f can.Frame) {
	s.Slave.HearFrame(f)
	for i := range s.rows {
		if r := &s.rows[i]; r.Kind == scan.CommandTag && r.Mask != 0 && r.Sends == 1 {
			s.Set(r.Object.Address, s.Get(r.Object.Address)&^r.Mask)
		}
	}
}

func (s *simulator) countCalls(a canopen.Address, bits uint64) {
	for i := range s.rows {
		r := &s.rows[i]
		sends := bits == r.Sends
		if r.Mask != 0 {
			sends = bits&r.Mask == r.Sends*r.Mask
		}
		if r.Kind == scan.CommandTag && r.Object.Address == a && (r.Type != scan.Void || sends) {
			s.calls[i]++
		}
	}
}
