package modbus

import (
	"bytes"
	"cmp"
	"fmt"
	"time"

	"takt/io/serial"
	"takt/io/wire"
)

// A Master is a Client on a serial line.
type Master struct {
	Station *serial.Station
	Framing Framing
	Unit    byte
	// Garbled is an exception by which this device says that the request reached it damaged, or 0.
	Garbled Exception
}

// A shape describes the reply to a request: how it begins, and its size. A size of 0 means that
// the second byte of the PDU counts the rest.
type shape struct {
	prefix []byte
	size   int
}

// Timeout implements Client.
func (m *Master) Timeout(registers int) time.Duration {
	return m.Station.Timeout(m.Framing.frameSize(6) + m.Framing.frameSize(3+2*registers))
}

// Read implements Client.
func (m *Master) Read(table Table, address uint16, values []uint16) error {
	size := 2 * len(values)
	if table.HasBits() {
		size = (len(values) + 7) / 8
	}
	reply, err := m.do(request(byte(table), address, uint16(len(values))), shape{[]byte{byte(table), byte(size)}, 2 + size})
	if err == nil {
		unpack(table, reply[2:], values)
	}
	return err
}

// WriteCoil implements Client.
func (m *Master) WriteCoil(address uint16, on bool) error {
	pdu := coilRequest(address, on)
	_, err := m.do(pdu, shape{pdu, len(pdu)})
	return err
}

// WriteRegister implements Client. The reply may hold another value, as when the device clamps it.
func (m *Master) WriteRegister(address, value uint16) error {
	pdu := request(FuncWriteRegister, address, value)
	_, err := m.do(pdu, shape{pdu[:3], len(pdu)})
	return err
}

// WriteRegisters implements Client.
func (m *Master) WriteRegisters(address uint16, values []uint16) error {
	return m.writeMany(FuncWriteRegisters, HoldingRegisters, address, values)
}

// WriteCoils implements CoilsWriter.
func (m *Master) WriteCoils(address uint16, values []uint16) error {
	return m.writeMany(FuncWriteCoils, Coils, address, values)
}

func (m *Master) writeMany(function byte, table Table, address uint16, values []uint16) error {
	head := request(function, address, uint16(len(values)))
	_, err := m.do(append(head, pack(table, values)...), shape{head, len(head)})
	return err
}

// Counted sends a request whose reply is a count of bytes and those bytes, and returns them.
func (m *Master) Counted(function byte, data ...byte) ([]byte, error) {
	reply, err := m.do(append([]byte{function}, data...), shape{prefix: []byte{function}})
	if err != nil {
		return nil, err
	}
	return reply[2:], nil
}

func (m *Master) do(pdu []byte, want shape) ([]byte, error) {
	function := pdu[0]
	size := func(message []byte) int {
		switch {
		case len(message) < 3 || message[0] != m.Unit:
			return 0
		case message[1] == function|exceptionFlag:
			return 3
		case !bytes.HasPrefix(message[1:], want.prefix):
			return 0
		case want.size == 0:
			return 3 + int(message[2])
		}
		return 1 + want.size
	}
	const usualCountedSize = 40
	frame, err := m.Station.Exchange(&serial.Exchange{
		Request:   m.Framing.encode(append([]byte{m.Unit}, pdu...)),
		ReplySize: m.Framing.frameSize(1 + cmp.Or(want.size, usualCountedSize)),
		Silence:   m.Framing.silence(m.Station.Line.Settings),
		Find:      func(received []byte) (int, int) { return m.Framing.find(received, size) },
		Describe:  func(frame []byte, isReply bool) string { return describe(m.Framing.decode(frame)[1:], isReply) },
		Query:     function <= byte(InputRegisters),
		Mirrors:   function == FuncWriteCoil || function == FuncWriteRegister,
	})
	if err != nil {
		return nil, err
	}
	reply := m.Framing.decode(frame)[1:]
	switch {
	case reply[0] == function:
		return reply, nil
	case m.Garbled != 0 && Exception(reply[1]) == m.Garbled:
		m.Station.Counters.Add(wire.ChecksumErrors, 1)
		return nil, fmt.Errorf("the device says that the request arrived damaged, or was not valid (Modbus exception %d)", reply[1])
	}
	return nil, Exception(reply[1]).classify(&m.Station.Counters)
}
