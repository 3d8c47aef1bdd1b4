package chaos

import (
	"fmt"

	"takt/scan"
)

func drawIONode(dev *device, d dice) {
	n := &ioNode{device: dev, objects: dictionary{}, slots: pick(d, 2, 4, 4), state: preOperational}
	dev.model, dev.body = "canopen", n
	dev.lag = pick(d, 0, 0, 0, 0, 30*ms, 100*ms, 400*ms)
	n.drawCommunication(d)
	n.drawInputs(d)
	parts := []func(dice){n.drawBits, n.drawBits, n.drawNumbers, n.drawNumbers, n.drawSetting, n.drawCommand}
	for _, i := range d.Perm(len(parts))[:d.between(2, 5)] {
		parts[i](d)
	}
	dev.key("eds: %s.eds", dev.name)
	dev.files = map[string]string{dev.name + ".eds": n.objects.eds()}
}

func (n *ioNode) parameter(index, sub, size int, factory int) {
	n.objects[at(index, sub)] = &object{cell: cell{device: n.device, value: uint32(factory)}, size: size, access: "rw", factory: uint32(factory)}
}

func (n *ioNode) drawCommunication(d dice) {
	n.parameter(0x1000, 0, 4, 0x191)
	n.parameter(0x1001, 0, 1, 0)
	n.parameter(0x1006, 0, 4, 0)
	n.parameter(0x100C, 0, 2, 0)
	n.parameter(0x100D, 0, 1, 0)
	if hasHeartbeat := d.chance(0.8); hasHeartbeat {
		n.parameter(atHeartbeat, 0, 2, 0)
	}
	for number := range pdos {
		for index, id := range map[int]int{atRPDO + number: idRPDO, atTPDO + number: idTPDO} {
			n.parameter(index, subID, 4, id+0x100*number+n.address)
			n.parameter(index, subType, 1, 255)
			n.parameter(index+toMapping, 0, 1, 0)
			for slot := range n.slots {
				n.parameter(index+toMapping, slot+1, 4, 0)
			}
		}
		n.parameter(atTPDO+number, subInhibit, 2, 0)
		n.parameter(atTPDO+number, subTimer, 2, 0)
		n.parameter(atRPDO+number, subType, 1, pick(d, 255, 255, 1))
	}
}

// allot adds an object of the application.
func (n *ioNode) allot(size int, access string, mappable bool) (*object, address) {
	a := at(atMakers+len(n.objects), 0)
	n.objects[a] = &object{cell: cell{device: n.device, writeOnly: access == "wo"}, size: size, access: access, mappable: mappable}
	return n.objects[a], a
}

func (n *ioNode) drawInputs(d dice) {
	for range d.between(1, 2) {
		o, a := n.allot(2, "ro", d.chance(0.85))
		p := o.whole(scan.InputTag, 30000)
		n.declare(p, a.String()+o.inputKeys(d, p))
	}
}

func (n *ioNode) allotOutput(d dice, size int) (*object, address) {
	return n.allot(size, pick(d, "rww", "rww", "wo"), d.chance(0.85))
}

func (n *ioNode) drawBits(d dice) {
	o, a := n.allotOutput(d, 1)
	foreign := uint32(0xFF)
	for _, bit := range d.Perm(8)[:d.between(2, 5)] {
		p := o.bit(scan.OutputTag, bit)
		o.outputs = append(o.outputs, n.declare(p, fmt.Sprintf("%v, bit: %d%s", a, bit, o.outputKeys(d, p))))
		foreign &^= 1 << bit
	}
	if !o.writeOnly {
		n.add(o.foreignBits(d, fmt.Sprintf("rest of %04X", a.index()), foreign))
	}
	n.registers = append(n.registers, o.outputs)
}

func (n *ioNode) drawNumbers(d dice) {
	for range d.between(1, 2) {
		o, a := n.allotOutput(d, pick(d, 2, 4))
		p := o.whole(scan.OutputTag, 0xFFFF)
		o.outputs = []*point{n.declare(p, a.String()+o.outputKeys(d, p))}
	}
}

func (n *ioNode) drawSetting(d dice) {
	o, a := n.allot(2, "rw", false)
	n.declare(o.whole(scan.SettingTag, 0xFFFF), a.String())
	if d.chance(0.7) {
		o.volatile = 0xFFFF
	}
}

func (n *ioNode) drawCommand(d dice) {
	o, a := n.allot(2, pick(d, "rw", "wo"), false)
	n.declare(o.whole(scan.CommandTag, 0xFFFF), a.String())
}

// oldCommand returns the line with which an earlier run sent one of the node's commands, or nil.
func (n *ioNode) oldCommand() []byte {
	for a, o := range n.objects {
		if o.command != nil {
			return fmt.Appendf(nil, "t%03X82B%02X%02X0001000000", idSDORequest+n.address, a.index()&0xFF, a.index()>>8)
		}
	}
	return nil
}
