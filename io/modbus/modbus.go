// Package modbus is a Modbus master for serial lines and TCP, and the slave's side too.
// Addresses are zero-based.
package modbus

import (
	"fmt"
	"time"

	"takt/io/wire"
)

// A Table is one of a device's four address spaces. Its value is the function that reads it.
type Table byte

// The tables.
const (
	Coils Table = iota + 1
	DiscreteInputs
	HoldingRegisters
	InputRegisters
)

func (t Table) String() string { return [...]string{"", "coil", "discrete", "holding", "input"}[t] }

// HasBits reports whether the table holds bits and not registers.
func (t Table) HasBits() bool { return t <= DiscreteInputs }

// The other functions.
const (
	FuncWriteCoil      = 5
	FuncWriteRegister  = 6
	FuncDiagnostics    = 8
	FuncWriteCoils     = 15
	FuncWriteRegisters = 16
	FuncReportID       = 17
	exceptionFlag      = 0x80
)

// The most that one request may carry.
const (
	MaxReadRegisters  = 125
	MaxWriteRegisters = 123
	MaxWriteCoils     = 1968
	maxReadBits       = 2000
)

// A Client talks to one device.
type Client interface {
	// Read fills values from consecutive addresses. A bit is 0 or 1.
	Read(table Table, address uint16, values []uint16) error
	WriteCoil(address uint16, on bool) error
	// WriteRegister uses function 6. The device may store another value than the one sent.
	WriteRegister(address, value uint16) error
	// WriteRegisters uses function 16.
	WriteRegisters(address uint16, values []uint16) error
	// Timeout is how long a request for that many registers may take.
	Timeout(registers int) time.Duration
}

// A CoilsWriter is a Client that has function 15, as both of this package's do.
type CoilsWriter interface {
	// WriteCoils sets consecutive coils. A bit is 0 or 1.
	WriteCoils(address uint16, values []uint16) error
}

// An Exception is a slave's code for a refusal.
type Exception byte

// The exceptions that our slaves give.
const (
	IllegalFunction Exception = 1
	IllegalAddress  Exception = 2
	IllegalValue    Exception = 3
	Failure         Exception = 4
	Busy            Exception = 6
)

var exceptionTexts = map[Exception]string{
	1: "the device does not have this function", 2: "the device has no such address",
	3: "the device does not accept this value or count", 4: "the device reports a failure of its own",
	5: "the device is still working on it", 6: "the device is busy", 7: "the device cannot carry this out",
	8: "the device reports a memory error", 10: "the gateway has no path to the device",
	11: "the device does not answer the gateway",
}

func (e Exception) Error() string {
	text, known := exceptionTexts[e]
	if !known {
		text = "the device refuses"
	}
	return fmt.Sprintf("%s (Modbus exception %d)", text, byte(e))
}

// classify turns an exception into the terms of package wire, and counts it.
func (e Exception) classify(counters *wire.Counters) error {
	if e == 10 || e == 11 { // the gateway speaks, not the device
		counters.Add(wire.Timeouts, 1)
		return fmt.Errorf("%w: %s", wire.ErrTimeout, e.Error())
	}
	counters.Add(wire.Refusals, 1)
	return wire.Refusal{Code: uint32(e), Reason: e.Error(), Temporary: e >= 4 && e <= 6, Busy: e == Busy}
}
