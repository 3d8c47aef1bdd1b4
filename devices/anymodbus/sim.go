package anymodbus

import (
	"cmp"
	"time"

	"takt/devices/model"
	"takt/io/modbus"
	"takt/scan"
)

// A simulator has just the addresses that the project's tags use, and refuses all others.
type simulator struct {
	*spec
	cells    map[address]uint16
	calls    map[int]float64 // by point
	listener modbus.Listener
}

func newSimulator(s *spec) *simulator {
	sim := &simulator{spec: s, cells: map[address]uint16{}, calls: map[int]float64{}}
	for _, t := range s.tags {
		for at := t.field.Start; at < t.field.End()+s.bridge; at++ {
			sim.cells[address{t.field.Table, at}] = 0
		}
	}
	return sim
}

func (s *simulator) load(f *Field) []uint16 {
	words := make([]uint16, f.Count)
	for i := range words {
		words[i] = s.cells[address{f.Table, f.Start + i}]
	}
	return words
}

func (s *simulator) store(t *tag, v scan.Value) {
	if t.HasRange() {
		v = scan.Number(min(max(v.Float(), t.Min), t.Max)) // as a sensor saturates
	}
	words := s.load(&t.field)
	_ = t.field.Encode(v, words) // a text that is too long leaves the old one
	for i, w := range words {
		s.cells[address{t.field.Table, t.field.Start + i}] = w
	}
}

func (s *simulator) Pins() []model.Pin {
	var pins []model.Pin
	for point := range s.tags {
		t := &s.tags[point]
		pin := model.Pin{Name: t.Name, Unit: t.Unit, Get: func() scan.Value { return cmp.Or(t.field.Decode(s.load(&t.field)), t.Zero()) }}
		switch t.Kind {
		case scan.InputTag:
			pin.Set = func(v scan.Value) { s.store(t, v) }
		case scan.CommandTag:
			pin.Get = func() scan.Value { return scan.Number(s.calls[point]) }
		}
		pins = append(pins, pin)
	}
	return pins
}

func (s *simulator) Advance(time.Duration) {}

// Restart drops the outputs, and keeps the settings.
func (s *simulator) Restart() {
	for i := range s.tags {
		if t := &s.tags[i]; t.Kind == scan.OutputTag && t.field.Inverted {
			s.store(t, scan.BoolValue(true)) // 0 on the wire
		} else if t.Kind == scan.OutputTag {
			s.store(t, t.Zero())
		}
	}
}

// Hear implements serial.Responder.
func (s *simulator) Hear(data []byte) ([]byte, time.Duration) {
	return s.listener.Hear(data, s.Framing(), byte(s.Address), s), modbus.ReplyDelay(s.Framing(), s.Line)
}

// Handle implements modbus.Slave.
func (s *simulator) Handle(r *modbus.Request) error {
	switch {
	case r.Function == modbus.FuncWriteRegister && s.onlyFC16:
		return modbus.IllegalFunction
	case len(r.Values) > s.most && !r.Table.HasBits():
		return modbus.IllegalValue
	}
	for i := range r.Values {
		if _, exists := s.cells[address{r.Table, int(r.Address) + i}]; !exists {
			return modbus.IllegalAddress
		}
	}
	for i := range r.Values {
		if cell := (address{r.Table, int(r.Address) + i}); r.IsWrite() {
			s.cells[cell] = r.Values[i]
		} else {
			r.Values[i] = s.cells[cell]
		}
	}
	if r.IsWrite() {
		s.countCalls(r)
	}
	return nil
}

// countCalls also clears a command's bit, as a device does once it has acted.
func (s *simulator) countCalls(r *modbus.Request) {
	for point := range s.tags {
		t := &s.tags[point]
		f := &t.field
		if t.Kind != scan.CommandTag || f.Table != r.Table || f.Start != int(r.Address) || t.fixed.IsSet() && f.Decode(s.load(f)) != t.fixed {
			continue
		}
		if s.calls[point]++; f.Type == scan.Bool {
			s.store(t, scan.BoolValue(false))
		}
	}
}
