package model

import (
	"takt/io/canopen"
	"takt/io/driver"
	"takt/io/modbus"
	"takt/io/mqtt"
	"takt/io/serial"
)

// A Port is a device's way onto its bus. The field for its protocol's medium is set.
type Port struct {
	Station   *serial.Station
	ModbusTCP modbus.Client
	Node      *canopen.Node
	Subscribe mqtt.Subscribe
}

// Framing returns the framing of a serial Modbus protocol.
func (c Config) Framing() modbus.Framing {
	if c.Protocol == ASCII {
		return modbus.ASCII
	}
	return modbus.RTU
}

// Modbus returns the client for whichever Modbus protocol is configured.
func (c Config) Modbus(port Port) modbus.Client {
	if c.Protocol == TCP {
		return port.ModbusTCP
	}
	return &modbus.Master{Station: port.Station, Framing: c.Framing(), Unit: byte(c.Address)}
}

// CANopen returns the device that a profile and a simulator make.
func (c Config) CANopen(profile *canopen.Profile, simulate func() Simulator) Device {
	return Device{
		Points: profile.Points(), Simulate: simulate, Setup: profile.Connection(c.PDO, c.Poll),
		Connect: func(port Port) driver.Device { return canopen.NewDevice(port.Node, profile, c.PDO, c.Poll) },
	}
}
