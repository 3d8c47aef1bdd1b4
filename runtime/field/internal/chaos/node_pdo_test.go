package chaos

import (
	"bytes"
	"encoding/binary"
	"slices"
	"time"

	"takt/io/can"
)

const (
	pdos        = 2 // in each direction
	pdoDisabled = 1 << 31
	lastSync    = 240 // of the transmission types
	firstEvent  = 254
)

// The sub-indices of a PDO's parameters.
const (
	subID      = 1
	subType    = 2
	subInhibit = 3
	subTimer   = 5
)

type tpdo struct {
	last  []byte
	age   time.Duration
	syncs uint32
}

// mapped returns what a PDO carries, which is nothing while it is disabled.
func (n *ioNode) mapped(index int) (objects []*object) {
	if n.objects.value(index, subID)&pdoDisabled != 0 {
		return nil
	}
	for sub := range int(n.objects.value(index+toMapping, 0)) {
		objects = append(objects, n.objects[address(n.objects.value(index+toMapping, sub+1)>>8)])
	}
	return objects
}

// checkPDOChange holds a master to the standard's order of steps. It returns an abort code, or 0.
func (n *ioNode) checkPDOChange(a address, v uint32) uint32 {
	const unsupported, notMappable, tooLong = 0x06010000, 0x06040041, 0x06040042
	if a.index() < atRPDO || a.index()&toMapping == 0 {
		return 0
	}
	if n.objects.value(a.index()-toMapping, subID)&pdoDisabled == 0 || a.sub() > 0 && n.objects.value(a.index(), 0) != 0 {
		return unsupported
	}
	entries, bits := []uint32{v}, 0
	if a.sub() == 0 {
		entries = nil
		for sub := range int(v) {
			entries = append(entries, n.objects.value(a.index(), sub+1))
		}
	}
	for _, e := range entries {
		o := n.objects[address(e>>8)]
		if o == nil || !o.mappable || int(e&0xFF) != 8*o.size {
			return notMappable
		}
		if bits += 8 * o.size; bits > 64 {
			return tooLong
		}
	}
	return 0
}

func (n *ioNode) compose(index int) (data []byte) {
	for _, o := range n.mapped(index) {
		data = binary.LittleEndian.AppendUint32(data, o.read())[:len(data)+o.size]
	}
	return data
}

func (n *ioNode) transmit(number int) {
	if data := n.compose(atTPDO + number); data != nil {
		n.tpdos[number] = tpdo{last: data}
		n.out = append(n.out, can.New(n.objects.value(atTPDO+number, subID)&0x7FF, data...))
	}
}

func (n *ioNode) sendOnEvents(dt time.Duration) {
	for number := range pdos {
		t, index := &n.tpdos[number], atTPDO+number
		t.age += dt
		timer := time.Duration(n.objects.value(index, subTimer)) * ms
		if n.objects.value(index, subType) >= firstEvent && (timer > 0 && t.age >= timer || !bytes.Equal(t.last, n.compose(index))) {
			n.transmit(number)
		}
	}
}

func (n *ioNode) hearSync() {
	for number := range pdos {
		if data := n.rpdos[number]; data != nil {
			n.rpdos[number] = nil
			n.apply(number, data)
		}
		n.tpdos[number].syncs++
		if every := n.objects.value(atTPDO+number, subType); every <= lastSync && n.tpdos[number].syncs >= every {
			n.transmit(number)
		}
	}
}

func (n *ioNode) hearPDO(f can.Frame) {
	for number := range pdos {
		switch {
		case f.IsRemote && f.ID == n.objects.value(atTPDO+number, subID):
			n.transmit(number)
		case f.IsRemote || f.ID != n.objects.value(atRPDO+number, subID):
		case n.objects.value(atRPDO+number, subType) <= lastSync:
			n.rpdos[number] = f.Data[:f.Length]
		default:
			n.apply(number, f.Data[:f.Length])
		}
	}
}

// apply takes an RPDO, unless it is too short.
func (n *ioNode) apply(number int, data []byte) {
	objects := n.mapped(atRPDO + number)
	if len(data) < len(n.compose(atRPDO+number)) {
		return
	}
	for _, o := range objects {
		o.write(littleEndian(data[:o.size]))
		data = data[o.size:]
	}
	n.judgeTogether(tornOutputs, outputsOf(objects), n.judgeWrite())
}

// judgeDownload catches an SDO that tears a PDO's outputs apart. It cannot be helped while the
// node takes no PDOs, or after one may have been lost.
func (n *ioNode) judgeDownload(o *object) {
	changed := n.judgeWrite()
	for number := range pdos {
		objects := n.mapped(atRPDO + number)
		if group := outputsOf(objects); slices.Contains(objects, o) && n.state == operational && n.isInFullSwing(group) {
			n.judgeTogether(tornOutputs, group, changed)
		}
	}
}

func outputsOf(objects []*object) (outputs []*point) {
	for _, o := range objects {
		outputs = append(outputs, o.outputs...)
	}
	return outputs
}
