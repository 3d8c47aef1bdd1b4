package chaos

import (
	"encoding/binary"
	"slices"
	"time"

	"takt/io/can"
)

// The identifiers of CANopen. From idTPDO on, a node adds its number.
const (
	idNMT        = 0x000
	idSync       = 0x080
	idTPDO       = 0x180
	idRPDO       = 0x200
	idSDOReply   = 0x580
	idSDORequest = 0x600
	idState      = 0x700
)

// The commands of SDO, in the top three bits of the first byte.
const (
	sdoCommand    = 0xE0
	sdoDownload   = 0x20
	sdoUpload     = 0x40
	sdoDownloaded = 0x60
	sdoAbort      = 0x80
)

// canDelay is the time that a node's frame takes.
const canDelay = 317 * time.Microsecond

// A node is the body of a device on CAN.
type node interface {
	body
	can.Responder
}

// isWrite tells the frames that carry outputs or settings.
func isWrite(f can.Frame) bool {
	isSDO := f.ID&^0x7F == idSDORequest
	return isSDO && f.Data[0]&sdoCommand == sdoDownload || f.ID >= idRPDO && f.ID < idSDOReply && !f.IsRemote
}

// carry takes a frame of the master to the nodes.
func (b *bus) carry(f can.Frame) {
	b.tell("master", "> %v", shownFrame(f))
	for _, d := range b.devices {
		srv := sdoServer{b, d}
		switch {
		case !d.isOn():
		case f.ID == idSDORequest+uint32(d.address) && f.Data[0] != sdoAbort:
			srv.serve(f)
		case !d.strikes(lostRequest, isWrite(f)):
			d.body.(node).HearFrame(f)
			b.collect(d)
		}
	}
}

// collect sends what a node has to say by itself.
func (b *bus) collect(d *device) {
	if d.isOn() {
		for _, f := range d.body.(node).Outgoing() {
			b.emit(d, f)
		}
	}
}

func (b *bus) emit(d *device, f can.Frame) {
	if !d.strikes(lostReply, false) {
		b.deliver(d, f, canDelay)
	}
}

func (b *bus) deliver(d *device, f can.Frame, delay time.Duration) {
	if b.listen != nil {
		b.tell(d.name, "< %v", shownFrame(f))
		b.listen(f, delay)
	}
}

// An sdoServer is a node's SDO channel. Its requests and replies are the frames' data.
type sdoServer struct {
	bus *bus
	*device
}

func (s sdoServer) serve(f can.Frame) {
	reply, struck := s.exchange(s, f.Data[:], isWrite(f))
	if reply == nil {
		return
	}
	delay := max(s.busyUntil-s.now(), 0) + s.luck.span(canDelay, 2*ms)
	if struck.fault == lateReply {
		delay = max(delay, s.luck.span(timeout/4, 3*timeout))
		s.tell(s.name, "the next reply takes %v", delay.Round(ms))
	}
	s.busyUntil = s.now() + delay
	s.bus.deliver(s.device, can.New(idSDOReply+uint32(s.address), reply...), delay)
}

func (s sdoServer) answer(request []byte) (reply []byte) {
	n := s.body.(node)
	n.HearFrame(can.New(idSDORequest+uint32(s.address), request...))
	for _, f := range n.Outgoing() {
		if f.ID == idSDOReply+uint32(s.address) {
			reply = f.Data[:f.Length]
		} else {
			s.bus.emit(s.device, f)
		}
	}
	if in, ok := n.(*canInstrument); ok && reply != nil && reply[0] == sdoDownloaded {
		in.carriedOut(addressIn(request), littleEndian(request[4:]))
	}
	return reply
}

func (sdoServer) refuse(request []byte, s spell) []byte {
	const noChannel, generalError = 0x060A0023, 0x08000000 // the first is how a node says "busy"
	code := choose[uint32](s,
		0x05040000, 0x05040001, 0x05040005, 0x06010000, 0x06010002, 0x06020000, 0x06040043, 0x06040047, 0x06060000,
		0x06090011, 0x06090030, noChannel, generalError, 0x08000020, 0x08000021, 0x08000022, 0x08000024)
	if code == noChannel && s.fault == halfRefusal {
		code = generalError
	}
	return abortOf(request, code)
}

func addressIn(sdo []byte) address { return at(int(binary.LittleEndian.Uint16(sdo[1:])), int(sdo[3])) }

func abortOf(request []byte, code uint32) []byte {
	return binary.LittleEndian.AppendUint32(slices.Concat([]byte{sdoAbort}, request[1:4]), code)
}

// A socket is a SocketCAN interface. It implements can.Port.
type socket struct {
	*queue[can.Frame]
	bus     *bus
	bitrate int
}

func (s *socket) Receive() (can.Frame, error) { return s.take(time.Time{}) }
func (s *socket) Flush()                      {}
func (s *socket) Bitrate() int                { return s.bitrate }

func (s *socket) Send(f can.Frame) error {
	s.bus.Lock()
	defer s.bus.Unlock()
	switch {
	case s.hasEnded():
		return errUnplugged
	case s.bus.strikes(jammed, isWrite(f)):
		return can.ErrFull
	}
	s.bus.carry(f)
	return nil
}

func (s *socket) Close() error {
	s.end(0)
	return nil
}

type shownFrame can.Frame

func (f shownFrame) String() string { return can.Format(can.Frame(f)) }
