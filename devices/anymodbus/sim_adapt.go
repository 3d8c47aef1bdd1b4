package anymodbus

import "takt/devices/model"

// Anticipate implements model.Adaptable. It takes the requests of both versions until Adopt.
func (s *simulator) Anticipate(next model.Simulator) bool {
	other, both := next.(*simulator), *s.spec
	both.most, both.onlyFC16 = max(s.most, other.most), s.onlyFC16 && other.onlyFC16
	s.spec = &both
	for cell, value := range other.cells {
		if _, exists := s.cells[cell]; !exists {
			s.cells[cell] = value
		}
	}
	return true
}

// Adopt implements model.Adaptable. An address that no tag has any more keeps its value, as in a real device.
func (s *simulator) Adopt(next model.Simulator) {
	other, calls := next.(*simulator), map[string]float64{}
	for point, n := range s.calls {
		calls[s.tags[point].Name] = n
	}
	s.spec, s.calls = other.spec, other.calls
	for point, t := range s.tags {
		if n, called := calls[t.Name]; called {
			s.calls[point] = n
		}
	}
}
