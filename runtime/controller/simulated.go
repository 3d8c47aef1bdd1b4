package controller

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"syscall"

	"takt/devices/model"
	"takt/internal/kernel"
	"takt/io/can"
	"takt/io/mqtt"
	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
)

// serveSimulated joins a separate core to a simulated bus, for as long as the call lasts, or on CAN the socket.
func (c *Controller) serveSimulated(ctx context.Context, d core.Dial, call *link.Call) error {
	bus := c.bench.Bus(d.Bus)
	if bus == nil {
		return fmt.Errorf("a reload has removed the bus %s", d.Bus)
	}
	switch bus.Medium {
	case model.Broker:
		messages := make(chan mqtt.Message, 4096)
		stop, err := c.bench.Broker(bus)(d.Topics, func(m mqtt.Message) { offer(messages, m) }, nil)
		if err != nil {
			return err
		}
		defer stop()
		for {
			select {
			case m := <-messages:
				_ = call.Send(m) // the context ends with the link
			case <-ctx.Done():
				return nil
			}
		}
	case model.CAN:
		socket, err := acceptSocket(ctx, call)
		if err == nil {
			go can.ServeRemote(socket, c.bench.DialCAN(bus))
		}
		return err
	default:
		bridge(ctx, call, c.bench.DialLine(bus))
		return nil
	}
}

// acceptSocket sends the core the name of a socket, which exists only until the core has connected.
func acceptSocket(ctx context.Context, call *link.Call) (*kernel.Stream, error) {
	name := "@takt-" + rand.Text()
	listener, err := net.ListenUnix("unixpacket", &net.UnixAddr{Name: name})
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })()
	if err := call.Send(name); err != nil {
		return nil, err
	}
	for {
		conn, err := listener.AcceptUnix()
		if err != nil {
			return nil, err
		} else if isOwnUser(conn) { // an abstract socket has no permissions
			return kernel.AdoptStream(conn)
		}
		_ = conn.Close()
	}
}

func isOwnUser(conn *net.UnixConn) (same bool) {
	if raw, err := conn.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			peer, err := syscall.GetsockoptUcred(int(fd), syscall.SOL_SOCKET, syscall.SO_PEERCRED)
			same = err == nil && int(peer.Uid) == syscall.Geteuid()
		})
	}
	return same
}

// offer drops what finds no room, as a wire would.
func offer[T any](to chan<- T, v T) {
	select {
	case to <- v:
	default:
	}
}

// bridge never holds up the link, since a simulated line takes what is written at once.
func bridge(ctx context.Context, call *link.Call, line io.ReadWriteCloser) {
	defer line.Close()
	go func() {
		buf := make([]byte, 4096)
		for n, err := line.Read(buf); err == nil && call.Send(buf[:n]) == nil; {
			n, err = line.Read(buf)
		}
	}()
	for v, err := call.Receive(ctx); err == nil; v, err = call.Receive(ctx) {
		_, _ = line.Write(v.([]byte)) // it fails only once it is closed
	}
}
