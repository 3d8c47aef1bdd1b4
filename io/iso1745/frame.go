// Package iso1745 is the protocol of ERMA's panel instruments, which frame their commands after
// DIN ISO 1745.
//
//	request  SOH address STX command [data] ETX BCC
//	reply    STX data ETX BCC, or ACK, or NAK
//
// The address is two digits and the command three characters. A request without data reads.
// A reply names neither the device nor the command, and the BCC does not cover the address.
package iso1745

import (
	"bytes"
	"fmt"
)

// The control characters.
const (
	soh = 0x01
	stx = 0x02
	etx = 0x03
	ack = 0x06
	nak = 0x15
)

// Sizes, in bytes.
const (
	headerSize  = 3 // SOH and the address
	commandSize = 3
	blockSize   = 3 // STX, ETX and the BCC
)

// bcc returns the check character of a text and the ETX after it. It is never a control character.
func bcc(text []byte) byte {
	sum := byte(etx)
	for _, c := range text {
		sum ^= c
	}
	if sum < ' ' {
		sum += ' '
	}
	return sum
}

func block(text string) []byte {
	return fmt.Appendf(nil, "%c%s%c%c", stx, text, etx, bcc([]byte(text)))
}

func request(address int, text string) []byte {
	return append(fmt.Appendf(nil, "%c%02d", soh, address), block(text)...)
}

// textOf returns what stands between a block's STX and ETX.
func textOf(block []byte) []byte { return block[1 : len(block)-2] }

// maxGlitches is how many may stand on each side of an ACK or a NAK.
const maxGlitches = 3

// isGlitch reports whether c is what a receiver makes of one pulse on an idle line, as when a
// transmitter is switched: low bits and then high ones, such as 00, F8 or FF.
func isGlitch(c byte) bool { return ^c&(^c+1) == 0 }

// findAlone finds c if all else that was received is glitches. ACK and NAK have no check of their
// own, so beside any other byte they count as noise.
func findAlone(received []byte, c byte) (start, end int) {
	at := bytes.IndexByte(received, c)
	if at < 0 || at > maxGlitches || len(received[at+1:]) > maxGlitches {
		return 0, 0
	}
	for i, other := range received {
		if i != at && !isGlitch(other) {
			return 0, 0
		}
	}
	return at, at + 1
}

// isAlone reports whether a reply is just c.
func isAlone(reply []byte, c byte) bool { return len(reply) == 1 && reply[0] == c }

// findAcknowledgement finds the reply to a write.
func findAcknowledgement(received []byte) (start, end int) {
	if start, end = findAlone(received, ack); end > 0 {
		return start, end
	}
	return findAlone(received, nak)
}

// findReply finds the reply to a read: a NAK, or a block whose data has this form.
func (f Form) findReply(received []byte) (start, end int) {
	if start, end = findAlone(received, nak); end > 0 {
		return start, end
	}
	for i, c := range received {
		if c != stx || i >= headerSize && received[i-headerSize] == soh { // the echo of a request holds a block too
			continue
		}
		text, rest, _ := bytes.Cut(received[i+1:], []byte{etx})
		if len(rest) > 0 && rest[0] == bcc(text) && f.Check(string(text)) == NoFault {
			return i, i + len(text) + blockSize
		}
	}
	return 0, 0
}
