package cm3001

import (
	"slices"
	"testing"

	"takt/devices/model/modeltest"
	"takt/scan"
)

const (
	ack         = "\x06"
	nak         = "\x15"
	askDecimals = "\x0105\x02ANK\x03G"
	noDecimals  = "\x02000\x033"
	askFault    = "\x0105\x02ERR\x03F"
	askValue    = "\x0105\x02MSW\x03J"
	reset       = "\x0105\x02GRS\x03E"
)

type example struct {
	tag                string
	value              any
	write, read, reply string
}

// The manual's examples, at address 5. It prints no BCC; these come from another implementation.
var settings = []example{
	{"mode", 6, "\x0105\x02ENM006\x03s", "\x0105\x02ENM\x03E", "\x02006\x035"},
	{"decimals", 2, "\x0105\x02ANK002\x03u", "\x0105\x02ANK\x03G", "\x02002\x031"},
	{"display.source", 1, "\x0105\x02AND001\x03y", "\x0105\x02AND\x03H", "\x02001\x032"},
	{"offset", 200000, "\x0105\x02OFF200000\x03N", "\x0105\x02OFF\x03L", "\x02200000\x03!"},
	{"scale", 1.56748, "\x0105\x02SCA156748\x03[", "\x0105\x02SCA\x03R", "\x02156748\x03*"},
	{"peak_reset_time", 10, "\x0105\x02RSZ010\x03i", "\x0105\x02RSZ\x03X", "\x02010\x032"},
	{"input1.action", 7, "\x0105\x02FD1007\x03'", "\x0105\x02FD1\x030", "\x02007\x034"},
	{"input2.action", 2, "\x0105\x02FD2002\x03!", "\x0105\x02FD2\x033", "\x02002\x031"},
	{"keys.star", 1, "\x0105\x02FT*001\x03*", "\x0105\x02FT*\x03;", "\x02001\x032"},
	{"keys.minus", 3, "\x0105\x02FT-003\x03/", "\x0105\x02FT-\x03<", "\x02003\x030"},
	{"access.code", 123, "\x0105\x02COD 00123\x03[", "\x0105\x02COD\x03K", "\x02 00123\x033"},
	{"limit1.source", 1, "\x0105\x02G1D001\x03 ", "\x0105\x02G1D\x031", "\x02001\x032"},
	{"limit1.mode", 1, "\x0105\x02G1C001\x03'", "\x0105\x02G1C\x036", "\x02001\x032"},
	{"limit1.level", 2500, "\x0105\x02G1W002500\x03%", "\x0105\x02G1W\x03\"", "\x02 02500\x034"}, // printed with a space as a seventh character
	{"limit1.hysteresis", 100, "\x0105\x02G1H000100\x03<", "\x0105\x02G1H\x03=", "\x02000100\x03\""},
	{"limit1.off_delay", 0, "\x0105\x02G1F000\x03#", "\x0105\x02G1F\x033", "\x02000\x033"},
	{"limit1.on_delay", 12, "\x0105\x02G1S012\x035", "\x0105\x02G1S\x03&", "\x02012\x030"},
	{"limit2.source", 1, "\x0105\x02G2D001\x03#", "\x0105\x02G2D\x032", "\x02001\x032"},
	{"limit2.mode", 1, "\x0105\x02G2C001\x03$", "\x0105\x02G2C\x035", "\x02001\x032"},
	{"limit2.level", -5000, "\x0105\x02G2W-05000\x039", "\x0105\x02G2W\x03!", "\x02-05000\x03;"},
	{"limit2.hysteresis", 125, "\x0105\x02G2H000125\x038", "\x0105\x02G2H\x03>", "\x02000125\x03%"}, // printed with a space, against its own format
	{"limit2.off_delay", 5, "\x0105\x02G2F005\x03%", "\x0105\x02G2F\x030", "\x02005\x036"},
	{"limit2.on_delay", 22, "\x0105\x02G2S022\x035", "\x0105\x02G2S\x03%", "\x02022\x033"},
	{"limit3.source", 1, "\x0105\x02G3D001\x03\"", "\x0105\x02G3D\x033", "\x02001\x032"},
	{"limit3.mode", 1, "\x0105\x02G3C001\x03%", "\x0105\x02G3C\x034", "\x02001\x032"},
	{"limit3.level", -5000, "\x0105\x02G3W-05000\x038", "\x0105\x02G3W\x03 ", "\x02-05000\x03;"},    // its section is lost
	{"limit3.hysteresis", 125, "\x0105\x02G3H000125\x039", "\x0105\x02G3H\x03?", "\x02000125\x03%"}, // its section is lost
	{"limit3.off_delay", 5, "\x0105\x02G3F005\x03$", "\x0105\x02G3F\x031", "\x02005\x036"},
	{"limit3.on_delay", 22, "\x0105\x02G3S022\x034", "\x0105\x02G3S\x03$", "\x02022\x033"},
	{"limit4.source", 1, "\x0105\x02G4D001\x03%", "\x0105\x02G4D\x034", "\x02001\x032"},
	{"limit4.mode", 1, "\x0105\x02G4C001\x03\"", "\x0105\x02G4C\x033", "\x02001\x032"},
	{"limit4.level", -5000, "\x0105\x02G4W-05000\x03?", "\x0105\x02G4W\x03'", "\x02-05000\x03;"},
	{"limit4.hysteresis", 125, "\x0105\x02G4H000125\x03>", "\x0105\x02G4H\x038", "\x02000125\x03%"}, // printed with a space, against its own format
	{"limit4.off_delay", 5, "\x0105\x02G4F005\x03#", "\x0105\x02G4F\x036", "\x02005\x036"},
	{"limit4.on_delay", 22, "\x0105\x02G4S022\x033", "\x0105\x02G4S\x03#", "\x02022\x033"},
	{"analog.source", 1, "\x0105\x02DAD001\x03s", "\x0105\x02DAD\x03B", "\x02001\x032"},
	{"analog.type", 2, "\x0105\x02DAC002\x03w", "\x0105\x02DAC\x03E", "\x02002\x031"},
	{"analog.low", -1000, "\x0105\x02DAA-01000\x03[", "\x0105\x02DAA\x03G", "\x02-01000\x03?"},
	{"analog.high", 10000, "\x0105\x02DAE010000\x03B", "\x0105\x02DAE\x03C", "\x02 10000\x032"},
	{"serial.address", 5, "\x0105\x02RSA005\x03v", "\x0105\x02RSA\x03C", "\x02005\x036"},
	{"serial.baud", 19200, "\x0105\x02RSB006\x03v", "\x0105\x02RSB\x03@", "\x02006\x035"},
	{"serial.mode", 0, "\x0105\x02RSM000\x03\x7f", "\x0105\x02RSM\x03O", "\x02000\x033"},
	{"serial.interval", 60, "\x0105\x02RTT 00060\x03G", "\x0105\x02RTT\x03Q", "\x02 00060\x035"},
	{"serial.source", "max", "\x0105\x02RSD001\x03w", "\x0105\x02RSD\x03F", "\x02001\x032"}, // printed as the held value
	{"signal.level", 3, "\x0105\x02INP003\x03g", "\x0105\x02INP\x03T", "\x02003\x030"},      // no example; its format is printed as GINP
	{"signal.filter", 1, "\x0105\x02FIL001\x03q", "\x0105\x02FIL\x03@", "\x02001\x032"},     // no example
	{"signal.timeout", 4, "\x0105\x02TOF004\x03j", "\x0105\x02TOF\x03^", "\x02004\x037"},    // no example
	{"memory", 1, "\x0105\x02BUF001\x03c", "\x0105\x02BUF\x03R", "\x02001\x032"},            // no example
	{"keys.plus", 6, "\x0105\x02FT+006\x03,", "\x0105\x02FT+\x03:", "\x02006\x035"},         // no example
}

