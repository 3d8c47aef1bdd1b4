package modbus

import (
	"bytes"
	"fmt"

	"takt/io/wire"
)

// The places in a Modbus TCP frame. The length counts all that follows it.
const (
	transactionAt = 0
	protocolAt    = 2
	lengthAt      = 4
	unitAt        = 6
	functionAt    = 7

	exceptionSize = functionAt + 2
	maxFrameSize  = 260
	gatewayUnit   = 255 // as which a gateway may give its own exceptions
)

// An oddity is a reply that is malformed, or does not fit its request. Its text has nothing that
// changes from one request to the next, since each new reason for being offline is logged.
type oddity string

func (o oddity) Error() string      { return string(o) }
func (oddity) Is(target error) bool { return target == wire.ErrCorrupt }

func oddityf(format string, args ...any) error { return oddity(fmt.Sprintf(format, args...)) }

const (
	errForeign     = oddity("what arrives is not Modbus TCP; if this is a serial server, name the protocol that its line speaks")
	errTransaction = oddity("the reply does not have the transaction number of the request")
	errIncomplete  = oddity("the reply is incomplete: it ends before the length that its header gives")
)

// frameSize returns the size of the frame that data begins with, or 0 if it begins with none.
// data reaches at least to the function.
func frameSize(data []byte) int {
	const shortest, ofRequest = 2, 6
	switch length := int(word(data, lengthAt)); {
	case word(data, protocolAt) != 0, length < shortest, unitAt+length > maxFrameSize:
		return 0
	case data[functionAt]&exceptionFlag != 0 && length <= ofRequest: // some devices miscount only these
		return exceptionSize
	default:
		return unitAt + length
	}
}

// replySize returns the size of the frame that grants a request.
func replySize(request []byte) int {
	switch table, count := Table(request[functionAt]), int(word(request, functionAt+3)); {
	case table.HasBits():
		return functionAt + 2 + (count+7)/8
	case table <= InputRegisters:
		return functionAt + 2 + 2*count
	}
	return functionAt + 5
}

// checkHead judges a frame with the request's transaction number by its bytes up to the function.
func checkHead(request, reply []byte) error {
	function, isException := request[functionAt], reply[functionAt]&exceptionFlag != 0
	size := replySize(request)
	if isException {
		size = exceptionSize
	}
	switch unit := reply[unitAt]; {
	case word(reply, protocolAt) != 0:
		return oddityf("the reply has the protocol identifier %d, and Modbus has 0", word(reply, protocolAt))
	case unit != request[unitAt] && (!isException || unit != gatewayUnit):
		return oddityf("the reply comes from unit %d, and the request went to unit %d", unit, request[unitAt])
	case reply[functionAt]&^exceptionFlag != function:
		return oddityf("the reply has the function code %d, and the request had %d", reply[functionAt], function)
	case frameSize(reply) != size:
		return oddityf("the reply has the length %d, and the request calls for %d", word(reply, lengthAt), size-unitAt)
	}
	return nil
}

// checkBody judges the whole of a frame that has passed checkHead, and is no exception.
func checkBody(request, reply []byte) error {
	asked, got := request[functionAt:], reply[functionAt:]
	switch function := asked[0]; {
	case function <= byte(InputRegisters):
		if int(got[1]) != len(got[2:]) {
			return oddityf("the reply has the byte count %d, and the request calls for %d", got[1], len(got[2:]))
		}
	case word(got, 1) != word(asked, 1):
		return oddity("the reply confirms another address than the one that was written")
	case function == FuncWriteRegister, bytes.Equal(got, asked[:5]): // the device may clamp a register
	case function == FuncWriteCoil:
		return oddity("the reply confirms another value than the one that was written")
	default:
		return oddity("the reply confirms another count than the one that was written")
	}
	return nil
}
