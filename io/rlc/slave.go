package rlc

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
)

// A Request is what a simulated meter is asked.
type Request struct {
	Address int
	Command byte // T, V, R or P
	ID      byte
	Data    string
	Prompt  bool // it ended with $, which asks for a reply without the set delay
}

// A Listener picks requests out of all that is sent on a line.
type Listener struct{ received []byte }

const maxRequest = 64

var requestSyntax = regexp.MustCompile(`(?:N(\d{1,2}))?(?:([TVR])([A-Z])([-.\dx]*)|P)([*$])$`)

// Hear returns the requests that the data completes.
func (l *Listener) Hear(data []byte) []Request {
	if len(data) == 0 {
		l.received = l.received[:0]
	}
	var requests []Request
	for _, c := range data {
		if len(l.received) == maxRequest {
			l.received = l.received[:copy(l.received, l.received[1:])]
		}
		if l.received = append(l.received, c); c != '*' && c != '$' {
			continue
		}
		if m := requestSyntax.FindSubmatch(l.received); m != nil {
			r := Request{Command: 'P', Data: string(m[4]), Prompt: c == '$'}
			r.Address, _ = strconv.Atoi(string(m[1])) // none is address 0
			if m[2] != nil {
				r.Command, r.ID = m[2][0], m[3][0]
			}
			requests = append(requests, r)
		}
		l.received = l.received[:0]
	}
	return requests
}

// Reply returns the line that gives a register's reading.
func Reply(address int, r Register, reading Reading, abbreviated bool) []byte {
	line := fmt.Appendf(nil, "%s%*s\r\n", header(address, r), fieldSize, reading)
	if abbreviated {
		return line[fullSize-abbreviatedSize:]
	}
	return line
}

// Block joins the replies to a print request.
func Block(replies [][]byte) []byte { return append(bytes.Join(replies, nil), blockEnd...) }
