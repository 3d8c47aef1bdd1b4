package core

import (
	"context"
	"io"
	"net"
	"os"
	"time"

	"takt/internal/kernel"
	"takt/io/can"
	"takt/io/mqtt"
	"takt/io/serial"
	"takt/runtime/internal/link"
	"takt/runtime/project"
)

// A remoteBench reaches the shell's simulators. It implements field.Simulators.
type remoteBench struct{ shell *link.Peer }

// A tunnel is a call that stands for a bus. What nobody reads is lost, as on a wire.
type tunnel[T any] struct {
	call *link.Call
	in   chan T
}

func dial[T any](shell *link.Peer, d Dial) tunnel[T] {
	t := tunnel[T]{shell.Open(d), make(chan T, 4096)}
	go func() {
		defer close(t.in)
		for {
			v, err := t.call.Receive(context.Background())
			if item, ok := v.(T); ok && len(t.in) < cap(t.in) {
				t.in <- item
			} else if err != nil {
				return
			}
		}
	}()
	return t
}

// Close implements io.Closer.
func (t tunnel[T]) Close() error {
	t.call.Close()
	return nil
}

func (b remoteBench) DialLine(bus *project.Bus) serial.Port {
	return &line{tunnel: dial[[]byte](b.shell, Dial{Bus: bus.Name})}
}

// DialCAN gives the bus a socket of its own, since a message on the link for each frame would cost too much.
func (b remoteBench) DialCAN(bus *project.Bus) can.Port {
	socket, err := b.dialSocket(bus)
	if err != nil {
		return deadNetwork{err}
	}
	return can.OpenRemote(socket, bus.Bitrate)
}

func (b remoteBench) dialSocket(bus *project.Bus) (*kernel.Stream, error) {
	call := b.shell.Open(Dial{Bus: bus.Name})
	defer call.Close()
	name, err := call.Receive(context.Background())
	if err != nil {
		return nil, err
	}
	conn, err := net.DialUnix("unixpacket", nil, &net.UnixAddr{Name: name.(string)})
	if err != nil {
		return nil, err
	}
	_, _ = call.Receive(context.Background()) // it ends once the shell has accepted; the socket shows any failure
	return kernel.AdoptStream(conn)
}

func (b remoteBench) Offer(bus *project.Bus) (string, error) {
	return link.Ask[string](context.Background(), b.shell, Locate{bus.Name})
}

func (b remoteBench) Broker(bus *project.Bus) mqtt.Subscribe {
	return func(topics []string, receive func(mqtt.Message), _ func(error)) (func(), error) {
		t := dial[mqtt.Message](b.shell, Dial{bus.Name, topics})
		go func() {
			for m := range t.in {
				receive(m)
			}
		}()
		return t.call.Close, nil
	}
}

type line struct {
	tunnel[[]byte]
	unread   []byte
	deadline time.Time
}

func (l *line) Write(data []byte) (int, error) { return len(data), l.call.Send(data) }

func (l *line) SetReadDeadline(t time.Time) error {
	l.deadline = t
	return nil
}

func (l *line) Read(buf []byte) (int, error) {
	var expired <-chan time.Time
	for len(l.unread) == 0 {
		var open bool
		if len(l.in) == 0 && !l.deadline.IsZero() {
			expired = time.After(time.Until(l.deadline))
		}
		select {
		case l.unread, open = <-l.in:
		case <-expired:
			return 0, os.ErrDeadlineExceeded
		}
		if !open {
			return 0, io.EOF
		}
	}
	n := copy(buf, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}

// A deadNetwork is a bus that could not be reached. Its master will try again.
type deadNetwork struct{ why error }

func (n deadNetwork) Receive() (can.Frame, error) { return can.Frame{}, n.why }
func (n deadNetwork) Send(can.Frame) error        { return n.why }
func (n deadNetwork) Flush()                      {}
func (n deadNetwork) Bitrate() int                { return 0 }
func (n deadNetwork) Close() error                { return nil }

func (c *core) isSimulated() bool { return c.field.Site.Bench != nil || c.field.Site.Remote != nil }