// The manual gives only formats for these. The values are those of the simulator with an offset.
var inputs = []example{
	{"value", -1234, "", "\x0105\x02MSW\x03J", "\x02-01234\x03:"},
	{"min", -1234, "", "\x0105\x02MIN\x03I", "\x02-01234\x03:"},
	{"max", 0, "", "\x0105\x02MAX\x03W", "\x02 00000\x033"},
	{"identity.model", "CM3001", "", "\x0105\x02GER\x03S", "\x02CM3001\x03/"},
	{"identity.version", 10, "", "\x0105\x02VER\x03B", "\x02010\x032"},
	{"identity.serial", "004711", "", "\x0105\x02SRN\x03L", "\x02004711\x03 "},
	{"identity.date", "010303", "", "\x0105\x02DAT\x03R", "\x02010303\x03\""},
}

func TestDriverSendsTheManualsFrames(t *testing.T) {
	for _, e := range slices.Concat(settings, inputs) {
		modeltest.Literal(t, Model, config, func(d *modeltest.Direct) {
			scaled := table[slices.IndexFunc(table, func(r *row) bool { return r.Name == e.tag })].scaled
			expect := func(request, reply string) {
				if scaled {
					d.Expect(askDecimals, noDecimals)
				}
				d.Expect(request, reply)
			}
			if e.write != "" {
				expect(e.write, ack)
				d.Set(e.tag, e.value)
			}
			if expect(e.read, e.reply); e.tag == "identity.model" {
				expect(e.read, e.reply)
			}
			d.Check(e.tag, e.value)
		})
	}
	modeltest.Literal(t, Model, config, func(d *modeltest.Direct) {
		d.Expect(reset, ack)
		d.Set("factory_reset", nil)
	})
}

