// Package can sends and receives CAN frames, over SocketCAN, an SLCAN adapter, or within the process.
package can

import (
	"errors"
	"fmt"
	"time"

	library "go.einride.tech/can"
)

// A Frame is one classic CAN frame.
type Frame = library.Frame

// New returns a frame with an 11-bit identifier.
func New(id uint32, data ...byte) Frame {
	f := Frame{ID: id, Length: uint8(len(data))}
	copy(f.Data[:], data)
	return f
}

// Format gives a frame as "603#40 01 30 01", and a remote request as "703#R".
func Format(f Frame) string {
	if f.IsRemote {
		return fmt.Sprintf("%03X#R", f.ID)
	}
	return fmt.Sprintf("%03X#% X", f.ID, f.Data[:f.Length])
}

// Duration returns how long a frame takes, with the usual share of stuff bits. It is 0 if the
// bit rate is not known.
func Duration(f Frame, bitrate int) time.Duration {
	if bitrate == 0 {
		return 0
	}
	return time.Duration(52+9*int(f.Length)) * time.Second / time.Duration(bitrate)
}

// A Port is an open CAN interface. One goroutine receives, and one at a time sends.
type Port interface {
	// Receive waits for a frame. After a Warning it can be called again; after any other error it cannot.
	Receive() (Frame, error)
	// Send does not wait for the frame to go out.
	Send(f Frame) error
	// Flush drops the frames that still wait to go out, as far as it can. Only Close may follow.
	Flush()
	// Bitrate is 0 if it is not known.
	Bitrate() int
	Close() error
}

// A Warning is trouble on the bus that does not stop it.
type Warning string

func (w Warning) Error() string { return string(w) }

// NotSent says that an adapter has refused one of the latest frames. It does not say which.
const NotSent Warning = "the adapter did not send a frame"

// The errors that a port explains by itself.
var (
	ErrFull   = errors.New("frames do not go out; no node acknowledges them, so check the cable, the termination and the bit rate")
	ErrBusOff = errors.New("the controller went bus-off; check the cable, the termination and the bit rate")
)
