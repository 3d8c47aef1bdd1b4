package modbus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	library "github.com/simonvetter/modbus"

	"takt/io/serial"
	"takt/io/wire"
)

// deafAfter is how long a connection may go unanswered before it is made anew. One time-out
// is no reason: a gateway may ignore a young connection, and would then never be reached.
const deafAfter = 10 * time.Second

// A Connection is one Modbus TCP connection, which all units behind an address share.
// One goroutine uses it.
type Connection struct {
	wire.Monitor
	// Dial, if set before Open, connects in place of TCP.
	Dial func(address string) (net.Conn, error)

	locate   func() (address string, err error)
	timeout  time.Duration
	gap      time.Duration
	client   *library.ModbusClient
	lastDone time.Time
	unheard  time.Time // since when requests have gone unanswered
}

// NewConnection returns a connection that is not open yet. A timeout of 0 is the default.
func NewConnection(locate func() (string, error), timeout, gap time.Duration) *Connection {
	return &Connection{locate: locate, timeout: cmp.Or(timeout, 300*time.Millisecond), gap: gap}
}

// Open connects.
func (c *Connection) Open() error {
	address, err := c.locate()
	if err != nil {
		return err
	}
	dial := c.Dial
	if dial == nil {
		dial = dialTCP
	}
	conn, err := dial(address)
	if err != nil {
		return fmt.Errorf("cannot connect to %s: %w", address, rootCause(err))
	}
	client, err := clientOn(conn, c.timeout)
	if err != nil {
		return errors.Join(err, conn.Close())
	}
	c.client, c.unheard = client, time.Time{}
	return nil
}

func dialTCP(address string) (net.Conn, error) {
	conn, err := net.DialTimeout("tcp", address, 5*time.Second)
	if err == nil {
		serial.ExpireRequests(conn.(*net.TCPConn))
	}
	return conn, err
}

// rootCause drops the local port from a network error, which would make each one look new.
func rootCause(err error) error {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	return err
}

// Close disconnects.
func (c *Connection) Close() { _ = c.client.Close() }

// A Unit is a Client on a Connection.
type Unit struct {
	Counters wire.Counters
	conn     *Connection
	name     string
	id       byte
}

// Unit returns the client for one device.
func (c *Connection) Unit(name string, id byte) *Unit {
	u := &Unit{conn: c, name: name, id: id}
	u.Counters.Parent = &c.Counters
	return u
}

// Timeout implements Client.
func (u *Unit) Timeout(int) time.Duration { return u.conn.timeout + u.conn.gap }

// Read implements Client.
func (u *Unit) Read(table Table, address uint16, values []uint16) error {
	count := uint16(len(values))
	err := u.do(request(byte(table), address, count), func(c *library.ModbusClient) (err error) {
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
	if err == nil && u.conn.Trace.On() {
		u.trace("rx", append([]byte{byte(table)}, pack(table, values)...))
	}
	return err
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
	return u.write(coilRequest(address, on), func(c *library.ModbusClient) error { return c.WriteCoil(address, on) })
}

// WriteRegister implements Client.
func (u *Unit) WriteRegister(address, value uint16) error {
	return u.write(request(FuncWriteRegister, address, value), func(c *library.ModbusClient) error { return c.WriteRegister(address, value) })
}

// WriteRegisters implements Client.
func (u *Unit) WriteRegisters(address uint16, values []uint16) error {
	pdu := append(request(FuncWriteRegisters, address, uint16(len(values))), pack(HoldingRegisters, values)...)
	return u.write(pdu, func(c *library.ModbusClient) error { return c.WriteRegisters(address, values) })
}

// WriteCoils implements CoilsWriter.
func (u *Unit) WriteCoils(address uint16, values []uint16) error {
	pdu := append(request(FuncWriteCoils, address, uint16(len(values))), pack(Coils, values)...)
	bits := make([]bool, len(values))
	for i, v := range values {
		bits[i] = v != 0
	}
	return u.write(pdu, func(c *library.ModbusClient) error { return c.WriteCoils(address, bits) })
}

func (u *Unit) write(pdu []byte, send func(*library.ModbusClient) error) error {
	err := u.do(pdu, send)
	if err == nil {
		u.trace("rx", pdu[:5])
	}
	return err
}

// do sends a request. The library keeps its frames to itself, so the PDU is only for the trace.
func (u *Unit) do(pdu []byte, send func(*library.ModbusClient) error) error {
	c := u.conn
	time.Sleep(time.Until(c.lastDone.Add(c.gap)))
	u.trace("tx", pdu)
	u.Counters.Add(wire.Requests, 1)
	started := time.Now()
	_ = c.client.SetUnitId(u.id) // it cannot fail
	err := send(c.client)
	c.lastDone = time.Now()
	if errors.Is(err, library.ErrRequestTimedOut) {
		c.unheard = cmp.Or(c.unheard, started)
	} else {
		c.unheard = time.Time{}
		u.Counters.Add(wire.BusyTime, int64(c.lastDone.Sub(started)))
	}
	if err = u.classify(err, pdu[0]); err != nil && c.Trace.On() {
		c.Trace.Add(wire.Frame{Device: u.name, Direction: "!", Meaning: err.Error()})
	}
	return err
}

func (u *Unit) classify(err error, function byte) error {
	if err == nil {
		return nil
	}
	e, known := exceptionOf(err)
	switch {
	case known:
		return e.classify(&u.Counters)
	case errors.Is(err, library.ErrRequestTimedOut):
		if u.Counters.Add(wire.Timeouts, 1); time.Since(u.conn.unheard) > deafAfter {
			return wire.LinkError{Err: wire.ErrTimeout}
		}
		return wire.ErrTimeout
	case errors.Is(err, library.ErrProtocolError) && function == FuncWriteRegister:
		return nil // the device has stored another value, which reading back will show
	case errors.Is(err, library.ErrProtocolError), errors.Is(err, library.ErrBadUnitId):
		u.Counters.Add(wire.ChecksumErrors, 1)
		err = errors.New("the reply does not fit the request; if this is a serial server, name the protocol that its line speaks")
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("the other end has closed the connection")
	}
	return wire.LinkError{Err: rootCause(err)}
}

func (u *Unit) trace(direction string, pdu []byte) {
	if u.conn.Trace.On() {
		u.conn.Trace.Add(wire.Frame{Device: u.name, Direction: direction, Data: fmt.Sprintf("%02X % X", u.id, pdu), Meaning: describe(pdu, direction == "rx")})
	}
}
