package kernel

import (
	"errors"
	"net"
	"os"
	"sync"
	"syscall"

	"golang.org/x/sys/unix"
)

// A Stream is a connected socket for many small messages. One goroutine reads, and any may write or close.
//
// It wakes fewer threads than a net.Conn. Go's poller does not hear that the other end has taken a message,
// and the runtime's monitor is not roused for system calls that never sleep.
type Stream struct {
	socket  Socket
	events  *os.File
	raw     syscall.RawConn
	reading sync.Mutex
	writing sync.Mutex
	closing sync.Once
}

// NewStream takes a socket over. Child processes do not inherit it.
func NewStream(fd int) (*Stream, error) {
	if _, err := unix.Getpeername(fd); err != nil { // not a socket, and so not ours to close
		return nil, err
	}
	unix.CloseOnExec(fd)
	events, raw, err := watchInput(fd)
	if err != nil {
		return nil, errors.Join(err, unix.Close(fd))
	}
	return &Stream{socket: Socket{fd: fd}, events: events, raw: raw}, nil
}

// AdoptStream takes a connection over. The one that is given is closed in any case.
func AdoptStream(conn *net.UnixConn) (*Stream, error) {
	fd, err := detach(conn)
	if err != nil {
		return nil, err
	}
	return NewStream(fd)
}

func (s *Stream) Read(p []byte) (n int, err error) {
	s.reading.Lock()
	defer s.reading.Unlock()
	closed := s.raw.Read(func(uintptr) (done bool) {
		n, err = s.socket.ReadWaiting(p)
		return n > 0 || err != nil || len(p) == 0
	})
	if closed != nil {
		return 0, net.ErrClosed
	}
	return n, err
}

// Write waits for as long as the other end does not read.
func (s *Stream) Write(p []byte) (int, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.socket.Write(p)
}

// Offer is for a socket that keeps the bounds of messages. It drops one for which there is no room.
func (s *Stream) Offer(message []byte) {
	s.writing.Lock()
	defer s.writing.Unlock()
	_, _ = s.socket.transfer(unix.SYS_SENDTO, message) // the reader meets any other failure
}

// Close ends a read or a write that waits. The other end still gets all that was written.
func (s *Stream) Close() (err error) {
	s.closing.Do(func() {
		_ = unix.Shutdown(s.socket.fd, unix.SHUT_RDWR) // the other end may have gone
		err = s.events.Close()
		s.reading.Lock()
		defer s.reading.Unlock()
		s.writing.Lock()
		defer s.writing.Unlock()
		err = errors.Join(err, s.socket.Close())
	})
	return err
}
