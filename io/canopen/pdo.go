package canopen

import (
	"slices"
	"time"
)

// The indices of the first PDO's parameters, and their sub-indices.
const (
	rpdoIndex     = 0x1400
	tpdoIndex     = 0x1800
	mappingOffset = 0x200

	subCOBID   = 1
	subType    = 2
	subInhibit = 3 // in 100 µs
	subTimer   = 5 // in ms

	pdoDisabled = 1 << 31
	pdoNoRTR    = 1 << 30
	pdoExtended = 1 << 29
	pdoBits     = 64

	// The transmission types. 1 to maxSyncs sends after so many SYNCs.
	maxSyncs     = 240
	typeRTR      = 253
	typeEvent    = 254 // on the maker's events, and the timer
	typeProfiled = 255 // on the profile's events, and the timer
)

// A Mode says what makes a node send its PDOs.
type Mode uint8

// The modes.
const (
	Event Mode = iota // a change and a timer; for a node without a timer, SYNC
	Sync
	RTR
	NoPDO // everything goes by SDO
)

// Modes names them as a project does.
var Modes = []string{Event: "event", Sync: "sync", RTR: "rtr", NoPDO: "off"}

// A PDO describes one of a node's PDOs. The first four of each direction are used.
type PDO struct {
	Slots    int       // objects that it can be given; 0 if its mapping cannot be changed
	Fixed    []Address // what it carries, if the node cannot be asked
	OwnTimer bool      // Profile.Setup sets its rate, and it has no event timer
}

// A mapped is an object's place in a PDO.
type mapped struct {
	Address
	offset, bits int
}

func mappingEntry(a Address, bits int) uint64 {
	return uint64(a.Index)<<16 | uint64(a.Sub)<<8 | uint64(bits)
}

// A mapping is the content of a PDO.
type mapping []mapped

func (m mapping) with(a Address, bits int) mapping { return append(m, mapped{a, m.bits(), bits}) }

func (m mapping) withEntry(entry uint64) mapping {
	return m.with(At(uint16(entry>>16), uint8(entry>>8)), int(uint8(entry)))
}

func (m mapping) bits() int {
	if len(m) == 0 {
		return 0
	}
	return m[len(m)-1].offset + m[len(m)-1].bits
}

func (m mapping) size() int { return (m.bits() + 7) / 8 }

func (m mapping) has(a Address) bool {
	return slices.ContainsFunc(m, func(e mapped) bool { return e.Address == a })
}

func (e mapped) extract(payload uint64) uint64 { return payload >> e.offset & (1<<e.bits - 1) }
func (e mapped) place(bits uint64) uint64      { return bits & (1<<e.bits - 1) << e.offset }

// A channel is a PDO that is set up.
type channel struct {
	id uint32
	mapping
}

// pdoSetup is the state of setting up one PDO, which stops at the first failure that is no refusal.
type pdoSetup struct {
	*Node
	index uint16 // of its communication parameters
	err   error
}

func (s *pdoSetup) read(index uint16, sub uint8, t Type) (bits uint64, ok bool) {
	if s.err == nil {
		ok, s.err = s.insist(func() (err error) {
			bits, err = s.Read(At(index, sub), t)
			return err
		})
	}
	return bits, ok
}

func (s *pdoSetup) write(index uint16, sub uint8, t Type, bits uint64) (ok bool) {
	if s.err == nil {
		ok, s.err = s.offer(At(index, sub), t, bits)
	}
	return ok
}

