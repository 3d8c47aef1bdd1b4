package canopen_test

import (
	"slices"
	"testing"

	"takt/io/canopen"
	"takt/io/canopen/cantest"
)

func TestASlaveHoldsASynchronousRPDOUntilSYNC(t *testing.T) {
	const read, start, sync = "603#40 00 20 00 00 00 00 00", "000#01 03", "080#"
	holds := func(value string) string { return "583#4F 00 20 00 " + value + " 00 00 00" }
	value := canopen.Object{Address: canopen.At(0x2000, 0), Type: canopen.Uint8, Access: canopen.ReadWrite, Mappable: true}
	slave := canopen.NewSlave(3, slices.Concat(canopen.Standard(0, true), []canopen.Object{value},
		canopen.TPDOObjects(0, canopen.PDO{}, 1, value), canopen.RPDOObjects(0, canopen.PDO{}, value)))
	slave.Reset()
	cantest.Converse(t, slave,
		start, "", "203#01", "", read, holds("01"), // not synchronous yet
		"603#23 06 10 00 10 27 00 00", "583#60 06 10 00 00 00 00 00",
		"603#2F 00 14 02 01 00 00 00", "583#60 00 14 02 00 00 00 00",
		"203#02", "", "203#03", "", read, holds("01"), sync, "183#03",
		"203#04", "", "000#80 03", "", start, "", sync, "183#03", // a pause drops what was held
		"603#23 00 18 01 83 01 00 80", "583#60 00 18 01 00 00 00 00",
		"203#05", "", sync, "", "183#R", "", read, holds("05")) // a TPDO that is off stays silent
}
