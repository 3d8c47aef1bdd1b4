package canopen

import (
	"maps"
	"time"

	"takt/io/can"
)

// A Slave is a simulated node: a dictionary, and the standard's services on it. A model's
// simulator embeds it, and adds the physics. It implements can.Responder.
type Slave struct {
	// Unsized makes it answer uploads with 42h, and with junk in the unused bytes.
	Unsized bool
	// BootTime is how long it is silent after a cut of its power.
	BootTime time.Duration
	// NoBootUp makes it start without saying so, as early devices do.
	NoBootUp bool
	// TimerOnly keeps it from sending a PDO because a value has changed.
	TimerOnly bool
	// HasLSS turns the layer setting services on.
	HasLSS bool
	// Bitrate is what LSS has stored, or 0.
	Bitrate int

	// OnWrite sees a master's write, by SDO or PDO, before it is stored. An Abort refuses it.
	OnWrite func(a Address, bits uint64) error
	// OnReset runs when the dictionary has been loaded after a reset, and may change NextID.
	OnReset func()
	// OnStore runs when the parameters have been saved, and may Keep more.
	OnStore func()
	// OnLSSStore runs when LSS has stored NextID and Bitrate.
	OnLSSStore func()
	// OnMasterLost runs when the master's heartbeat or guarding has stopped.
	OnMasterLost func()
	// TPDO, if set, can give a PDO's data and period in the place of its mapping and its timer.
	TPDO func(number int) (data []byte, period time.Duration, ok bool)
	// NextID is the number that it takes at its next reset.
	NextID int

	id      uint32
	state   State
	objects map[Address]*Object
	values  map[Address]value
	stored  map[Address]value // what outlives a reset
	out     []can.Frame

	booting  time.Duration
	timers   slaveTimers
	transfer *transfer
	tpdos    [maxPDOs]tpdoState
	held     [maxPDOs]*can.Frame // synchronous RPDOs that wait for the next SYNC
	lss      lssState
}

type value struct {
	bits uint64
	text string
}

type slaveTimers struct {
	heartbeat   time.Duration // since its own
	master      time.Duration // since the master's sign of life
	heardMaster bool
	toggle      byte
}

// NewSlave returns a node that is off. Set its hooks, and then Reset it.
// The defaults of the identifiers in 1014h, 14xxh and 18xxh are without the node's number.
func NewSlave(id int, objects []Object) *Slave {
	s := &Slave{NextID: id, objects: map[Address]*Object{}, stored: map[Address]value{}}
	for _, o := range objects {
		s.objects[o.Address] = &o
	}
	return s
}

// ID returns its present number.
func (s *Slave) ID() int { return int(s.id) }

// State returns its present state.
func (s *Slave) State() State { return s.state }

// Get returns an object's bits.
func (s *Slave) Get(a Address) uint64 { return s.values[a].bits }

// Set changes an object from within.
func (s *Slave) Set(a Address, bits uint64) {
	if o := s.objects[a]; o != nil {
		s.values[a] = value{bits: bits & (1<<o.Type.Number().Bits - 1)}
	}
}

// GetText returns a string.
func (s *Slave) GetText(a Address) string { return s.values[a].text }

// SetText changes a string from within.
func (s *Slave) SetText(a Address, text string) { s.values[a] = value{text: text} }

// Keep makes objects' present values outlive a reset, as when a device stores them by itself.
func (s *Slave) Keep(addresses ...Address) {
	for _, a := range addresses {
		s.stored[a] = s.values[a]
	}
}

// Restart is a cut of its power.
func (s *Slave) Restart() {
	s.Reset()
	if s.booting = s.BootTime; s.booting > 0 {
		s.out, s.state = nil, BootUp
	}
}

// Reset loads what is stored, and comes up pre-operational at once.
func (s *Slave) Reset() {
	s.values = map[Address]value{}
	s.load(0xFFFF)
	if s.OnReset != nil {
		s.OnReset()
	}
	s.resetCommunication()
}

func (s *Slave) load(lastIndex uint16) {
	for a, o := range s.objects {
		v, stored := s.stored[a]
		if !stored {
			v = value{o.Default, o.Text}
		}
		if !stored && a.FollowsNode() && v.bits%idCount != 0 {
			v.bits += uint64(s.NextID)
		}
		if a.Index <= lastIndex {
			s.values[a] = v
		}
	}
}

