package can

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"time"

	"go.einride.tech/can/pkg/candevice"
	"go.einride.tech/can/pkg/socketcan"
	"golang.org/x/sys/unix"
)

type socket struct {
	name     string
	conn     net.Conn
	receiver *socketcan.Receiver
	bitrate  int
}

// OpenSocket opens a SocketCAN interface. A bit rate other than 0 is set, and the interface
// brought up, if that is needed and permitted.
func OpenSocket(name string, bitrate int) (Port, error) {
	link, err := net.InterfaceByName(name)
	if errno, isSystem := errors.AsType[unix.Errno](err); isSystem {
		return nil, fmt.Errorf("the network interfaces cannot be listed: %s; a service needs AF_NETLINK in RestrictAddressFamilies", errno.Error())
	} else if err != nil {
		return nil, fmt.Errorf("there is no interface %s; ip link lists them", name)
	}
	actual, err := configure(name, link.Flags&net.FlagUp != 0, bitrate, restart)
	if err != nil {
		return nil, err
	}
	conn, err := socketcan.Dial("can", name, socketcan.WithReceiveErrorFrames())
	if err != nil {
		return nil, explainDial(name, err)
	}
	return &socket{name, conn, socketcan.NewReceiver(conn), actual}, nil
}

// configure returns the bit rate in force. A virtual interface has none.
func configure(name string, isUp bool, want int, restart func(string, int) error) (int, error) {
	actual, problem := bitrateOf(name), name+" is down"
	if isUp && (want == 0 || actual == 0 || actual == want) {
		return cmp.Or(actual, want), nil
	} else if isUp {
		problem = fmt.Sprintf("%s runs at %d bit/s, not %d", name, actual, want)
	}
	if want != 0 {
		err := restart(name, want)
		if err == nil {
			return want, nil
		}
		problem += ", and Takt cannot set it up: " + explainSetup(err)
	}
	return 0, fmt.Errorf("%s; as root, run: ip link set %s down; ip link set %[2]s up type can bitrate %d restart-ms 100", problem, name, cmp.Or(want, 125000))
}

func bitrateOf(name string) int {
	device, err := candevice.New(name)
	if err != nil {
		return 0
	}
	bitrate, _ := device.Bitrate() // 0 says it all
	return int(bitrate)
}

// restart takes the interface down and up, which needs CAP_NET_ADMIN. That empties its queue,
// and ends a bus-off.
func restart(name string, bitrate int) error {
	device, err := candevice.New(name)
	if err != nil {
		return err
	}
	if err := device.SetDown(); err != nil {
		return err
	}
	if bitrate != 0 {
		err = device.SetBitrate(uint32(bitrate))
	}
	return errors.Join(err, device.SetUp())
}

func (s *socket) Receive() (Frame, error) {
	for s.receiver.Receive() {
		if s.receiver.HasErrorFrame() { // first, or it would read as a frame from some node
			return Frame{}, classify(s.receiver.ErrorFrame())
		}
		if f := s.receiver.Frame(); f.Validate() == nil {
			return f, nil
		}
	}
	return Frame{}, s.explain(cmp.Or(s.receiver.Err(), net.ErrClosed))
}

func classify(e socketcan.ErrorFrame) error {
	if e.ErrorClass&socketcan.ErrorClassBusOff != 0 {
		return ErrBusOff
	}
	return Warning(e.String())
}

func (s *socket) Send(f Frame) error {
	_ = s.conn.SetWriteDeadline(time.Now().Add(10 * time.Millisecond)) // it fails only when closed, as the write will
	_, err := s.conn.Write(appendFrame(nil, f))
	return s.explain(err)
}

func (s *socket) explain(err error) error {
	switch {
	case errors.Is(err, unix.ENOBUFS), errors.Is(err, os.ErrDeadlineExceeded):
		return ErrFull
	case errors.Is(err, unix.ENETDOWN), errors.Is(err, unix.ENODEV), errors.Is(err, unix.ENXIO):
		return fmt.Errorf("%s has gone down", s.name)
	}
	return err
}

func (s *socket) Flush()       { _ = restart(s.name, 0) } // without the right, the interface's restart-ms must do
func (s *socket) Bitrate() int { return s.bitrate }
func (s *socket) Close() error { return s.conn.Close() }
