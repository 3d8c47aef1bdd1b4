package modbus

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"time"
)

// A screen stands between a client and the library, which hangs up on a count or a value that is
// out of range. The standard's answer to those is exception 3, and the screen gives it.
type screen struct {
	net.Conn
	refuse func(why error) (isAdmitted bool)
	passed []byte // what the library has yet to read of a request
}

func (s *screen) Read(into []byte) (int, error) {
	for len(s.passed) == 0 {
		frame, err := readRequest(s.Conn)
		if err != nil {
			return 0, err
		}
		if why := checkValues(frame[functionAt:]); why == nil {
			s.passed = frame
		} else if err := s.answer(frame, why); err != nil {
			return 0, err
		}
	}
	n := copy(into, s.passed)
	s.passed = s.passed[n:]
	return n, nil
}

func (s *screen) answer(request []byte, why error) error {
	if !s.refuse(why) {
		return net.ErrClosed
	}
	reply := slices.Concat(request[:functionAt], []byte{request[functionAt] | exceptionFlag, byte(IllegalValue)})
	binary.BigEndian.PutUint16(reply[lengthAt:], exceptionSize-unitAt)
	_, err := s.Write(reply)
	return errors.Join(err, s.SetDeadline(time.Now().Add(idleTime)))
}

// readRequest takes as much as a byte count can announce, so that a write of too many gets its answer.
func readRequest(conn io.Reader) ([]byte, error) {
	const shortest, longest = 2, 7 + 255
	frame := make([]byte, unitAt+longest)
	if _, err := io.ReadFull(conn, frame[:unitAt]); err != nil {
		return nil, err
	}
	length := int(word(frame, lengthAt))
	if word(frame, protocolAt) != 0 || length < shortest || length > longest {
		return nil, errForeign
	}
	_, err := io.ReadFull(conn, frame[unitAt:][:length])
	return frame[:unitAt+length], err
}

var mostValues = map[byte]int{
	byte(Coils): maxReadBits, byte(DiscreteInputs): maxReadBits, byte(HoldingRegisters): MaxReadRegisters, byte(InputRegisters): MaxReadRegisters,
	FuncWriteCoils: MaxWriteCoils, FuncWriteRegisters: MaxWriteRegisters,
}

// checkValues says why a PDU deserves exception 3, or returns nil.
func checkValues(pdu []byte) error {
	if len(pdu) < 5 {
		return nil
	}
	function, operand := pdu[0], int(word(pdu, 3))
	size := map[byte]int{FuncWriteCoils: (operand + 7) / 8, FuncWriteRegisters: 2 * operand}[function]
	switch most := mostValues[function]; {
	case function == FuncWriteCoil && operand != 0 && operand != 0xFF00:
		return fmt.Errorf("function 5 takes the value 0x0000 or 0xFF00, not 0x%04X", operand)
	case most > 0 && (operand < 1 || operand > most):
		return fmt.Errorf("function %d takes a count from 1 to %d, not %d", function, most, operand)
	case size > 0 && (len(pdu) != 6+size || int(pdu[5]) != size):
		return fmt.Errorf("function %d with a count of %d takes %d bytes of data", function, operand, size)
	}
	return nil
}
