package chaos

import (
	"encoding/binary"
	"net"
	"slices"
	"time"
)

// A connection is a Modbus TCP connection to a server that answers in order.
type connection struct {
	*stream
	bus       *bus
	busyUntil time.Duration
}

const headerSize = 6 // the transaction, the protocol and the length

// serve never fails: as in TCP, a write to a peer that has hung up seems to succeed.
func (c *connection) serve(frame []byte) error {
	b := c.bus
	if c.hasEnded() {
		b.tell("master", "> % X, but the connection is closed", frame)
		return nil
	}
	b.tell("master", "> % X", frame)
	message := frame[headerSize:]
	for _, d := range b.devices {
		if ok, isWrite := d.server.accepts(message); ok {
			reply, s := d.exchange(d.server, message, isWrite)
			c.reply(d, frame, reply, s)
		}
	}
	return nil
}

func (c *connection) reply(d *device, request, message []byte, s spell) {
	delay := max(c.busyUntil-d.now(), 0) + d.luck.span(ms, 4*ms)
	frame := withHeader(request, message)
	switch s.fault {
	case hangUp:
		c.end(0)
		return
	case lateReply:
		delay += d.luck.span(timeout/2, 4*timeout)
	case strayByte:
		frame = slices.Insert(frame, choose(s, 0, len(frame)), 0xFF)
	case malformed:
		frame = malformedReply(request, s)
	default:
		if message == nil {
			return
		}
	}
	d.tell(d.name, "< % X after %v", frame, delay.Round(ms))
	c.busyUntil = d.now() + delay
	c.put(frame, delay)
	c.end(delay + c.bus.idleLimit)
}

func withHeader(request, message []byte) []byte {
	return append(binary.BigEndian.AppendUint16(slices.Clone(request[:4]), uint16(len(message))), message...)
}

// malformedReply answers a request that was not carried out.
func malformedReply(request []byte, s spell) []byte {
	message := request[headerSize:]
	unit, function := message[0], message[1]
	overlong := withHeader(request, refusalOf(message, illegalAddress))
	overlong[headerSize-1]++
	return choose(s,
		overlong,
		withHeader(request, []byte{unit, 0x80, 4}),                 // an exception without the function
		withHeader(request, []byte{unit, function}),                // no data
		withHeader(request, []byte{unit, function, 7, 1, 2}),       // less data than it says
		withHeader(request, []byte{unit, function ^ 7, 2, 0, 9}),   // another function
		withHeader(request, []byte{unit + 100, function, 2, 0, 9}), // another unit
	)
}

func (c *connection) SetDeadline(t time.Time) error    { return c.SetReadDeadline(t) }
func (c *connection) SetWriteDeadline(time.Time) error { return nil }
func (c *connection) LocalAddr() net.Addr              { return &net.TCPAddr{} }
func (c *connection) RemoteAddr() net.Addr             { return &net.TCPAddr{} }
