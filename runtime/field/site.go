package field

import (
	"net"
	"os"
	"path/filepath"

	"takt/devices/model"
	"takt/io/can"
	"takt/io/canopen"
	"takt/io/driver"
	"takt/io/modbus"
	"takt/io/mqtt"
	"takt/io/serial"
	"takt/io/wire"
	"takt/runtime/project"
	"takt/runtime/sim"
)

// A Site is where a project's buses are.
type Site struct {
	Dir    string     // to which a port's path may be relative
	Bench  *sim.Bench // nil unless the devices are simulated
	Remote Simulators // takes the bench's place, if that is in another process
	Ports  Ports      // nil for those of this computer
}

// Simulators are the buses of a sim.Bench.
type Simulators interface {
	DialLine(bus *project.Bus) serial.Port
	DialCAN(bus *project.Bus) can.Port
	Offer(bus *project.Bus) (string, error)
	Broker(bus *project.Bus) mqtt.Subscribe
}

// simulators returns nil for real buses.
func (s Site) simulators() Simulators {
	if s.Bench != nil {
		return s.Bench
	}
	return s.Remote
}

// Ports open what the buses are attached to.
type Ports interface {
	// OpenSerial opens a serial line, or the port of an SLCAN adapter.
	OpenSerial(path string, s serial.Settings) (serial.Port, error)
	// OpenSocketCAN opens a CAN interface.
	OpenSocketCAN(name string, bitrate int) (can.Port, error)
	// DialModbus connects to a Modbus TCP server.
	DialModbus(address string) (net.Conn, error)
}

// A Master is this end of a bus.
type Master struct {
	driver.Link // nil for a broker, to which each device has its own
	*wire.Monitor
	// Attach returns a device's port and its counters. On CAN, call it before Open.
	Attach func(name string, address int) (model.Port, *wire.Counters)
}

// Master opens nothing yet. The bus may be a copy of the project's, at another rate.
func (s Site) Master(bus *project.Bus) Master {
	switch bus.Medium {
	case model.ModbusTCP:
		connection := modbus.NewConnection(func() (string, error) { return s.locate(bus) }, bus.Serial.Timeout, bus.Serial.Gap)
		if s.Ports != nil {
			connection.Dial = s.Ports.DialModbus
		}
		return Master{connection, &connection.Monitor, func(name string, address int) (model.Port, *wire.Counters) {
			unit := connection.Unit(name, byte(address))
			return model.Port{ModbusTCP: unit}, &unit.Counters
		}}
	case model.Broker:
		return s.brokerMaster(bus)
	case model.CAN:
		network := canopen.NewNetwork(bus.CANopen, func() (can.Port, error) { return s.dialCAN(bus) })
		return Master{network, &network.Monitor, func(name string, address int) (model.Port, *wire.Counters) {
			node := network.Node(name, address)
			return model.Port{Node: node}, &node.Counters
		}}
	}
	line := serial.NewLine(bus.Serial, func() (serial.Port, error) { return s.DialLine(bus) })
	return Master{line, &line.Monitor, func(name string, _ int) (model.Port, *wire.Counters) {
		station := line.Station(name)
		return model.Port{Station: station}, &station.Counters
	}}
}

func (s Site) brokerMaster(bus *project.Bus) Master {
	monitor, subscribe := new(wire.Monitor), mqtt.Subscribe(bus.Broker.In(s.Dir).Subscribe)
	if s.simulators() != nil {
		subscribe = s.simulators().Broker(bus)
	}
	return Master{nil, monitor, func(name string, _ int) (model.Port, *wire.Counters) {
		counters := &wire.Counters{Parent: &monitor.Counters}
		return model.Port{Subscribe: subscribe.Observed(name, counters, &monitor.Trace)}, counters
	}}
}

func (s Site) locate(bus *project.Bus) (string, error) {
	if s.simulators() != nil {
		return s.simulators().Offer(bus)
	}
	return bus.Target, nil
}

// DialLine opens a serial bus.
func (s Site) DialLine(bus *project.Bus) (serial.Port, error) {
	switch {
	case s.simulators() != nil:
		return s.simulators().DialLine(bus), nil
	case bus.Kind == project.TCPBus:
		return serial.Dial(bus.Target)
	}
	return s.openSerial(bus)
}

func (s Site) dialCAN(bus *project.Bus) (can.Port, error) {
	switch {
	case s.simulators() != nil:
		return s.simulators().DialCAN(bus), nil
	case bus.Kind == project.SocketCANBus && s.Ports != nil:
		return s.Ports.OpenSocketCAN(bus.Target, bus.Bitrate)
	case bus.Kind == project.SocketCANBus:
		return can.OpenSocket(bus.Target, bus.Bitrate)
	}
	port, err := s.openSerial(bus)
	if err != nil {
		return nil, err
	}
	return can.OpenSLCAN(port, bus.Bitrate)
}

func (s Site) openSerial(bus *project.Bus) (serial.Port, error) {
	if s.Ports != nil {
		return s.Ports.OpenSerial(s.path(bus), bus.Serial)
	}
	return serial.Open(s.path(bus), bus.Serial)
}

func (s Site) path(bus *project.Bus) string {
	if filepath.IsAbs(bus.Target) {
		return bus.Target
	}
	return filepath.Join(s.Dir, bus.Target)
}

// isSamePort also knows a link to a serial port, as under /dev/serial/by-id. A simulated bus goes by its name.
func (s Site) isSamePort(a, b *project.Bus) bool {
	if a.Target == b.Target || s.simulators() != nil && a.Name == b.Name {
		return true
	}
	one, errA := os.Stat(s.path(a))
	other, errB := os.Stat(s.path(b))
	return errA == nil && errB == nil && os.SameFile(one, other)
}
