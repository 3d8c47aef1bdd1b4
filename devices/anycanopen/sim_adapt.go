package anycanopen

import (
	"reflect"

	"takt/devices/model"
)

// Anticipate implements model.Adaptable. The node has all objects of its file already.
func (s *simulator) Anticipate(next model.Simulator) bool {
	return reflect.DeepEqual(s.file, next.(*simulator).file)
}

// Adopt implements model.Adaptable.
func (s *simulator) Adopt(next model.Simulator) {
	other, before := next.(*simulator), map[string]int{}
	for i := range s.rows {
		before[s.rows[i].Name] = i
	}
	for i, r := range other.rows {
		if was, existed := before[r.Name]; existed && s.rows[was].Origin == r.Origin && s.rows[was].Kind == r.Kind && s.rows[was].Type == r.Type {
			other.sensed[i], other.calls[i] = s.sensed[was], s.calls[was]
		}
	}
	s.rows, s.sensed, s.calls = other.rows, other.sensed, other.calls
}
