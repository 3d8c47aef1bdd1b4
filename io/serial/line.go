package serial

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"syscall"
	"time"

	"takt/io/wire"
)

// A Line is the master's end of a serial line. One goroutine uses it.
type Line struct {
	Settings
	wire.Monitor
	// Hasty leaves out the quiet after a time-out, and any Flush. It is for a search, which deals
	// with late replies and lost requests itself.
	Hasty bool

	dial      func() (Port, error)
	port      Port
	buf       []byte
	lastHeard time.Time // the end of the last traffic
	busyUntil time.Time // no request before this

	silence   time.Duration // that the last request's protocol wants, to see its frames end
	cluttered bool          // a device that needs a Flush may have heard something since it got one

	previous, previousReply []byte    // the last exchange that was answered
	repeatedAt              time.Time // when a reply last came twice
}

// NewLine returns a line that is not open yet.
func NewLine(s Settings, dial func() (Port, error)) *Line { return &Line{Settings: s, dial: dial} }

// Open opens the port, with nothing left over from the time before.
func (l *Line) Open() (err error) {
	if l.port, err = l.dial(); err == nil {
		l.lastHeard, l.previous, l.previousReply = time.Now(), l.previous[:0], l.previousReply[:0]
	}
	return err
}

// Close closes the port.
func (l *Line) Close() {
	if l.port != nil {
		_ = l.port.Close() // it has failed already, or we are done with it
		l.port = nil
	}
}

// maxBuffer bounds what a babbling device can make us search.
const maxBuffer = 2048

// read appends to the buffer what arrives by the deadline, and reports whether anything did.
func (l *Line) read(deadline time.Time) (bool, error) {
	if len(l.buf) > maxBuffer/2 && cap(l.buf)-len(l.buf) < maxBuffer/4 {
		l.Counters.Add(wire.Noise, int64(len(l.buf)-maxBuffer/2))
		l.buf = l.buf[:copy(l.buf, l.buf[len(l.buf)-maxBuffer/2:])]
	} else if l.buf == nil {
		l.buf = make([]byte, 0, maxBuffer)
	}
	err := l.port.SetReadDeadline(deadline)
	n := 0
	if err == nil {
		n, err = l.port.Read(l.buf[len(l.buf):cap(l.buf)])
	}
	if conn, ok := l.port.(syscall.Conn); ok && errors.Is(err, os.ErrDeadlineExceeded) {
		n = readWaiting(conn, l.buf[len(l.buf):cap(l.buf)])
	}
	if errors.Is(err, io.EOF) {
		err = errors.New("the other end has closed the connection")
	}
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return false, wire.LinkError{Err: err}
	}
	if l.buf = l.buf[:len(l.buf)+n]; n > 0 {
		l.lastHeard = time.Now()
	}
	return n > 0, nil
}

// readWaiting takes what is there already. Once its deadline has passed, as it may while this thread
// is paused, a read does not look, and what it misses would be taken for the next reply.
func readWaiting(conn syscall.Conn, into []byte) (n int) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { n, _ = syscall.Read(int(fd), into) }) // the next read meets any failure
	}
	return max(n, 0)
}

// awaitSilence discards what arrives until the line has been quiet for long enough.
// It gives up on a line that never is.
func (l *Line) awaitSilence(silence, patience time.Duration) (stray []byte, err error) {
	l.buf = l.buf[:0]
	giveUp := latest(l.busyUntil, time.Now()).Add(patience)
	for heard := true; heard && err == nil && time.Now().Before(giveUp); {
		heard, err = l.read(latest(l.busyUntil, l.lastHeard.Add(max(silence, l.Gap))))
	}
	return l.buf, err
}

func latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

func (l *Line) send(request []byte) error {
	if _, err := l.port.Write(request); err != nil {
		l.cluttered = true // a part may have left
		return wire.LinkError{Err: err}
	}
	l.buf, l.lastHeard = l.buf[:0], time.Now().Add(l.Duration(len(request)))
	return nil
}

// show gives a frame as text if it is one, and otherwise in hexadecimal.
func show(frame []byte) string {
	if bytes.ContainsFunc(frame, func(r rune) bool { return (r < ' ' || r > '~') && r != '\r' && r != '\n' }) {
		return fmt.Sprintf("% X", frame)
	}
	return string(bytes.TrimRight(frame, "\r\n"))
}
