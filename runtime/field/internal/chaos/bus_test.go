package chaos

import (
	"errors"
	"net"
	"time"

	"takt/io/can"
	"takt/io/serial"
)

// The protocols, as a project names them.
const (
	modbusRTU   = "modbus-rtu"
	modbusASCII = "modbus-ascii"
	modbusTCP   = "modbus-tcp"
	rlc         = "rlc"
	iso1745     = "iso1745"
	canopen     = "canopen"
)

// timeout is the bus's key of that name.
const timeout = 100 * ms

var errUnplugged = errors.New("it is unplugged")

// A bus is the one bus of a scenario. It implements field.Ports.
type bus struct {
	weather
	keys    string // in the project file
	devices []*device
	faults  []fault // that its devices can have

	port      interface{ end(time.Duration) } // the latest that was opened
	idleLimit time.Duration                   // after which a TCP server hangs up
	adapter   *adapter                        // nil unless the bus is SLCAN
	listen    func(can.Frame, time.Duration)  // takes the nodes' frames
}

// open refuses while the bus is unplugged.
func (b *bus) open(port interface{ end(time.Duration) }) error {
	if b.strikes(unplugged, false) {
		return errUnplugged
	}
	b.tell("bus", "opened")
	b.port = port
	return nil
}

func (b *bus) closePort() {
	if b.port != nil {
		b.port.end(0)
		b.port = nil
	}
}

// OpenSerial implements field.Ports.
func (b *bus) OpenSerial(_ string, settings serial.Settings) (serial.Port, error) {
	b.Lock()
	defer b.Unlock()
	s := newStream(b.world)
	if err := b.open(s); err != nil {
		return nil, err
	}
	if b.adapter != nil {
		b.adapter.plugInto(s)
	} else {
		s.hear = line{b, s, settings}.hear
	}
	return s, nil
}

// DialModbus implements field.Ports.
func (b *bus) DialModbus(string) (net.Conn, error) {
	b.Lock()
	defer b.Unlock()
	c := &connection{stream: newStream(b.world), bus: b}
	if err := b.open(c); err != nil {
		return nil, err
	}
	c.hear = c.serve
	c.end(b.idleLimit)
	return c, nil
}

// OpenSocketCAN implements field.Ports.
func (b *bus) OpenSocketCAN(_ string, bitrate int) (can.Port, error) {
	b.Lock()
	defer b.Unlock()
	s := &socket{newQueue[can.Frame](), b, bitrate}
	if err := b.open(s); err != nil {
		return nil, err
	}
	b.listen = s.put
	return s, nil
}

// pass lets time pass for the bus and its devices.
func (b *bus) pass(dt time.Duration, plantMoves bool) {
	if b.port != nil && b.strikes(unplugged, false) {
		b.closePort()
	}
	if b.adapter != nil {
		b.adapter.drain()
	}
	for _, d := range b.devices {
		if d.pass(dt, plantMoves); d.protocol == canopen {
			b.collect(d)
		}
	}
}

// suffer plays the incidents that are due. A server that is the device itself loses its connection with its power.
func (b *bus) suffer() {
	for _, d := range b.devices {
		if d.suffer() && d.protocol == modbusTCP && len(b.devices) == 1 {
			b.closePort()
		}
	}
}
