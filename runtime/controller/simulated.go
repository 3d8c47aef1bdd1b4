package controller

import (
	"context"
	"io"
	"slices"

	"takt/devices/model"
	"takt/io/can"
	"takt/io/mqtt"
	"takt/runtime/internal/core"
	"takt/runtime/internal/link"
)

// serveSimulated joins a separate core to a simulated bus, for as long as the call lasts.
func (c *Controller) serveSimulated(ctx context.Context, d core.Dial, call *link.Call) error {
	switch bus := c.Build().Bus(d.Bus); bus.Medium {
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
		port := c.bench.DialCAN(bus)
		return bridge(ctx, call, port, port.Receive, func(f can.Frame) { _ = port.Send(f) }) // it fails only once it is closed
	default:
		port, buf := c.bench.DialLine(bus), make([]byte, 4096)
		read := func() ([]byte, error) {
			n, err := port.Read(buf)
			return slices.Clone(buf[:n]), err
		}
		return bridge(ctx, call, port, read, func(data []byte) { _, _ = port.Write(data) })
	}
}

// offer drops what finds no room, as a wire would.
func offer[T any](to chan<- T, v T) {
	select {
	case to <- v:
	default:
	}
}

// bridge never holds up the link, even if the simulators are busy.
func bridge[T any](ctx context.Context, call *link.Call, port io.Closer, read func() (T, error), write func(T)) error {
	defer port.Close()
	go func() {
		for v, err := read(); err == nil && call.Send(v) == nil; {
			v, err = read()
		}
	}()
	queue := make(chan T, 4096)
	defer close(queue)
	go func() {
		for v := range queue {
			write(v)
		}
	}()
	for v, err := call.Receive(ctx); err == nil; v, err = call.Receive(ctx) {
		offer(queue, v.(T))
	}
	return nil
}
