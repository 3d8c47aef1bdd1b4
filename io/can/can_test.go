package can

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"go.einride.tech/can/pkg/socketcan"
)

type adapter struct {
	io.Reader
	bytes.Buffer
}

func (a *adapter) Read(p []byte) (int, error) { return a.Reader.Read(p) }
func (a *adapter) Close() error               { return nil }

func TestSLCAN(t *testing.T) {
	a := &adapter{Reader: strings.NewReader("\a\r\rz\rt1832AB01\rr7031\rt1832AB011F40\r\nT123456781FF\rt1833AB01\rtFFF0\r")}
	port, _ := OpenSLCAN(a, 125_000)
	var got []string
	for f, err := port.Receive(); err == nil || errors.As(err, new(Warning)); f, err = port.Receive() {
		if err != nil {
			got = append(got, "?")
		} else {
			got = append(got, Format(f))
		}
	}
	if want := "183#AB 01, 703#R, 183#AB 01, 12345678#FF, ?, ?"; strings.Join(got, ", ") != want {
		t.Errorf("got %q", got)
	}
	err := errors.Join(port.Send(New(0x603, 0x40, 0x01)), port.Send(New(0x80)), port.Send(Frame{ID: 0x703, IsRemote: true, Length: 1}), port.Close())
	if want := "????\rC\rS4\rO\rt60324001\rt0800\rr7031\rC\r"; err != nil || a.String() != want {
		t.Errorf("sent %q, %v", a.String(), err)
	}
}

// The bytes are the kernel's struct can_frame. The first would pass for an emergency of node 8.
func TestErrorFramesAreNeverData(t *testing.T) {
	kernel := "\x88\x00\x00\x20\x08\x00\x00\x00\x00\x00\x04\x00\x00\x00\x00\x00" + // a bus error
		"\x04\x00\x00\x20\x08\x00\x00\x00\x00\x08\x00\x00\x00\x00\x00\x00" + // a controller warning
		"\x83\x01\x00\x00\x01\x00\x00\x00\x2A\x00\x00\x00\x00\x00\x00\x00" +
		"\x40\x00\x00\x20\x08\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" // bus-off
	s := &socket{receiver: socketcan.NewReceiver(io.NopCloser(strings.NewReader(kernel)))}
	_, first := s.Receive()
	_, second := s.Receive()
	f, third := s.Receive()
	_, last := s.Receive()
	if !errors.As(first, new(Warning)) || !errors.As(second, new(Warning)) || third != nil || Format(f) != "183#2A" || !errors.Is(last, ErrBusOff) {
		t.Error(first, second, f, third, last)
	}
}

func TestSocketReceivesWithoutAllocating(t *testing.T) {
	kernel := strings.Repeat("\x83\x01\x00\x00\x01\x00\x00\x00\x2A\x00\x00\x00\x00\x00\x00\x00", 1001)
	s := &socket{receiver: socketcan.NewReceiver(io.NopCloser(strings.NewReader(kernel)))}
	var err error
	if n := testing.AllocsPerRun(1000, func() { _, err = s.Receive() }); n != 0 || err != nil {
		t.Error(n, err)
	}
}
