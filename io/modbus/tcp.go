package modbus

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"time"

	"takt/io/serial"
	"takt/io/wire"
)

const (
	// deafAfter is how long a connection may go unanswered before it is made anew. One time-out
	// is no reason: a gateway may ignore a young connection, and would then never be reached.
	deafAfter = 10 * time.Second
	// doubtEvery is how often a connection is made anew for wrong replies that leave it usable.
	doubtEvery = 10 * time.Second
	// dialPause is the least time from one connection to the next, unless the time-out is short.
	dialPause = 50 * time.Millisecond
	// dialAttempts allows for a device that has one socket, and needs a moment to listen again.
	dialAttempts = 3
)

// A Connection is one Modbus TCP connection, which all units behind an address share. While it is
// open it connects again by itself, and only a failure of that is a wire.LinkError.
// One goroutine uses it.
type Connection struct {
	wire.Monitor
	// Dial, if set before Open, connects in place of TCP.
	Dial func(address string) (net.Conn, error)

	locate  func() (address string, err error)
	timeout time.Duration
	gap     time.Duration

	isOpen   bool
	stream   *stream // nil until the next request, after either end has hung up
	oneShot  bool    // the other end hung up after a single reply, the last time
	dialled  time.Time
	lastDone time.Time
	unheard  time.Time // since when requests have gone unanswered
	doubted  time.Time // when a wrong reply last ended a usable connection
}

// NewConnection returns a connection that is not open yet. A timeout of 0 is the default.
func NewConnection(locate func() (string, error), timeout, gap time.Duration) *Connection {
	return &Connection{locate: locate, timeout: cmp.Or(timeout, 300*time.Millisecond), gap: gap}
}

// Open connects.
func (c *Connection) Open() error {
	c.hangUp()
	err := c.connect()
	c.isOpen = err == nil
	return err
}

// Close disconnects.
func (c *Connection) Close() {
	c.isOpen = false
	c.hangUp()
}

func (c *Connection) connect() error {
	address, err := c.locate()
	if err != nil {
		return err
	}
	dial := c.Dial
	if dial == nil {
		dial = dialTCP
	}
	c.dialled, c.unheard = time.Now(), time.Time{}
	conn, err := dial(address)
	if err != nil {
		return fmt.Errorf("cannot connect to %s: %w", address, rootCause(err))
	}
	c.stream, err = newStream(conn, c.timeout)
	return err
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

func (c *Connection) hangUp() {
	if s := c.stream; s != nil {
		if s.closedByPeer {
			c.oneShot = s.replies == 1
		}
		s.close()
		c.stream = nil
	}
}

// ready returns a stream that is fit for a request, as far as can be known before it is sent.
func (c *Connection) ready(u *Unit, isWrite bool) (*stream, error) {
	if !c.isOpen {
		return nil, wire.LinkError{Err: net.ErrClosed}
	}
	time.Sleep(time.Until(c.lastDone.Add(c.gap)))
	if s := c.stream; s != nil {
		s.unit = u
		c.oneShot = c.oneShot && s.replies <= 1
		aboutToClose := c.oneShot && s.replies == 1 // only a read can be repeated, if it meets that
		if s.tidy() && (!isWrite || !aboutToClose) {
			return s, nil
		}
		c.hangUp()
	}
	if err := c.reconnect(); err != nil {
		return nil, wire.LinkError{Err: err}
	}
	c.stream.unit = u
	return c.stream, nil
}

func (c *Connection) reconnect() error {
	for attempt := 1; ; attempt++ {
		time.Sleep(time.Until(c.dialled.Add(min(dialPause, c.timeout/4))))
		began := time.Now()
		if err := c.connect(); err == nil || attempt == dialAttempts || time.Since(began) > c.timeout {
			return err
		}
	}
}

// conclude keeps the stream after an exchange, or gives it up.
func (c *Connection) conclude(started time.Time, err error) {
	c.lastDone = time.Now()
	if errors.Is(err, wire.ErrTimeout) {
		c.unheard = cmp.Or(c.unheard, started)
	} else {
		c.unheard = time.Time{}
	}
	switch {
	case c.stream.broken, !c.unheard.IsZero() && time.Since(c.unheard) > deafAfter:
		c.hangUp()
	case errors.Is(err, wire.ErrCorrupt) && time.Since(c.doubted) > doubtEvery: // a gateway may be out of step
		c.doubted = c.lastDone
		c.hangUp()
	}
}
