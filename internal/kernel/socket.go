package kernel

import (
	"errors"
	"io"
	"net"
	"os"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A Socket is a TCP connection that Go's poller does not watch. One goroutine uses it, and also closes it.
type Socket struct {
	fd              int // or -1 once it is closed
	local, remote   net.Addr
	readBy, writeBy time.Time

	// These are here so that a wait does not allocate.
	watched unix.PollFd
	limit   unix.Timespec
}

// Adopt takes a connection over. The one that is given is closed in any case.
func Adopt(conn *net.TCPConn) (*Socket, error) {
	fd, err := detach(conn)
	if err != nil {
		return nil, err
	}
	return &Socket{fd: fd, local: conn.LocalAddr(), remote: conn.RemoteAddr()}, nil
}

// detach closes a connection, and returns a descriptor for it that Go's poller does not know.
func detach(conn net.Conn) (fd int, err error) {
	defer conn.Close()
	raw, err := conn.(syscall.Conn).SyscallConn()
	if err != nil {
		return 0, err
	}
	closed := raw.Control(func(own uintptr) { fd, err = unix.FcntlInt(own, unix.F_DUPFD_CLOEXEC, 0) })
	return fd, errors.Join(closed, err)
}

// Read waits before it looks, since a reply is seldom there at once. It does not begin after
// the deadline, or a peer that never stops sending could hold its caller for ever.
func (s *Socket) Read(p []byte) (int, error) {
	for !isPast(s.readBy) {
		if err := s.await(unix.POLLIN, s.readBy); err != nil {
			return 0, err
		}
		if n, err := s.ReadWaiting(p); n > 0 || err != nil || len(p) == 0 {
			return n, err
		}
	}
	return 0, os.ErrDeadlineExceeded
}

// ReadWaiting takes what is there already, which may be nothing.
func (s *Socket) ReadWaiting(p []byte) (int, error) {
	switch n, errno := s.transfer(unix.SYS_RECVFROM, p); {
	case errno == unix.EAGAIN:
		return 0, nil
	case errno != 0:
		return 0, errno
	case n == 0 && len(p) > 0:
		return 0, io.EOF
	default:
		return n, nil
	}
}

// Write sends nothing once the deadline has passed.
func (s *Socket) Write(p []byte) (sent int, err error) {
	for sent < len(p) && err == nil {
		if isPast(s.writeBy) {
			return sent, os.ErrDeadlineExceeded
		}
		switch n, errno := s.transfer(unix.SYS_SENDTO, p[sent:]); errno {
		case 0:
			sent += n
		case unix.EAGAIN:
			err = s.await(unix.POLLOUT, s.writeBy)
		default:
			err = errno
		}
	}
	return sent, err
}

// transfer never sleeps, so Go's scheduler need not know of it.
func (s *Socket) transfer(trap uintptr, p []byte) (int, unix.Errno) {
	const flags = unix.MSG_DONTWAIT | unix.MSG_NOSIGNAL
	n, _, errno := unix.RawSyscall6(trap, uintptr(s.fd), uintptr(unsafe.Pointer(unsafe.SliceData(p))), uintptr(len(p)), flags, 0, 0)
	return int(n), errno
}

func isPast(deadline time.Time) bool { return !deadline.IsZero() && time.Until(deadline) <= 0 }

// await returns when the socket is ready, at the deadline, or sooner.
func (s *Socket) await(event int16, deadline time.Time) error {
	if s.fd < 0 {
		return net.ErrClosed
	}
	left := time.Hour
	if !deadline.IsZero() {
		left = max(time.Until(deadline), 0)
	}
	s.watched, s.limit = unix.PollFd{Fd: int32(s.fd), Events: event}, unix.NsecToTimespec(int64(left))
	if errno := block(unix.SYS_PPOLL, uintptr(unsafe.Pointer(&s.watched)), 1, uintptr(unsafe.Pointer(&s.limit)), 0); errno != 0 && errno != unix.EINTR {
		return errno
	}
	return nil
}

// DropUnsent makes Close drop what the kernel has not delivered.
func (s *Socket) DropUnsent() error {
	return unix.SetsockoptLinger(s.fd, unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1})
}

// Close implements net.Conn.
func (s *Socket) Close() error {
	fd := s.fd
	s.fd = -1
	return unix.Close(fd)
}

// LocalAddr implements net.Conn.
func (s *Socket) LocalAddr() net.Addr { return s.local }

// RemoteAddr implements net.Conn.
func (s *Socket) RemoteAddr() net.Addr { return s.remote }

// SetDeadline implements net.Conn.
func (s *Socket) SetDeadline(t time.Time) error {
	s.readBy, s.writeBy = t, t
	return nil
}

// SetReadDeadline implements net.Conn.
func (s *Socket) SetReadDeadline(t time.Time) error {
	s.readBy = t
	return nil
}

// SetWriteDeadline implements net.Conn.
func (s *Socket) SetWriteDeadline(t time.Time) error {
	s.writeBy = t
	return nil
}
