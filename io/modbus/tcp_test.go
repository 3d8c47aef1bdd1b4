package modbus

import (
	"errors"
	"net"
	"testing"

	"golang.org/x/sys/unix"
)

// Otherwise the kernel keeps a write behind a pulled cable, and delivers it whenever that is back.
func TestRequestsOverTCPExpire(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	conn, err := dialTCP(listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	raw, err := conn.(*net.TCPConn).SyscallConn()
	if err != nil {
		t.Fatal(err)
	}
	var milliseconds int
	closed := raw.Control(func(fd uintptr) {
		milliseconds, err = unix.GetsockoptInt(int(fd), unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT)
	})
	if err := errors.Join(closed, err); err != nil || milliseconds != 3000 {
		t.Errorf("they wait for %d ms, %v", milliseconds, err)
	}
}