func (s *Slave) resetCommunication() {
	const lastCommunicationIndex = 0x1FFF
	s.load(lastCommunicationIndex)
	s.id, s.timers, s.transfer, s.lss, s.booting = uint32(s.NextID), slaveTimers{}, nil, lssState{}, 0
	s.boot()
}

func (s *Slave) boot() {
	if s.state = PreOperational; !s.NoBootUp {
		s.emit(can.New(idState+s.id, byte(BootUp)))
	}
}

// store carries out the commands to save and to restore.
func (s *Slave) store(a Address, word uint64) error {
	switch {
	case a.Index == atRestore.Index && word == RestoreWord:
		clear(s.stored)
	case a.Index == AtStore.Index && word == StoreWord:
		s.Store()
	default:
		return AbortNotStored
	}
	return nil
}

// Store saves all parameters.
func (s *Slave) Store() {
	s.stored = maps.Clone(s.values)
	// Identifiers follow the node's number, so they are not stored.
	maps.DeleteFunc(s.stored, func(a Address, _ value) bool { return s.objects[a].Access != ReadWrite || a.FollowsNode() })
	if s.OnStore != nil {
		s.OnStore()
	}
}

func (s *Slave) emit(f can.Frame) { s.out = append(s.out, f) }

// Outgoing implements can.Responder.
func (s *Slave) Outgoing() (out []can.Frame) {
	out, s.out = s.out, nil
	return out
}

// Emergency reports an error, or with code 0 its end.
func (s *Slave) Emergency(code uint16, register uint8) {
	if s.Set(atErrors, uint64(register)); s.state != Stopped && s.state != BootUp {
		s.emit(can.New(idEmergency+s.id, byte(code), byte(code>>8), register, 0, 0, 0, 0, 0))
	}
}

// HearFrame implements can.Responder.
func (s *Slave) HearFrame(f can.Frame) {
	switch {
	case s.state == BootUp || f.IsExtended:
	case f.ID == idNMT && f.Length == 2 && (f.Data[1] == 0 || uint32(f.Data[1]) == s.id):
		s.obey(Command(f.Data[0]))
	case f.ID == idLSSRequest && s.HasLSS:
		s.hearLSS(f)
	case f.ID == idState+s.id && f.IsRemote:
		s.emit(can.New(f.ID, byte(s.state)|s.timers.toggle))
		s.timers.toggle ^= guardToggle
		s.hearMaster()
	case f.ID == idState+uint32(s.Get(atConsumer)>>16&MaxNode) && !f.IsRemote:
		s.hearMaster()
	case f.ID == idSDORequest+s.id && f.Length >= 4 && s.state != Stopped:
		s.serveSDO(f)
	case s.state == Operational:
		s.hearProcessData(f)
	}
}

func (s *Slave) obey(c Command) {
	switch c {
	case Start:
		if s.state != Operational {
			s.state, s.tpdos, s.held = Operational, [maxPDOs]tpdoState{}, [maxPDOs]*can.Frame{}
		}
	case Stop:
		s.state = Stopped
	case EnterPreOperational:
		s.state = PreOperational
	case ResetNode:
		s.Reset()
	case ResetCommunication:
		s.resetCommunication()
	}
}

func (s *Slave) hearMaster() {
	if s.timers.master, s.timers.heardMaster = 0, true; s.Get(atErrors) == communicationError {
		s.Emergency(0, 0)
	}
}

const communicationError = 0x11 // as the error register shows it

func (s *Slave) duration(a Address) time.Duration {
	return time.Duration(s.Get(a)&0xFFFF) * time.Millisecond
}

// Advance lets time pass for the services. A simulator calls it after it has updated its objects.
func (s *Slave) Advance(dt time.Duration) {
	if s.state == BootUp {
		if s.booting -= dt; s.booting <= 0 {
			s.boot()
		}
		return
	}
	t := &s.timers
	if t.heartbeat += dt; s.duration(atHeartbeat) > 0 && t.heartbeat >= s.duration(atHeartbeat) {
		t.heartbeat = 0
		s.emit(can.New(idState+s.id, byte(s.state)))
	}
	limit := max(s.duration(atConsumer), s.duration(atGuardTime)*time.Duration(s.Get(atLifeFactor)))
	if t.master += dt; t.heardMaster && limit > 0 && t.master > limit {
		t.heardMaster, s.state = false, PreOperational
		if s.Emergency(0x8130, communicationError); s.OnMasterLost != nil {
			s.OnMasterLost()
		}
	}
	if s.state == Operational {
		s.sendOnEvents(dt)
	}
}
