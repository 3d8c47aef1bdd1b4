package modbus

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"time"

	"takt/io/serial"
)

// A Framing puts a message, which is a unit number and a PDU, on a serial line.
type Framing interface {
	encode(message []byte) []byte
	// decode takes a frame that find has accepted.
	decode(frame []byte) []byte
	// find returns the bounds of the first valid frame whose message has the length that size gives
	// for it. size sees what may be the beginning of a message, and returns 0 if it is not wanted.
	find(received []byte, size func(message []byte) int) (start, end int)
	frameSize(message int) int
	silence(serial.Settings) time.Duration
}

// The framings.
var (
	RTU   Framing = rtu{}
	ASCII Framing = ascii{}
)

// rtu frames by length and checksum. Silence cannot be trusted: a USB adapter makes its own.
type rtu struct{}

func crc(data []byte) uint16 {
	sum := uint16(0xFFFF)
	for _, b := range data {
		sum ^= uint16(b)
		for range 8 {
			sum = sum>>1 ^ sum&1*0xA001
		}
	}
	return sum
}

func (rtu) encode(message []byte) []byte {
	return binary.LittleEndian.AppendUint16(bytes.Clone(message), crc(message))
}

func (rtu) decode(frame []byte) []byte { return frame[:len(frame)-2] }
func (rtu) frameSize(message int) int  { return message + 2 }

func (rtu) find(received []byte, size func([]byte) int) (start, end int) {
	for start = 0; start+4 <= len(received); start++ {
		n := size(received[start:])
		if end = start + n + 2; n > 0 && end <= len(received) && crc(received[start:end]) == 0 {
			return start, end
		}
	}
	return 0, 0
}

// silence is three and a half characters, which the standard fixes at 1.75 ms on fast lines. Its
// character has 11 bits, and devices time the gap by that even where the format has only 10.
func (rtu) silence(s serial.Settings) time.Duration {
	standard := serial.Settings{Baud: s.Baud, Format: serial.Format{DataBits: 8, Parity: 'E', StopBits: 1}}
	return max(s.Duration(7)/2, standard.Duration(7)/2, 1750*time.Microsecond)
}

type ascii struct{}

func lrc(data []byte) (sum byte) {
	for _, b := range data {
		sum -= b
	}
	return sum
}

func (ascii) encode(message []byte) []byte {
	frame := hex.AppendEncode([]byte{':'}, append(bytes.Clone(message), lrc(message)))
	return append(bytes.ToUpper(frame), '\r', '\n')
}

func (ascii) decode(frame []byte) []byte {
	message, err := hex.AppendDecode(nil, frame[1:len(frame)-2])
	if err != nil || len(message) < 3 || lrc(message) != 0 {
		return nil
	}
	return message[:len(message)-1]
}

func (ascii) frameSize(message int) int             { return 2*message + 5 }
func (ascii) silence(serial.Settings) time.Duration { return 0 }

func (a ascii) find(received []byte, size func([]byte) int) (start, end int) {
	start = -1
	for i, c := range received {
		if c == ':' {
			start = i
		} else if c == '\n' && start >= 0 && received[i-1] == '\r' {
			if message := a.decode(received[start : i+1]); message != nil && size(message) == len(message) {
				return start, i + 1
			}
		}
	}
	return 0, 0
}
