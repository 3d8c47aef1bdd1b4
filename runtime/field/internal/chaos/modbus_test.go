package chaos

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
)

// The Modbus functions.
const (
	readCoils      = 1
	readDiscretes  = 2
	readHolding    = 3
	readInputs     = 4
	writeCoil      = 5
	writeRegister  = 6
	writeCoils     = 15
	writeRegisters = 16
	reportID       = 17
)

// An exception is a Modbus device's reason to refuse, or 0.
type exception byte

const (
	illegalFunction exception = 1
	illegalAddress  exception = 2
	illegalValue    exception = 3
	busy            exception = 6
	silence         exception = 0xFF // no reply at all
)

// An access is a Modbus request that reads or writes.
type access struct {
	function byte
	address  uint16
	values   []uint16 // those to write, or room for those to read
}

func (a *access) isWrite() bool { return a.function > readInputs }

func (a *access) hasBits() bool {
	return a.function == readCoils || a.function == readDiscretes || a.function == writeCoil || a.function == writeCoils
}

// registers are the inside of a Modbus device.
type registers interface {
	access(a *access) exception
	// identity is the reply to function 17, or nil.
	identity() []byte
}

// A unit is a Modbus server. Its messages are the unit's number and the PDU.
type unit struct {
	number byte
	registers
}

func (u unit) accepts(message []byte) (ok, isWrite bool) {
	if len(message) < 2 || message[0] != u.number {
		return false, false
	}
	return true, slices.Contains([]byte{writeCoil, writeRegister, writeCoils, writeRegisters}, message[1])
}

func (u unit) refuse(message []byte, s spell) []byte {
	e := choose[exception](s, 1, 2, 3, 4, 4, 5, 5, busy, busy, 7, 8, 10, 11)
	if e == busy && s.fault == halfRefusal {
		e = 5
	}
	return refusalOf(message, e)
}

func refusalOf(message []byte, e exception) []byte {
	return []byte{message[0], message[1] | 0x80, byte(e)}
}

func (u unit) answer(message []byte) []byte {
	if message[1] == reportID {
		if id := u.identity(); id != nil {
			return append([]byte{u.number, reportID, byte(len(id))}, id...)
		}
	}
	a, e := parseAccess(message[1:])
	if e == 0 {
		e = u.access(a)
	}
	switch {
	case e == silence:
		return nil
	case e != 0:
		return refusalOf(message, e)
	case a.function == writeRegister:
		return binary.BigEndian.AppendUint16(bytes.Clone(message[:4]), a.values[0])
	case a.isWrite():
		return bytes.Clone(message[:6])
	}
	data := a.pack()
	return append([]byte{u.number, a.function, byte(len(data))}, data...)
}

func parseAccess(pdu []byte) (*access, exception) {
	if len(pdu) < 5 {
		return nil, illegalFunction
	}
	a, operand := &access{function: pdu[0], address: binary.BigEndian.Uint16(pdu[1:])}, binary.BigEndian.Uint16(pdu[3:])
	switch a.function {
	case readCoils, readDiscretes, readHolding, readInputs:
		a.values = make([]uint16, operand)
	case writeCoil:
		a.values = []uint16{operand >> 15}
	case writeRegister:
		a.values = []uint16{operand}
	case writeCoils, writeRegisters:
		if a.values = make([]uint16, operand); len(pdu) != 6+len(a.pack()) {
			return nil, illegalValue
		}
		a.unpack(pdu[6:])
	default:
		return nil, illegalFunction
	}
	return a, 0
}

func (a *access) pack() (data []byte) {
	for i, v := range a.values {
		switch {
		case !a.hasBits():
			data = binary.BigEndian.AppendUint16(data, v)
		case i%8 == 0:
			data = append(data, byte(v))
		default:
			data[i/8] |= byte(v) << (i % 8)
		}
	}
	return data
}

func (a *access) unpack(data []byte) {
	for i := range a.values {
		if a.hasBits() {
			a.values[i] = uint16(data[i/8] >> (i % 8) & 1)
		} else {
			a.values[i] = binary.BigEndian.Uint16(data[2*i:])
		}
	}
}

// A framed is a unit on a serial line.
type framed struct {
	unit
	seal func(message []byte) []byte
	open func(frame []byte) []byte // nil for what is no frame
}

// modbusServer returns the server of a device, for its protocol.
func modbusServer(d *device, r registers) server {
	u := unit{byte(d.address), r}
	switch d.protocol {
	case modbusRTU:
		return framed{u, sealRTU, openRTU}
	case modbusASCII:
		return framed{u, sealASCII, openASCII}
	}
	return u
}

func (f framed) accepts(frame []byte) (ok, isWrite bool) { return f.unit.accepts(f.open(frame)) }
func (f framed) refuse(frame []byte, s spell) []byte     { return f.seal(f.unit.refuse(f.open(frame), s)) }

func (f framed) answer(frame []byte) []byte {
	if reply := f.unit.answer(f.open(frame)); reply != nil {
		return f.seal(reply)
	}
	return nil
}

func sealRTU(message []byte) []byte {
	crc := uint16(0xFFFF)
	for _, b := range message {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ 0xA001*(crc&1)
		}
	}
	return binary.LittleEndian.AppendUint16(bytes.Clone(message), crc)
}

func openRTU(frame []byte) []byte {
	if n := len(frame) - 2; n > 0 && bytes.Equal(sealRTU(frame[:n]), frame) {
		return frame[:n]
	}
	return nil
}

func sealASCII(message []byte) []byte {
	var sum byte
	for _, b := range message {
		sum += b
	}
	return fmt.Appendf(nil, ":%X%02X\r\n", message, -sum)
}

func openASCII(frame []byte) []byte {
	data, err := hex.DecodeString(string(bytes.Trim(frame, ":\r\n")))
	if n := len(data) - 1; err == nil && n > 0 && bytes.Equal(sealASCII(data[:n]), frame) {
		return data[:n]
	}
	return nil
}
