// Package rlc is Red Lion's ASCII protocol for the PAX meters. It has no checksum, and only
// a read is answered.
package rlc

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"takt/io/serial"
)

// A Register is one of a meter's values: its letter in a request, and its name in a full reply.
type Register struct {
	ID       byte
	Mnemonic string
}

// The sizes of a reply. The abbreviated one lacks the address and the mnemonic.
const (
	fieldSize       = 12
	abbreviatedSize = fieldSize + 2
	fullSize        = 6 + abbreviatedSize
)

// executionTime is the longest that a meter works on a request.
const executionTime = 15 * time.Millisecond

// flush makes a meter forget what it has heard, all of which it takes for one request. A bare
// terminator would have it carry out what happens to be valid, such as a write that lost its last
// digits. No request can end in N?, and the meter ignores one that is not valid.
var flush = &serial.Exchange{
	Request: []byte("N?*"), Rest: executionTime + 5*time.Millisecond,
	Describe: func([]byte, bool) string { return "make RLC meters forget what they have heard" },
}

// A Reading is the field of a reply, without its padding.
type Reading string

var markedField = regexp.MustCompile(`^[* ] *(-?\d*[.,]?\d+|OLOL|ULUL|-?[. ]+)$`) // what a display shows out of range

// Number returns the value and how many decimals it has. It is not ok if the meter is out of range.
func (r Reading) Number() (value float64, decimals int, ok bool) {
	digits := strings.Replace(string(r), ",", ".", 1)
	value, err := strconv.ParseFloat(digits, 64)
	_, fraction, _ := strings.Cut(digits, ".")
	return value, len(fraction), err == nil
}

// A Master talks to one meter.
type Master struct {
	Station *serial.Station
	Address int
}

func (m *Master) request(command byte, r Register, data string) []byte {
	node := ""
	if m.Address != 0 {
		node = fmt.Sprintf("N%d", m.Address)
	}
	return fmt.Appendf(nil, "%s%c%c%s*", node, command, r.ID, data)
}

func header(address int, r Register) string {
	if address == 0 {
		return "   " + r.Mnemonic
	}
	return fmt.Sprintf("%02d %s", address, r.Mnemonic)
}

// Read takes a full or an abbreviated reply. With no checksum, their exact shape is all the
// evidence that there is.
func (m *Master) Read(r Register) (Reading, error) {
	frame, err := m.Station.Exchange(&serial.Exchange{
		Request: m.request('T', r, ""), ReplySize: fullSize, Query: true, Anonymous: true, Flush: flush,
		Find: func(received []byte) (int, int) { return findReply(received, header(m.Address, r)) },
		Describe: func(frame []byte, isReply bool) string {
			if isReply {
				return r.Mnemonic + " is " + string(field(frame))
			}
			return "read " + r.Mnemonic
		},
	})
	if err != nil {
		return "", err
	}
	return field(frame), nil
}

func field(frame []byte) Reading {
	frame = frame[:bytes.IndexByte(frame, '\n')+1]
	return Reading(bytes.TrimSpace(frame[len(frame)-abbreviatedSize:]))
}

const (
	replyCharacters = " *-.,0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	blockEnd        = " \r\n" // may follow the last line
)

func findReply(received []byte, header string) (start, end int) {
	for line := range bytes.Lines(received) {
		end += len(line)
		if len(line) < abbreviatedSize || !bytes.HasSuffix(line, []byte("\r\n")) || !markedField.Match(line[len(line)-abbreviatedSize:len(line)-2]) {
			continue
		}
		last := len(received) - len(bytes.TrimPrefix(received[end:], []byte(blockEnd)))
		if !bytes.ContainsAny(line[:len(line)-abbreviatedSize], replyCharacters) { // glitches, and no part of a reply
			return end - abbreviatedSize, last
		}
		if got := string(line[max(len(line)-fullSize, 0) : len(line)-abbreviatedSize]); got == header || header[0] == '0' && got == " "+header[1:] {
			return end - fullSize, last
		}
	}
	return 0, 0
}

// Write sends digits, which the meter takes at its own decimal point.
func (m *Master) Write(r Register, digits string) error {
	return m.send(m.request('V', r, digits), "write "+r.Mnemonic)
}

// Reset tares an input, or resets a total, a peak or a setpoint.
func (m *Master) Reset(r Register) error { return m.send(m.request('R', r, ""), "reset "+r.Mnemonic) }

func (m *Master) send(request []byte, meaning string) error {
	_, err := m.Station.Exchange(&serial.Exchange{
		Request: request, Rest: 2 * executionTime, Flush: flush, Describe: func([]byte, bool) string { return meaning },
	})
	return err
}

// Timeout is how long a read takes to fail, with the longer quiet that a nameless reply needs.
func (m *Master) Timeout() time.Duration { return 2 * m.Station.Timeout(6+fullSize) }
