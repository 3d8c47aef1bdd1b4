package chaos

import (
	"encoding/binary"
	"slices"
	"time"

	"takt/io/can"
	"takt/runtime/project"
)

// The states of a node.
const (
	bootUp         = 0x00
	stopped        = 0x04
	operational    = 0x05
	preOperational = 0x7F
)

// The objects of the communication profile.
const (
	atHeartbeat = 0x1017
	atRPDO      = 0x1400
	atTPDO      = 0x1800
	toMapping   = 0x200
	atMakers    = 0x2000 // the first that is not part of it
)

// An ioNode is a stand-in for any CANopen device, after CiA 301. It has expedited SDO only.
type ioNode struct {
	*device
	objects dictionary
	slots   int // in a PDO's mapping

	state     byte
	toggle    byte
	sinceBeat time.Duration
	tpdos     [pdos]tpdo
	rpdos     [pdos][]byte // that wait for SYNC
	out       []can.Frame
}

func (n *ioNode) build(*project.Device) {}

func (n *ioNode) send(base int, data ...byte) {
	n.out = append(n.out, can.New(uint32(base+n.address), data...))
}

func (n *ioNode) Outgoing() (out []can.Frame) {
	out, n.out = n.out, nil
	return out
}

func (n *ioNode) restart() {
	for _, o := range n.objects {
		o.restart()
	}
	n.resetCommunication()
}

func (n *ioNode) resetCommunication() {
	for a, o := range n.objects {
		if a.index() < atMakers {
			o.value = o.factory
		}
	}
	n.enter(preOperational)
	n.toggle, n.out = 0, nil
	n.send(idState, bootUp)
}

func (n *ioNode) enter(state byte) {
	if state != n.state {
		n.state, n.tpdos, n.rpdos = state, [pdos]tpdo{}, [pdos][]byte{}
	}
}

func (n *ioNode) advance(dt time.Duration) {
	period := time.Duration(n.objects.value(atHeartbeat, 0)) * ms
	if n.sinceBeat += dt; period > 0 && n.sinceBeat >= period {
		n.sinceBeat = 0
		n.send(idState, n.state)
	}
	if n.state == operational {
		n.sendOnEvents(dt)
	}
}

func (n *ioNode) HearFrame(f can.Frame) {
	switch id := int(f.ID); {
	case id == idNMT && (f.Data[1] == 0 || int(f.Data[1]) == n.address):
		n.obey(f.Data[0])
	case id == idState+n.address && f.IsRemote:
		n.send(idState, n.state|n.toggle)
		n.toggle ^= 0x80
	case id == idSDORequest+n.address && n.state != stopped && f.Data[0] != sdoAbort:
		n.send(idSDOReply, n.serveSDO(f.Data[:])...)
	case n.state != operational:
	case id == idSync:
		n.hearSync()
	default:
		n.hearPDO(f)
	}
}

func (n *ioNode) obey(command byte) {
	switch command {
	case 0x01:
		n.enter(operational)
	case 0x02:
		n.enter(stopped)
	case 0x80:
		n.enter(preOperational)
	case 0x81:
		n.restart()
		n.observe()
	case 0x82:
		n.resetCommunication()
	}
}

func (n *ioNode) serveSDO(request []byte) []byte {
	const expedited, sized = 2, 1
	a, command := addressIn(request), request[0]
	reply := func(command byte, data uint32) []byte {
		return binary.LittleEndian.AppendUint32(slices.Concat([]byte{command}, request[1:4]), data)
	}
	switch o := n.objects[a]; {
	case o == nil:
		return abortOf(request, 0x06020000)
	case command == sdoUpload && o.writeOnly:
		return abortOf(request, 0x06010001)
	case command == sdoUpload:
		return reply(sdoUpload|byte(4-o.size)<<2|expedited|sized, o.read())
	case command&(sdoCommand|expedited) != sdoDownload|expedited:
		return abortOf(request, 0x05040001)
	case o.access == "ro":
		return abortOf(request, 0x06010002)
	case command&sized != 0 && 4-int(command>>2&3) != o.size:
		return abortOf(request, 0x06070010)
	default:
		if code := n.download(a, littleEndian(request[4:4+o.size])); code != 0 {
			return abortOf(request, code)
		}
		return reply(sdoDownloaded, 0)
	}
}

// download returns an abort code, or 0.
func (n *ioNode) download(a address, v uint32) uint32 {
	o := n.objects[a]
	if a.index() >= atMakers {
		o.write(v)
		n.judgeDownload(o)
		return 0
	}
	code := n.checkPDOChange(a, v)
	if code == 0 {
		o.value = v
	}
	return code
}

func littleEndian(data []byte) (v uint32) {
	for i, b := range data {
		v |= uint32(b) << (8 * i)
	}
	return v
}
