package kernel

import (
	"errors"
	"io"
	"os"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A Reader reads a terminal through Go's poller, and wakes that only for input or at the deadline.
//
// The poller watches a file for room to write as well, so it wakes each time that written bytes have left.
// Here it watches an epoll instance instead, which holds the descriptor and a timer of the kernel.
// One goroutine reads, and any may close.
type Reader struct {
	fd, timer int
	events    *os.File
	raw       syscall.RawConn

	mu       sync.Mutex // guards the deadline, and the timer against Close
	deadline time.Time

	// The epoll instance reports each of these only once.
	unread, hungUp bool

	// These are here so that a read does not allocate.
	attempt func(uintptr) bool
	news    [2]unix.EpollEvent
	into    []byte
	n       int
	err     error
}

// NewReader takes a descriptor that never blocks. That stays the caller's, to close after the Reader.
func NewReader(fd int) (*Reader, error) {
	timer, err := newTimer()
	if err != nil {
		return nil, err
	}
	r := &Reader{fd: fd, timer: timer}
	r.attempt = r.try
	if r.events, r.raw, err = watchInput(fd, timer); err != nil {
		return nil, errors.Join(err, unix.Close(timer))
	}
	return r, nil
}

func watchInput(fds ...int) (*os.File, syscall.RawConn, error) {
	events, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, nil, err
	}
	err = unix.SetNonblock(events, true)
	for _, fd := range fds {
		err = errors.Join(err, unix.EpollCtl(events, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN | unix.EPOLLET, Fd: int32(fd)}))
	}
	if err != nil {
		return nil, nil, errors.Join(err, unix.Close(events))
	}
	return polled(events, "epoll")
}

// Read does not look once the deadline has passed, as with a file.
func (r *Reader) Read(p []byte) (int, error) {
	r.into = p
	if r.raw.Read(r.attempt) != nil {
		return 0, os.ErrClosed
	}
	return r.n, r.err
}

func (r *Reader) try(events uintptr) (done bool) {
	if r.expire() {
		return true
	}
	if !r.mayHaveInput(int(events)) {
		return r.expire() // the look for input may have taken the timer's only report
	}
	n, err := unix.Read(r.fd, r.into)
	switch {
	case err == nil && n == 0 && len(r.into) > 0:
		err = io.EOF
	case err == nil:
		r.unread = n == len(r.into)
	case errors.Is(err, unix.EAGAIN):
		r.unread = false
		return r.expire()
	case errors.Is(err, unix.EINTR):
		return r.try(events)
	}
	r.n, r.err = max(n, 0), err
	return true
}

// expire ends the read if its deadline has passed.
func (r *Reader) expire() (done bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.n, r.err = 0, os.ErrDeadlineExceeded
	return isPast(r.deadline)
}

// mayHaveInput spares a read that would find nothing. On a terminal, that read waits for the kernel's thread which
// has brought the last bytes. That is an ordinary thread, and a real-time reader has often just interrupted it.
func (r *Reader) mayHaveInput(events int) bool {
	if r.unread || r.hungUp {
		return true
	}
	n, err := unix.EpollWait(events, r.news[:], 0)
	for _, e := range r.news[:max(n, 0)] {
		if int(e.Fd) == r.fd {
			r.unread, r.hungUp = true, e.Events != unix.EPOLLIN
		}
	}
	return r.unread || err != nil
}

// SetReadDeadline also holds for a read that waits already. The zero time is no deadline.
func (r *Reader) SetReadDeadline(t time.Time) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.timer < 0 {
		return os.ErrClosed
	}
	if !t.Equal(r.deadline) {
		r.deadline = t
		setTimer(r.timer, t)
	}
	return nil
}

// SyscallConn gives access to the descriptor for as long as the Reader is open.
func (r *Reader) SyscallConn() (syscall.RawConn, error) { return access{r.raw, r.fd}, nil }

type access struct {
	open syscall.RawConn
	fd   int
}

func (a access) Control(use func(fd uintptr)) error {
	return a.open.Control(func(uintptr) { use(uintptr(a.fd)) })
}

func (access) Read(func(uintptr) bool) error  { return errors.ErrUnsupported }
func (access) Write(func(uintptr) bool) error { return errors.ErrUnsupported }

// Close ends a read that waits. Once it has returned, the descriptor is no longer used.
func (r *Reader) Close() error {
	if err := r.events.Close(); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	timer := r.timer
	r.timer = -1
	return unix.Close(timer)
}