func TestDriverFollowsTheDecimalPoint(t *testing.T) {
	modeltest.Literal(t, Model, config, func(d *modeltest.Direct) {
		d.Expect(askDecimals, "\x02002\x031", askValue, "\x02123456\x03$", askValue, "\x02 00007\x034")
		d.Check("value", 1234.56)
		d.Check("value", 0.07)

		// A visit to the keypad, too short to take the counter offline.
		d.Expect(askValue, nak, askFault, nak, askFault, nak)
		if _, err := d.Fetch("value"); err == nil {
			d.Error("read a value in programming mode")
		}
		d.Expect(askDecimals, "\x02001\x032", askValue, "\x02 00007\x034")
		d.Check("value", 0.7, "decimals", 1)

		d.Expect(askDecimals, "\x02003\x030", "\x0105\x02G2W-05000\x039", ack)
		d.Set("limit2.level", -5.0004)

		d.Expect(askDecimals, "\x02006\x035", askValue, "\x02 00007\x034")
		d.Check("value", scan.Bad, "decimals", scan.Bad)
		d.Expect(askDecimals, "\x02006\x035")
		if err := d.Try("limit2.level", 0); !isRefusal(err) {
			d.Errorf("a write without a decimal point gave %v", err)
		}
	})
}

func TestOneRefusalDoesNotRemoveAnOption(t *testing.T) {
	modeltest.Literal(t, Model, config, func(d *modeltest.Direct) {
		const ask = "\x0105\x02G3D\x033"
		d.Expect(ask, nak, askFault, "\x02010\x032", ask, "\x02001\x032")
		d.Check("limit3.source", 1)
	})
}

// converse takes requests, each followed by the reply that it must get.
func converse(t *testing.T, s *simulator, frames ...string) {
	t.Helper()
	for pair := range slices.Chunk(frames, 2) {
		if got, _ := s.Hear([]byte(pair[0])); string(got) != pair[1] {
			t.Errorf("%q got %q, want %q", pair[0], got, pair[1])
		}
	}
}

func TestSimulatorAnswersTheManualsFrames(t *testing.T) {
	for _, e := range settings {
		converse(t, newSimulator(config), e.write, ack, e.read, e.reply)
	}
	s := newSimulator(config)
	converse(t, s, "\x0105\x02OFF-01234\x03U", ack)
	s.Advance(0)
	for _, e := range inputs {
		converse(t, s, e.read, e.reply)
	}
	converse(t, s, "\x0105\x02G2H 00125\x03(", ack, "\x0105\x02G4H 00125\x03.", ack) // as printed
}

func TestSimulatorGivesItsReasonOnce(t *testing.T) {
	for _, c := range [][2]string{
		{"\x0105\x02BIT\x03\\", "\x02010\x032"},       // of the SSI model
		{"\x0105\x02GINP003\x03 ", "\x02010\x032"},    // as printed
		{"\x0105\x02ANK02\x03E", "\x02011\x033"},      // too short
		{"\x0105\x02G1W 002500\x03%", "\x02012\x030"}, // as printed
		{"\x0105\x02MSW000000\x03J", "\x02012\x030"},  // read only
		{"\x0105\x02G1W025.00\x03;", "\x02013\x031"},  // a decimal point
		{"\x0105\x02ANK006\x03q", "\x02014\x036"},     // out of range
		{"\x0105\x02G1H000000\x03=", "\x02014\x036"},  // out of range
		{"\x0105\x02MSW\x03K", "\x02015\x037"},        // a wrong BCC
	} {
		converse(t, newSimulator(config), c[0], nak, askDecimals, noDecimals, askFault, c[1], askFault, "\x02000\x033")
	}
}

func TestLockedCommandsCutTheLink(t *testing.T) {
	for _, request := range []string{"\x0105\x02RSA006\x03u", "\x0105\x02RSB005\x03u", reset} {
		converse(t, newSimulator(config), request, ack, askValue, "")
	}
}
