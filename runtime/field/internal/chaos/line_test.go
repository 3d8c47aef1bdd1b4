package chaos

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"takt/io/serial"
)

// A line is a serial bus.
type line struct {
	*bus
	port     *stream
	settings serial.Settings
}

func (l line) hear(frame []byte) error {
	if l.port.hasEnded() {
		return errUnplugged
	}
	l.tell("master", "> %v", shown(frame))
	for _, d := range l.devices {
		if ok, isWrite := d.server.accepts(frame); ok && l.now() >= d.busyUntil {
			l.serve(d, frame, isWrite)
		}
	}
	return nil
}

func (l line) serve(d *device, frame []byte, isWrite bool) {
	reply, s := d.exchange(d.server, frame, isWrite)
	if reply == nil {
		return
	}
	delay := d.luck.span(2*ms, 6*ms)
	switch s.fault {
	case lateReply:
		// These protocols do not number their frames. A master can only keep quiet for a while after
		// a time-out, and no master can tell a reply that is later still from the next one.
		delay = d.luck.span(timeout/2, 2*timeout-10*ms)
	case strayByte:
		reply = slices.Insert(reply, 0, choose[byte](s, 0x00, 0xFF))
	case garbled:
		if d.protocol == rlc { // it has no checksum, so no master can notice a changed digit
			reply = reply[:len(reply)/2]
		} else {
			reply[d.luck.IntN(len(reply))] ^= 1
		}
	}
	begins := l.settings.Duration(len(frame)) + delay
	ends := begins + l.settings.Duration(len(reply))
	l.tell(d.name, "< %v after %v", shown(reply), ends.Round(ms))
	d.busyUntil = l.now() + ends
	l.port.put(reply[:1], begins+l.settings.Duration(1)) // this shows that the line is busy
	if len(reply) > 1 {
		l.port.put(reply[1:], ends)
	}
}

// shown prints a frame as text if it looks like that, and otherwise in hexadecimal.
type shown []byte

func (s shown) String() string {
	controls := 0
	for _, c := range s {
		if c < ' ' {
			controls++
		}
	}
	if utf8.Valid(s) && 2*controls < len(s) {
		return fmt.Sprintf("%q", []byte(s))
	}
	return fmt.Sprintf("% X", []byte(s))
}
