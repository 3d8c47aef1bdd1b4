package serial

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	driver "go.bug.st/serial"
	"golang.org/x/sys/unix"

	"takt/internal/kernel"
)

// A Port carries bytes. A TCP connection to a serial server is one, too.
// A read that meets its deadline returns os.ErrDeadlineExceeded.
type Port interface {
	io.ReadWriteCloser
	SetReadDeadline(t time.Time) error
}

// Open opens a serial device for this process alone.
func Open(path string, s Settings) (Port, error) {
	// The library has neither a lock that binds root nor RS-485, so those go through a second descriptor.
	control, err := unix.Open(path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, explain(path, err)
	}
	port, err := openLocked(control, path, s)
	if err != nil {
		_ = unix.Close(control)
		return nil, explain(path, err)
	}
	input, err := kernel.NewReader(control)
	if err != nil {
		_, _ = port.Close(), unix.Close(control)
		return nil, explain(path, err)
	}
	return &device{input, port, control}, nil
}

func openLocked(control int, path string, s Settings) (driver.Port, error) {
	if err := unix.Flock(control, unix.LOCK_EX|unix.LOCK_NB); err != nil {
		return nil, err
	}
	if _, err := unix.IoctlGetTermios(control, unix.TCGETS); err != nil {
		return nil, err
	}
	if s.RS485 != Automatic {
		if err := enableRS485(ioctlOn(control), s); err != nil {
			return nil, fmt.Errorf("its driver cannot switch RS-485 direction (%s); leave out rs485 if the adapter does that by itself", err.Error())
		}
	}
	askForLowLatency(ioctlOn(control))
	mode := &driver.Mode{BaudRate: s.Baud, DataBits: s.Format.DataBits}
	mode.Parity = map[byte]driver.Parity{'N': driver.NoParity, 'E': driver.EvenParity, 'O': driver.OddParity}[s.Format.Parity]
	if s.Format.StopBits == 2 {
		mode.StopBits = driver.TwoStopBits
	}
	defer shareIfPTY(control)
	return driver.Open(path, mode)
}

// shareIfPTY undoes the library's exclusive mode, and leaves the lock. A real port loses that mode with its last
// descriptor, but a pty's far end keeps it alive: after kill -9, only root could open it to send the safe values.
func shareIfPTY(control int) {
	var fs unix.Statfs_t
	if unix.Fstatfs(control, &fs) == nil && fs.Type == unix.DEVPTS_SUPER_MAGIC {
		_ = unix.IoctlSetInt(control, unix.TIOCNXCL, 0) // it fails only on a pty that has gone
	}
}

func explain(path string, err error) error {
	switch {
	case errors.Is(err, unix.ENOENT):
		return fmt.Errorf("%s does not exist; plug the adapter in, or look for its name in /dev/serial/by-id", path)
	case errors.Is(err, unix.EACCES):
		return fmt.Errorf("%s may not be opened; add this user to the group dialout", path)
	case errors.Is(err, unix.EBUSY), errors.Is(err, unix.EWOULDBLOCK):
		return fmt.Errorf("%s is held by another process", path)
	case errors.Is(err, unix.ENOTTY), errors.Is(err, unix.EISDIR):
		return fmt.Errorf("%s is not a serial port", path)
	}
	return fmt.Errorf("%s: %w", path, err)
}

// A device reads through Go's poller. The library waits in a system call, which holds one of Go's
// processors until the runtime's monitor takes it back; that kept the monitor busy all the time.
type device struct {
	*kernel.Reader // of control
	port           driver.Port
	control        int
}

func (d *device) Read(p []byte) (int, error) {
	n, err := d.Reader.Read(p)
	if err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		return n, errUnplugged
	}
	return n, err
}

var errUnplugged = errors.New("the port has gone; the adapter may have been unplugged")

// Write goes through the descriptor that never blocks: a line that takes no more has failed.
func (d *device) Write(p []byte) (int, error) {
	n, err := unix.Write(d.control, p)
	if errors.Is(err, unix.EAGAIN) || err == nil && n < len(p) {
		_ = d.port.ResetOutputBuffer() // or closing would wait for it
		return 0, errors.New("the port takes no more data")
	} else if err != nil {
		return 0, errUnplugged
	}
	return n, nil
}

func (d *device) Close() error {
	if err := d.Reader.Close(); err != nil { // it is closed already, and the number may be another file's
		return err
	}
	return errors.Join(d.port.Close(), unix.Close(d.control))
}