// setUp gives a PDO as many of the wanted objects as it takes, and returns what it then carries,
// as the node itself says. If that is nothing of use, the PDO is left on or off as it was.
// The node must be pre-operational.
func (n *Node) setUp(index uint16, spec PDO, wanted []*object, known map[Address]*object, trigger func(*pdoSetup) bool) (channel, error) {
	s := &pdoSetup{Node: n, index: index}
	cobID, ok := s.read(index, subCOBID, Uint32)
	if !ok || cobID&pdoExtended != 0 {
		return channel{}, s.err
	}
	c := channel{id: uint32(cobID % idCount)}
	if c.id <= idEmergency+MaxNode || c.id >= idSDOReply { // never set, or in another service's range
		c.id = map[uint16]uint32{tpdoIndex: idTPDO, rpdoIndex: idRPDO}[index&^0xFF] + 0x100*uint32(index&0xFF) + n.id
	}
	turnedOff := s.write(index, subCOBID, Uint32, cobID|pdoDisabled)
	s.remap(spec.Slots, wanted)
	for _, a := range spec.Fixed {
		c.mapping = c.with(a, known[a].bits)
	}
	if spec.Fixed == nil {
		c.mapping = s.readMapping()
	}
	useful := c.bits() <= pdoBits && slices.ContainsFunc(wanted, func(o *object) bool { return c.has(o.Address) })
	if !useful || !trigger(s) {
		s.write(index, subCOBID, Uint32, cobID)
		return channel{}, s.err
	}
	enabled := cobID&pdoNoRTR | uint64(c.id)
	if !s.write(index, subCOBID, Uint32, enabled) && (turnedOff || cobID != enabled) {
		return channel{}, s.err
	}
	return c, s.err
}

// turnOff disables a PDO, if the node has it and lets it be.
func (n *Node) turnOff(index uint16) error {
	s := &pdoSetup{Node: n, index: index}
	if cobID, ok := s.read(index, subCOBID, Uint32); ok && cobID&pdoDisabled == 0 {
		s.write(index, subCOBID, Uint32, cobID|pdoDisabled)
	}
	return s.err
}

// remap passes over an object that the node will not map.
func (s *pdoSetup) remap(slots int, wanted []*object) {
	index := s.index + mappingOffset
	before, _ := s.read(index, 0, Uint8)
	if slots == 0 || !s.write(index, 0, Uint8, 0) {
		return
	}
	var m mapping
	for _, o := range wanted {
		if o.Mappable && len(m) < slots && m.bits()+o.bits <= pdoBits && s.write(index, uint8(len(m)+1), Uint32, mappingEntry(o.Address, o.bits)) {
			m = m.with(o.Address, o.bits)
		}
	}
	if len(m) == 0 || !s.write(index, 0, Uint8, uint64(len(m))) {
		s.write(index, 0, Uint8, before)
	}
}

func (s *pdoSetup) readMapping() (m mapping) {
	count, _ := s.read(s.index+mappingOffset, 0, Uint8)
	for sub := range uint8(min(count, pdoBits)) {
		entry, ok := s.read(s.index+mappingOffset, sub+1, Uint32)
		if !ok {
			return nil
		}
		m = m.withEntry(entry)
	}
	return m
}

// setType reports whether the PDO has one of the types, once it has been asked to.
func (s *pdoSetup) setType(types ...uint64) bool {
	present, ok := s.read(s.index, subType, Uint8)
	return ok && slices.Contains(types, present) || slices.ContainsFunc(types, func(t uint64) bool { return s.write(s.index, subType, Uint8, t) })
}

// setReception makes an RPDO take effect at the next SYNC, or at once. It settles for the other
// if the node has only that, and reports which it is.
func (s *pdoSetup) setReception(wantSync bool) (sync, ok bool) {
	setSync := func() bool {
		present, ok := s.read(s.index, subType, Uint8)
		return ok && present <= maxSyncs || s.setType(1, 0)
	}
	switch {
	case wantSync && setSync():
		return true, true
	case s.setType(typeProfiled, typeEvent):
		return false, true
	}
	return true, !wantSync && setSync()
}

// setTrigger makes a TPDO come every period. It returns the mode that the node has accepted, or NoPDO.
func (s *pdoSetup) setTrigger(mode Mode, period time.Duration, ownTimer bool) Mode {
	if mode == Event && s.setType(typeEvent, typeProfiled) && (ownTimer || s.write(s.index, subTimer, Uint16, milliseconds(period))) {
		// A value that changes all the time must not fill the bus.
		s.write(s.index, subInhibit, Uint16, uint64(min(period/2/(100*time.Microsecond), 0xFFFF)))
		return Event
	}
	if mode == RTR && s.setType(typeRTR) {
		return RTR
	}
	if mode != RTR && s.setType(uint64(min(max(period/s.net.Cycle, 1), maxSyncs))) {
		return Sync
	}
	return NoPDO
}
