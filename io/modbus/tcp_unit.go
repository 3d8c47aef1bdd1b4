package modbus

import (
	"errors"
	"fmt"
	"time"

	library "github.com/simonvetter/modbus"

	"takt/io/wire"
)

// A Unit is a Client on a Connection.
type Unit struct {
	Counters wire.Counters
	conn     *Connection
	name     string
	id       byte
	bans     map[string]ban // by the request's PDU
}

// A ban keeps back a read that breaks the connection each time, for the sake of all other requests.
type ban struct {
	why    error
	length time.Duration
	until  time.Time
}

const (
	firstBan = 100 * time.Millisecond
	longBan  = time.Second
	// bannedTime is what a banned read takes, so that a caller who asks again at once does not spin.
	bannedTime = 5 * time.Millisecond
)

// Unit returns the client for one device.
func (c *Connection) Unit(name string, id byte) *Unit {
	u := &Unit{conn: c, name: name, id: id, bans: map[string]ban{}}
	u.Counters.Parent = &c.Counters
	return u
}

// Timeout implements Client.
func (u *Unit) Timeout(int) time.Duration { return u.conn.timeout + u.conn.gap }

// A send makes one request through the library.
type send func(*library.ModbusClient) error

// Read implements Client.
func (u *Unit) Read(table Table, address uint16, values []uint16) error {
	count := uint16(len(values))
	return u.read(request(byte(table), address, count), func(c *library.ModbusClient) (err error) {
		var bits []bool
		var words []uint16
		switch table {
		case Coils:
			bits, err = c.ReadCoils(address, count)
		case DiscreteInputs:
			bits, err = c.ReadDiscreteInputs(address, count)
		case HoldingRegisters:
			words, err = c.ReadRegisters(address, count, library.HOLDING_REGISTER)
		case InputRegisters:
			words, err = c.ReadRegisters(address, count, library.INPUT_REGISTER)
		}
		if err == nil {
			copy(values, append(words, fromBits(bits)...))
		}
		return err
	})
}

func fromBits(bits []bool) []uint16 {
	values := make([]uint16, len(bits))
	for i, on := range bits {
		if on {
			values[i] = 1
		}
	}
	return values
}

// WriteCoil implements Client.
func (u *Unit) WriteCoil(address uint16, on bool) error {
	return u.write(func(c *library.ModbusClient) error { return c.WriteCoil(address, on) })
}

// WriteRegister implements Client.
func (u *Unit) WriteRegister(address, value uint16) error {
	return u.write(func(c *library.ModbusClient) error { return c.WriteRegister(address, value) })
}

// WriteRegisters implements Client.
func (u *Unit) WriteRegisters(address uint16, values []uint16) error {
	return u.write(func(c *library.ModbusClient) error { return c.WriteRegisters(address, values) })
}

// WriteCoils implements CoilsWriter.
func (u *Unit) WriteCoils(address uint16, values []uint16) error {
	bits, _ := toBits(values, nil)
	return u.write(func(c *library.ModbusClient) error { return c.WriteCoils(address, bits) })
}

// read asks once more after a wrong reply or a hang-up, if there is time left.
func (u *Unit) read(pdu []byte, send send) error {
	last, banned := u.bans[string(pdu)]
	if banned && time.Now().Before(last.until) {
		time.Sleep(bannedTime)
		return last.why
	}
	deadline := time.Now().Add(u.Timeout(0))
	s, err := u.attempt(send, false)
	if s != nil && !banned && (s.broken || errors.Is(err, wire.ErrCorrupt)) && time.Now().Before(deadline) {
		s, err = u.attempt(send, false)
	}
	if s != nil && s.broken {
		length := min(max(2*last.length, firstBan), longBan)
		u.bans[string(pdu)] = ban{err, length, time.Now().Add(length)}
	} else if banned {
		delete(u.bans, string(pdu))
	}
	return err
}

// write sends a second time only if no byte of the first has left: the device may have carried it out.
func (u *Unit) write(send send) error {
	s, err := u.attempt(send, true)
	if s != nil && s.unsent {
		_, err = u.attempt(send, true)
	}
	return err
}

// attempt makes one exchange. It returns the stream that it was made on, or nil if there was none.
func (u *Unit) attempt(send send, isWrite bool) (*stream, error) {
	s, err := u.conn.ready(u, isWrite)
	if err != nil {
		return nil, err
	}
	started := time.Now()
	_ = s.client.SetUnitId(u.id) // it cannot fail
	err = send(s.client)
	u.conn.conclude(started, err)
	if !errors.Is(err, wire.ErrTimeout) {
		u.Counters.Add(wire.BusyTime, int64(time.Since(started)))
	}
	if err = u.classify(err); err != nil && u.conn.Trace.On() {
		u.conn.Trace.Add(wire.Frame{Device: u.name, Direction: "!", Data: fmt.Sprintf("% X", s.received), Meaning: err.Error()})
	}
	return s, err
}

// classify turns an exception into the terms of package wire, and counts every failure.
func (u *Unit) classify(err error) error {
	switch e, refused := errors.AsType[Exception](err); {
	case refused:
		return e.classify(&u.Counters)
	case errors.Is(err, wire.ErrCorrupt):
		u.Counters.Add(wire.ChecksumErrors, 1)
	case err != nil:
		u.Counters.Add(wire.Timeouts, 1)
	}
	return err
}

// carried traces a well-formed frame, without its header.
func (u *Unit) carried(direction string, frame []byte) {
	if u.conn.Trace.On() {
		meaning := describe(frame[functionAt:], direction == "rx")
		u.conn.Trace.Add(wire.Frame{Device: u.name, Direction: direction, Data: fmt.Sprintf("% X", frame[unitAt:]), Meaning: meaning})
	}
}

func (u *Unit) noise(data []byte, meaning string) {
	u.Counters.Add(wire.Noise, int64(len(data)))
	if len(data) > 0 && u.conn.Trace.On() {
		u.conn.Trace.Add(wire.Frame{Device: u.name, Direction: "!", Data: fmt.Sprintf("% X", data), Meaning: meaning})
	}
}
