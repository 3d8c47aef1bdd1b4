package sim

import (
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"

	"takt/devices/model"
	"takt/io/can"
	"takt/io/modbus"
	"takt/io/serial"
	"takt/runtime/project"
)

// An offer is a bus that is served to masters outside the bench.
type offer struct {
	at   string
	stop func()
}

// Offer serves a bus's devices on a pty or a loopback port, and returns its path or address.
func (b *Bench) Offer(bus *project.Bus) (string, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	w := b.wires[bus.Name]
	if w == nil {
		return "", fmt.Errorf("a reload has removed the bus %s", bus.Name)
	} else if bus = w.Bus; w.offer != nil {
		return w.offer.at, nil
	}
	serve := b.offerPTY
	switch {
	case bus.Medium == model.Broker:
		return "not served", nil
	case bus.Medium == model.ModbusTCP:
		serve = b.offerGateway
	case bus.Kind == project.TCPBus:
		serve = b.offerSerialServer
	}
	o, err := serve(bus)
	if err == nil {
		w.offer = &o
	}
	return o.at, err
}

func (b *Bench) withdraw() {
	b.mu.Lock()
	wires := slices.Collect(maps.Values(b.wires))
	b.mu.Unlock()
	b.withdrawFrom(wires)
}

func (b *Bench) withdrawFrom(wires []*wire) {
	for _, w := range wires {
		b.mu.Lock()
		o := w.offer
		w.offer = nil
		b.mu.Unlock()
		if o != nil {
			o.stop()
		}
	}
}

func (b *Bench) offerPTY(bus *project.Bus) (offer, error) {
	pty, err := serial.NewPTY()
	if err != nil {
		return offer{}, err
	}
	if err := pty.SetBaud(bus.Serial.Baud); err != nil {
		return offer{}, errors.Join(err, pty.Close())
	}
	go func() {
		if bus.Medium == model.CAN {
			_ = can.ServeSLCAN(pty, b.DialCAN(bus)) // it ends with the pty's error
		} else {
			b.serveLine(bus, pty, pty.Baud)
		}
	}()
	return offer{pty.Path, func() { _ = pty.Close() }}, nil
}

// offerSerialServer takes one connection at a time, as such a server does.
func (b *Bench) offerSerialServer(bus *project.Bus) (offer, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return offer{}, err
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			b.ServeLine(bus, conn)
			_ = conn.Close()
		}
	}()
	return offer{listener.Addr().String(), func() { _ = listener.Close() }}, nil
}

func (b *Bench) offerGateway(bus *project.Bus) (offer, error) {
	w := b.wires[bus.Name]
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return offer{}, err
	}
	server := modbus.Server{Units: func(_ netip.Addr, unit byte) modbus.Slave { return b.unit(w, unit) }}
	return offer{listener.Addr().String(), server.Serve(listener)}, nil
}

// unit returns nil if no device has the number.
func (b *Bench) unit(w *wire, number byte) modbus.Slave {
	b.mu.Lock()
	defer b.mu.Unlock()
	if i := slices.IndexFunc(w.devices, func(d *device) bool { return d.spec.Address == int(number) }); i >= 0 {
		return w.devices[i]
	}
	return nil
}

var errSilent = errors.New("no reply")

// Handle implements modbus.Slave.
func (d *device) Handle(r *modbus.Request) error {
	d.bench.mu.Lock()
	defer d.bench.mu.Unlock()
	if !d.answers() {
		return errSilent
	}
	return d.Simulator.(modbus.Slave).Handle(r)
}
