package modbus

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"syscall"
	"time"

	library "github.com/simonvetter/modbus"

	"takt/internal/kernel"
	"takt/io/wire"
)

const (
	// maxStray is how many bytes before a reply may belong to no frame, as a gateway's keep-alive does.
	maxStray = 16
	// maxOwed is how many unanswered requests are remembered.
	maxOwed = 16
	// maxBacklog is how many reads' worth of unasked data may wait before a request.
	maxBacklog = 16
	// glance is how long to wait for what is there already, on a connection that is no socket.
	glance = 100 * time.Microsecond
)

var errHungUp = errors.New("the other end closed the connection before it replied")

// A stream stands between the library and one socket. The library reads from it only a whole reply
// that fits the request, or else an error: wire.ErrTimeout, an Exception, an oddity, or a hang-up.
type stream struct {
	net.Conn
	client *library.ModbusClient
	unit   *Unit // whose turn it is

	request  []byte
	reply    []byte   // what the library has yet to read of it
	received []byte   // what has arrived and is not dealt with
	owed     []uint16 // the transactions that timed out
	replies  int
	chunk    [2 * maxFrameSize]byte

	broken       bool // it has ended, or nobody knows where the next frame begins
	closedByPeer bool
	unsent       bool // it ended before any of the request had left
}

func newStream(conn net.Conn, timeout time.Duration) (*stream, error) {
	var err error
	if socket, ok := conn.(*net.TCPConn); ok {
		if conn, err = kernel.Adopt(socket); err != nil {
			return nil, err
		}
	}
	s := &stream{Conn: conn}
	if s.client, err = clientOn(s, timeout); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return s, nil
}

// close also drops what the kernel has not delivered, which could arrive after a newer write.
func (s *stream) close() {
	if socket, ok := s.Conn.(*kernel.Socket); ok && len(s.owed) > 0 {
		_ = socket.DropUnsent() // it fails only if the socket has gone
	}
	_ = s.Close() // we are done with it
}

// tidy drops what has arrived since the last exchange, and reports whether a request may follow.
func (s *stream) tidy() bool {
	for range maxBacklog {
		n, err := s.readWaiting()
		if err != nil {
			s.closedByPeer = true
			return false
		}
		s.received = append(s.received, s.chunk[:n]...)
		for len(s.received) > functionAt && frameSize(s.received) > 0 && frameSize(s.received) <= len(s.received) {
			s.dropFrame()
		}
		if n == 0 {
			mayBeHalf := len(s.received) > 0 && len(s.owed) > 0 // of a late reply, whose rest would follow
			s.drop(len(s.received), "noise")
			return !mayBeHalf
		}
	}
	return false
}

// readWaiting takes what is there already. A read with a deadline in the past would not look.
func (s *stream) readWaiting() (n int, err error) {
	if socket, ok := s.Conn.(*kernel.Socket); ok {
		return socket.ReadWaiting(s.chunk[:])
	}
	if err = s.SetReadDeadline(time.Now().Add(glance)); err == nil {
		n, err = s.Conn.Read(s.chunk[:])
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		err = nil
	}
	return n, err
}

// SetDeadline leaves it to Write to meet a connection that has ended.
func (s *stream) SetDeadline(t time.Time) error {
	_ = s.Conn.SetDeadline(t)
	return nil
}

// Write takes one whole request.
func (s *stream) Write(request []byte) (int, error) {
	s.request, s.reply = request, nil
	s.unit.Counters.Add(wire.Requests, 1)
	s.unit.carried("tx", request)
	n, err := s.Conn.Write(request)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, os.ErrDeadlineExceeded):
		s.broken = n > 0
		return n, wire.ErrTimeout
	}
	s.unsent = n == 0
	return n, s.ended(err)
}

func (s *stream) ended(err error) error {
	s.broken, s.closedByPeer = true, true
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrClosedPipe) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, syscall.EPIPE) {
		return errHungUp
	}
	return fmt.Errorf("the connection failed before the reply: %w", rootCause(err))
}

func (s *stream) Read(into []byte) (n int, err error) {
	if len(s.reply) == 0 {
		s.reply, err = s.awaitReply()
	}
	n = copy(into, s.reply)
	s.reply = s.reply[n:]
	return n, err
}

// awaitReply skips stray bytes and the frames of other transactions.
func (s *stream) awaitReply() ([]byte, error) {
	stray, misnumbered := 0, false
	for {
		hasHead := len(s.received) > functionAt
		switch {
		case stray > maxStray:
			s.broken = true
			return nil, errForeign
		case hasHead && s.beginsWithReply():
			if err := checkHead(s.request, s.received); err != nil {
				s.broken = frameSize(s.received) != len(s.received)
				return nil, err
			} else if frameSize(s.received) <= len(s.received) {
				return s.takeReply()
			}
		case hasHead && frameSize(s.received) == 0:
			s.drop(1, "noise")
			stray++
			continue
		case hasHead && frameSize(s.received) <= len(s.received):
			misnumbered = !s.dropFrame() || misnumbered
			continue
		}
		n, err := s.Conn.Read(s.chunk[:])
		if s.received = append(s.received, s.chunk[:n]...); n > 0 || err == nil {
			continue
		} else if errors.Is(err, os.ErrDeadlineExceeded) {
			return nil, s.diagnose(misnumbered)
		}
		return nil, s.ended(err)
	}
}

// beginsWithReply allows for a wrong protocol identifier or a wrong length, which are then named.
// With both wrong, stray bytes have only happened to look like the transaction number.
func (s *stream) beginsWithReply() bool {
	length := int(word(s.received, lengthAt))
	return word(s.received, transactionAt) == word(s.request, transactionAt) &&
		(word(s.received, protocolAt) == 0 || length > 0 && unitAt+length <= maxFrameSize)
}

func (s *stream) takeReply() ([]byte, error) {
	reply := s.received[:frameSize(s.received)]
	var err error
	if reply[functionAt]&exceptionFlag != 0 {
		err = Exception(reply[functionAt+1])
	} else if err := checkBody(s.request, reply); err != nil {
		return nil, err
	}
	s.unit.carried("rx", reply)
	s.received, s.replies = s.received[len(reply):], s.replies+1
	switch {
	case err != nil:
		return nil, err
	case reply[functionAt] == FuncWriteRegister:
		return s.request, nil // the library would refuse the echo of a clamped value
	}
	return reply, nil
}

// diagnose explains an exchange that ran out of time.
func (s *stream) diagnose(misnumbered bool) error {
	const shortestRTU = 5 // fewer bytes are no reply in any protocol
	s.broken = len(s.received) > 0
	switch {
	case bytes.HasPrefix(s.received, s.request[:protocolAt]):
		return errIncomplete
	case len(s.received) > functionAt:
		return errTransaction
	case len(s.received) >= shortestRTU:
		return errForeign
	case misnumbered:
		return errTransaction
	}
	s.owed = append(s.owed[max(len(s.owed)-maxOwed+1, 0):], word(s.request, transactionAt))
	return wire.ErrTimeout
}

// dropFrame drops a frame of another transaction, and reports whether that was a late reply.
func (s *stream) dropFrame() (late bool) {
	i := slices.Index(s.owed, word(s.received, transactionAt))
	if i < 0 {
		s.drop(frameSize(s.received), "a reply that belongs to no request")
		return false
	}
	s.owed = slices.Delete(s.owed, i, i+1)
	s.drop(frameSize(s.received), "a late reply")
	return true
}

func (s *stream) drop(n int, meaning string) {
	s.unit.noise(s.received[:n], meaning)
	s.received = s.received[n:]
}
