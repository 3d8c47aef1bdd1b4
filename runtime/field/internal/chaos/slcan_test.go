package chaos

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"strconv"
	"time"

	"takt/io/can"
)

// An adapter is an SLCAN adapter, of one of two kinds.
//
// A Lawicel answers each line, with BEL for a command or a frame that it does not take.
// A CANable answers nothing, runs its last line again on an empty one, and keeps the frames that
// it cannot send, even while its channel is closed.
type adapter struct {
	*bus
	isCANable bool

	host    *stream
	isOpen  bool
	partial []byte
	last    []byte
	waiting []can.Frame
}

const (
	canableQueue = 28
	usbDelay     = 431 * time.Microsecond
)

func (a *adapter) plugInto(host *stream) {
	a.host, a.listen = host, a.report
	host.hear = func(data []byte) error {
		if host.hasEnded() {
			return errUnplugged
		}
		a.hear(data)
		return nil
	}
}

func (a *adapter) report(f can.Frame, delay time.Duration) {
	if a.isOpen {
		a.host.put(lineOf(f), delay+usbDelay)
	}
}

func (a *adapter) hear(data []byte) {
	a.partial = append(a.partial, data...)
	for {
		line, rest, whole := bytes.Cut(a.partial, []byte("\r"))
		if !whole {
			return
		}
		if a.partial = rest; a.isCANable {
			a.obeyAsCANable(line)
		} else {
			a.host.put([]byte(a.obeyAsLawicel(line)), usbDelay)
		}
	}
}

func (a *adapter) obeyAsLawicel(line []byte) (answer string) {
	const done, refused = "\r", "\a"
	if f, ok := frameIn(line); ok {
		if !a.isOpen || a.strikes(jammed, isWrite(f)) {
			a.tell("adapter", "refuses %v", shownFrame(f))
			return refused
		}
		a.carry(f)
		return "z" + done
	}
	a.tell("master", "> %q", line)
	switch {
	case len(line) == 0, line[0] == 'S' && !a.isOpen:
	case line[0] == 'O' && !a.isOpen, line[0] == 'C' && a.isOpen:
		a.isOpen = !a.isOpen
	case line[0] == 'V':
		return "V1013" + done
	default:
		return refused
	}
	return done
}

func (a *adapter) obeyAsCANable(line []byte) {
	if len(line) == 0 {
		line = a.last
	}
	a.last = line
	f, isFrame := frameIn(line)
	switch {
	case !isFrame:
		a.tell("master", "> %q", line)
		a.isOpen = bytes.HasPrefix(line, []byte("O")) || a.isOpen && !bytes.HasPrefix(line, []byte("C"))
	case len(a.waiting) < canableQueue:
		a.waiting = append(a.waiting, f)
	}
	a.drain()
}

// drain sends the frames that wait, as far as the bus takes them.
func (a *adapter) drain() {
	for a.isOpen && len(a.waiting) > 0 && !a.strikes(jammed, isWrite(a.waiting[0])) {
		f := a.waiting[0]
		a.waiting = a.waiting[1:]
		a.carry(f)
	}
}

func lineOf(f can.Frame) []byte {
	return fmt.Appendf(nil, "t%03X%d%X\r", f.ID, f.Length, f.Data[:f.Length])
}

func frameIn(line []byte) (f can.Frame, ok bool) {
	const head = len("t1238")
	if len(line) < head || line[0] != 't' && line[0] != 'r' {
		return f, false
	}
	id, idErr := strconv.ParseUint(string(line[1:4]), 16, 11)
	data, dataErr := hex.DecodeString(string(line[head:]))
	f = can.New(uint32(id), data...)
	f.IsRemote, f.Length = line[0] == 'r', line[4]-'0'
	return f, idErr == nil && dataErr == nil && (f.IsRemote || int(f.Length) == len(data))
}
