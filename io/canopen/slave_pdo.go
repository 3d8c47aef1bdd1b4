package canopen

import (
	"time"

	"takt/io/can"
)

type tpdoState struct {
	last  can.Frame
	age   time.Duration
	syncs uint64
	sent  bool
}

func (s *Slave) mapping(index uint16) (m mapping) {
	for sub := range uint8(s.Get(At(index+mappingOffset, 0))) {
		m = m.withEntry(s.Get(At(index+mappingOffset, sub+1)))
	}
	return m
}

// identifier is not ok for a PDO that is off or absent.
func (s *Slave) identifier(index uint16) (id uint32, ok bool) {
	cobID := s.Get(At(index, subCOBID))
	return uint32(cobID % idCount), cobID&pdoDisabled == 0 && cobID%idCount != 0
}

// checkPDOChange holds a master to the standard's order of steps, as strict devices do.
func (s *Slave) checkPDOChange(a Address, bits uint64) error {
	index, isMapping := a.Index&^mappingOffset, a.Index&mappingOffset != 0
	if index&^0xFF != rpdoIndex && index&^0xFF != tpdoIndex {
		return nil
	}
	_, enabled := s.identifier(index)
	switch {
	case !isMapping && enabled && a.Sub == subInhibit:
		return AbortValue
	case !isMapping:
	case enabled || a.Sub > 0 && s.Get(At(a.Index, 0)) != 0:
		return AbortUnsupported
	case a.Sub == 0:
		return s.checkMappingCount(a.Index, bits)
	default:
		e := mapping{}.withEntry(bits)[0]
		if o := s.objects[e.Address]; o == nil || !o.Mappable || e.bits != o.Type.Number().Bits {
			return AbortNotMappable
		}
	}
	return nil
}

func (s *Slave) checkMappingCount(index uint16, count uint64) error {
	var m mapping
	for sub := range uint8(count) {
		if m = m.withEntry(s.Get(At(index, sub+1))); s.objects[At(index, sub+1)] == nil || m.bits() > pdoBits {
			return AbortPDOLength
		}
	}
	return nil
}

// compose returns a TPDO as it is now, and its period.
func (s *Slave) compose(number int) (f can.Frame, period time.Duration, ok bool) {
	index := tpdoIndex + uint16(number)
	id, enabled := s.identifier(index)
	if s.TPDO != nil && enabled {
		if data, period, own := s.TPDO(number); own {
			return can.New(id, data...), period, len(data) > 0
		}
	}
	m := s.mapping(index)
	var payload uint64
	for _, e := range m {
		payload |= e.place(s.Get(e.Address))
	}
	return can.New(id, bytesOf(payload, min(m.size(), 8))...), s.duration(At(index, subTimer)), enabled && len(m) > 0
}

func (s *Slave) sendOnEvents(dt time.Duration) {
	for number := range s.tpdos {
		state, index := &s.tpdos[number], tpdoIndex+uint16(number)
		if state.age += dt; s.Get(At(index, subType)) < typeEvent {
			continue
		}
		f, period, ok := s.compose(number)
		inhibit := time.Duration(s.Get(At(index, subInhibit))) * 100 * time.Microsecond
		if ok && (!state.sent || period > 0 && state.age >= period || f != state.last && state.age >= inhibit && !s.TimerOnly) {
			*state = tpdoState{last: f, sent: true}
			s.emit(f)
		}
	}
}

func (s *Slave) hearProcessData(f can.Frame) {
	if f.ID != idSync && !f.IsRemote {
		s.hearRPDO(f)
		return
	}
	if !f.IsRemote {
		s.takeHeld()
	}
	for number := range maxPDOs {
		s.answer(number, f)
	}
}

// hearRPDO holds a synchronous RPDO until the next SYNC. A later one takes its place.
func (s *Slave) hearRPDO(f can.Frame) {
	for number := range s.held {
		index := rpdoIndex + uint16(number)
		switch id, ok := s.identifier(index); {
		case !ok || id != f.ID:
		case int(f.Length) < s.mapping(index).size():
			s.Emergency(0x8210, communicationError)
		case s.objects[At(index, subType)] != nil && s.Get(At(index, subType)) <= maxSyncs:
			s.held[number] = new(f)
		default:
			s.takeRPDO(index, f)
		}
	}
}

func (s *Slave) takeHeld() {
	for number, f := range s.held {
		index := rpdoIndex + uint16(number)
		if _, enabled := s.identifier(index); enabled && f != nil {
			s.takeRPDO(index, *f)
		}
		s.held[number] = nil
	}
}

// answer sends a TPDO if a SYNC or a remote request calls for it.
func (s *Slave) answer(number int, trigger can.Frame) {
	state, kind := &s.tpdos[number], s.Get(At(tpdoIndex+uint16(number), subType))
	f, _, ok := s.compose(number)
	due := trigger.IsRemote && trigger.ID == f.ID
	if !trigger.IsRemote && kind <= maxSyncs {
		state.syncs++
		due = state.syncs >= kind && (kind > 0 || f != state.last)
	}
	if ok && due {
		*state = tpdoState{last: f, sent: true}
		s.emit(f)
	}
}

func (s *Slave) takeRPDO(index uint16, f can.Frame) {
	for _, e := range s.mapping(index) {
		if o := s.objects[e.Address]; o != nil {
			_ = s.accept(o, e.extract(bitsOf(f.Data[:]))) // a PDO cannot be refused
		}
	}
}
