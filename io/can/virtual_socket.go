package can

import (
	"bufio"
	"io"
	"slices"

	"go.einride.tech/can/pkg/socketcan"
)

// On the socket to a Virtual bus in another process, a message is one or more frames, as SocketCAN lays them out.
const (
	frameSize        = 16
	framesPerMessage = 256
)

// A Socket keeps the bounds of messages.
type Socket interface {
	io.ReadWriteCloser
	// Offer drops a message for which there is no room.
	Offer(message []byte)
}

func appendFrame(data []byte, f Frame) []byte {
	var frame socketcan.Frame
	var laidOut [frameSize]byte
	frame.EncodeFrame(f)
	frame.MarshalBinary(laidOut[:])
	return append(data, laidOut[:]...)
}

type remotePort struct {
	Socket
	bitrate int
	input   *bufio.Reader
	in, out [frameSize]byte
}

// OpenRemote returns a port on the bus that ServeRemote serves at the socket's other end.
func OpenRemote(s Socket, bitrate int) Port {
	return &remotePort{Socket: s, bitrate: bitrate, input: bufio.NewReaderSize(s, framesPerMessage*frameSize)}
}

func (p *remotePort) Receive() (Frame, error) {
	if _, err := io.ReadFull(p.input, p.in[:]); err != nil {
		return Frame{}, err
	}
	var frame socketcan.Frame
	frame.UnmarshalBinary(p.in[:])
	f := frame.DecodeFrame()
	return f, f.Validate()
}

func (p *remotePort) Send(f Frame) error {
	_, err := p.Write(appendFrame(p.out[:0], f))
	return err
}

func (p *remotePort) Flush()       {}
func (p *remotePort) Bitrate() int { return p.bitrate }

// ServeRemote joins a socket to a port of a Virtual bus until either fails, and then closes both.
// The goroutine that moves the bus also sends what the port hears, all at once, so that no other has to wake.
func ServeRemote(s Socket, port Port) {
	defer s.Close()
	defer port.Close()
	var message []byte
	port.(*virtualPort).relayTo(func(frames []Frame) {
		for part := range slices.Chunk(frames, framesPerMessage) {
			message = message[:0]
			for _, f := range part {
				message = appendFrame(message, f)
			}
			s.Offer(message) // or there is an overrun, as in a real controller
		}
	})
	remote := OpenRemote(s, 0)
	for f, err := remote.Receive(); err == nil && port.Send(f) == nil; {
		f, err = remote.Receive()
	}
}
