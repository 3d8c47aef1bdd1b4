package modbus

import (
	"encoding/binary"
	"fmt"
)

func request(function byte, address, value uint16) []byte {
	return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16([]byte{function}, address), value)
}

func coilRequest(address uint16, on bool) []byte {
	if on {
		return request(FuncWriteCoil, address, 0xFF00)
	}
	return request(FuncWriteCoil, address, 0)
}

// pack returns a count of bytes, and the bits or registers in those bytes.
func pack(table Table, values []uint16) []byte {
	data := []byte{0}
	for i, v := range values {
		switch {
		case !table.HasBits():
			data = binary.BigEndian.AppendUint16(data, v)
		case i%8 == 0:
			data = append(data, byte(v&1))
		default:
			data[len(data)-1] |= byte(v&1) << (i % 8)
		}
	}
	data[0] = byte(len(data) - 1)
	return data
}

func unpack(table Table, data []byte, values []uint16) {
	for i := range values {
		if table.HasBits() {
			values[i] = uint16(data[i/8] >> (i % 8) & 1)
		} else {
			values[i] = binary.BigEndian.Uint16(data[2*i:])
		}
	}
}

func word(pdu []byte, at int) uint16 { return binary.BigEndian.Uint16(pdu[at:]) }

// describe puts a well-formed PDU into words.
func describe(pdu []byte, isReply bool) string {
	switch function := pdu[0]; {
	case function&exceptionFlag != 0:
		return Exception(pdu[1]).Error()
	case function <= byte(InputRegisters) && !isReply:
		return fmt.Sprintf("read %v %d, count %d", Table(function), word(pdu, 1), word(pdu, 3))
	case function <= byte(DiscreteInputs):
		return fmt.Sprintf("bits %08b", pdu[2:])
	case function <= byte(InputRegisters):
		return fmt.Sprint("values ", registers(pdu[2:]))
	case function == FuncDiagnostics:
		return "diagnostics"
	case function == FuncReportID:
		return "identity"
	case isReply:
		return "written"
	case function == FuncWriteCoil:
		return fmt.Sprintf("write coil %d: %t", word(pdu, 1), pdu[3] != 0)
	case function == FuncWriteCoils:
		return fmt.Sprintf("write coil %d, count %d: bits %08b", word(pdu, 1), word(pdu, 3), pdu[6:])
	case function == FuncWriteRegister:
		return fmt.Sprintf("write holding %d: %d", word(pdu, 1), word(pdu, 3))
	}
	return fmt.Sprintf("write holding %d: %v", word(pdu, 1), registers(pdu[6:]))
}

func registers(data []byte) []uint16 {
	values := make([]uint16, len(data)/2)
	unpack(HoldingRegisters, data, values)
	return values
}
