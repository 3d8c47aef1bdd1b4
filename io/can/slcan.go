package can

import (
	"bufio"
	"bytes"
	"encoding/hex"
	"io"
	"strconv"
)

// Bitrates are those of CANopen. Their places are SLCAN's codes for them.
// A CANable takes the code of 800 kbit/s for 750, and has none for 800.
var Bitrates = []int{10_000, 20_000, 50_000, 100_000, 125_000, 250_000, 500_000, 800_000, 1_000_000}

// SLCAN's answers to a command.
const (
	slcanOK      = '\r'
	slcanRefused = '\a'
)

// appendSLCAN writes a frame as a line: t, the identifier, the length and the data.
func appendSLCAN(line []byte, f Frame) []byte {
	kind, digits := byte('t'), 3
	if f.IsRemote {
		kind = 'r'
	}
	if f.IsExtended {
		kind, digits = kind-'a'+'A', 8
	}
	line = appendHex(append(line, kind), f.ID, digits)
	if line = append(line, '0'+f.Length); !f.IsRemote {
		for _, b := range f.Data[:f.Length] {
			line = appendHex(line, uint32(b), 2)
		}
	}
	return append(line, slcanOK)
}

// appendHex takes a small part of the time that fmt would.
func appendHex(line []byte, value uint32, digits int) []byte {
	for shift := 4 * (digits - 1); shift >= 0; shift -= 4 {
		line = append(line, "0123456789ABCDEF"[value>>shift&0xF])
	}
	return line
}

// parseSLCAN reads a line without its end. It may have a time stamp of four digits.
func parseSLCAN(line []byte) (f Frame, ok bool) {
	if len(line) == 0 || line[0]|0x20 != 't' && line[0]|0x20 != 'r' {
		return f, false
	}
	f.IsRemote, f.IsExtended = line[0]|0x20 == 'r', line[0] < 'a'
	head := 4
	if f.IsExtended {
		head = 9
	}
	if len(line) <= head || line[head]-'0' > 8 {
		return f, false
	}
	id, err := strconv.ParseUint(string(line[1:head]), 16, 29)
	f.ID, f.Length = uint32(id), line[head]-'0'
	data, size := line[head+1:], 2*int(f.Length)
	if f.IsRemote {
		size = 0
	}
	if err != nil || len(data) != size && len(data) != size+4 {
		return f, false
	}
	_, err = hex.Decode(f.Data[:], data[:size])
	var stamp [2]byte
	_, stampErr := hex.Decode(stamp[:], data[size:])
	return f, err == nil && stampErr == nil && f.Validate() == nil
}

// slcanLines splits at both of the adapter's answers, and keeps them.
func slcanLines(r io.Reader) *bufio.Scanner {
	const tooLong = 32 // for a frame
	lines := bufio.NewScanner(r)
	lines.Split(func(data []byte, _ bool) (int, []byte, error) {
		if i := bytes.IndexAny(data, "\r\a"); i >= 0 {
			return i + 1, bytes.TrimPrefix(data[:i+1], []byte("\n")), nil
		} else if n := len(data) - tooLong; n > tooLong { // what is left keeps the line's end from passing for a frame
			return n, data[:n], nil
		}
		return 0, nil, nil
	})
	return lines
}
