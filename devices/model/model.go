// Package model is what a kind of device declares, once: its tags, its driver, its simulator and
// its page in the manual.
package model

import (
	"io/fs"
	"time"

	"takt/internal/conf"
	"takt/io/canopen"
	"takt/io/driver"
	"takt/io/serial"
	"takt/scan"
)

// A Model is a kind of device.
type Model struct {
	Name      string
	Aliases   []string
	Title     string
	Protocols []Protocol    // the first that suits the bus is the default
	Address   int           // as it leaves the factory
	Bauds     []int         // its baud or bit rates; nil for any
	Format    serial.Format // the only one that it has, if it is set
	Keys      []string      // its own keys in takt.yaml
	Page      Page
	Tools     Commissioning

	// New reports what is wrong with the model's own keys through their nodes.
	New func(Config) Device
	// Check warns of what the device will not do as the project expects. It may be nil.
	Check func(*Review)
}

// HasAddress reports whether the model is an instrument on a fieldbus, and not a party to a broker.
func (m *Model) HasAddress() bool { return m.Protocols[0] != MQTT }

// A Protocol is a way to talk to a device.
type Protocol struct {
	Name                    string
	Medium                  Medium
	LowAddress, HighAddress int
	NeedsEightBits          bool
}

// A Medium is what a protocol runs on.
type Medium uint8

// The media.
const (
	Serial Medium = iota // a serial port, or a serial server over TCP
	ModbusTCP
	CAN
	Broker
)

// The protocols that several models speak.
var (
	RTU   = Protocol{Name: "modbus-rtu", LowAddress: 1, HighAddress: 247, NeedsEightBits: true}
	ASCII = Protocol{Name: "modbus-ascii", LowAddress: 1, HighAddress: 247}
	TCP   = Protocol{Name: "modbus-tcp", Medium: ModbusTCP, HighAddress: 255}

	CANopen = Protocol{Name: "canopen", Medium: CAN, LowAddress: 1, HighAddress: canopen.MaxNode}
	MQTT    = Protocol{Name: "mqtt", Medium: Broker} // has no addresses
)

// A Config is one device in a project.
type Config struct {
	Name     string
	Protocol Protocol
	Address  int
	Line     serial.Settings
	Bitrate  int // of a CAN bus, or 0 if it is not known
	PDO      canopen.Mode
	Poll     time.Duration
	Keys     conf.Fields
	Files    fs.FS // the project's folder
}

// A Device is a model, configured.
type Device struct {
	Points []driver.Point
	// Absent explains the model's tags that this configuration lacks, by name.
	Absent   map[string]string
	Connect  func(Port) driver.Device
	Simulate func() Simulator
	// FirstBytes is for a serial protocol other than Modbus.
	FirstBytes FirstBytes
	// Setup sums up what connecting sets up in the device. A reload that changes it connects anew.
	Setup string
}

// A Simulator plays a device. It also implements what its protocol needs: serial.Responder
// on a serial line, modbus.Slave for Modbus TCP, can.Responder on CAN, and mqtt.Source.
// One goroutine calls it at a time.
type Simulator interface {
	// Pins returns its physical inputs and outputs.
	Pins() []Pin
	Advance(dt time.Duration)
	// Restart is a cut of its power. It keeps what the real device would.
	Restart()
}

// An Adaptable is a Simulator whose tags a reload can change, while it keeps its state.
type Adaptable interface {
	// Anticipate makes it answer for the tags of another of its model too. It reports whether it can.
	Anticipate(next Simulator) bool
	// Adopt makes those tags its only ones.
	Adopt(next Simulator)
}

// A Pin is a terminal of a simulated device, as plant.lua sees it.
type Pin struct {
	Name string
	Unit string
	Help string
	Get  func() scan.Value
	Set  func(scan.Value) // nil for what the device drives
}

// NumberIn returns a pin by which the plant gives the device a number.
func NumberIn(name, unit, help string, value *float64) Pin {
	return Pin{name, unit, help, func() scan.Value { return scan.Number(*value) }, func(v scan.Value) { *value = v.Float() }}
}

// BoolIn returns a pin by which the plant gives the device a logic signal.
func BoolIn(name, help string, value *bool) Pin {
	return Pin{name, "", help, func() scan.Value { return scan.BoolValue(*value) }, func(v scan.Value) { *value = v.Bool() }}
}

// NumberOut returns a pin that shows the plant a number.
func NumberOut(name, unit, help string, get func() float64) Pin {
	return Pin{Name: name, Unit: unit, Help: help, Get: func() scan.Value { return scan.Number(get()) }}
}

// BoolOut returns a pin that shows the plant a logic signal.
func BoolOut(name, help string, get func() bool) Pin {
	return Pin{Name: name, Help: help, Get: func() scan.Value { return scan.BoolValue(get()) }}
}
