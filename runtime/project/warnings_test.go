package project

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"takt/internal/textfile"
)

func warnings(t *testing.T, yaml, scan string) []string {
	t.Helper()
	b, err := Load(textfile.Folder{File: yaml + "\nprograms: [main.lua]", "main.lua": "function scan()\n" + scan + "\nend"}, nil)
	if err != nil {
		t.Fatalf("%s: %v", yaml, err)
	}
	return b.Warnings.Lines()
}

func TestTheAddressesThatACA2150EMustNotHave(t *testing.T) {
	for neighbour, want := range map[string][]int{
		"cm3001, bus: line, address: 12":                                               {1, 2},
		"cm3001, bus: other, address: 12":                                              nil,
		"paxdp, bus: line, address: 17":                                                {':'},
		"modbus, bus: line, address: 17, protocol: modbus-ascii, tags: {x: {coil: 0}}": {':'},
		"paxdp, bus: line, address: 17, protocol: modbus-rtu":                          {17},
		"paxdp, bus: line, address: 17, protocol: rlc":                                 {' ', '*', '1', 'N'},
		"paxdp, bus: line, address: 0, protocol: rlc":                                  {' ', '*', 'N', 'R', 'T', 'V'},
	} {
		var got []int
		for address := 1; address <= 99; address++ {
			yaml := line + "  other: {serial: /dev/ttyS1, baud: 9600}\n" +
				fmt.Sprintf("devices:\n  amps: {model: ca2150e, bus: line, address: %d}\n  beside: {model: %s}", address, neighbour)
			if len(warnings(t, yaml, "")) > 0 {
				got = append(got, address)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("beside %s: warned of %v, want %v", neighbour, got, want)
		}
	}
}

func TestEachWarningNamesItsLineAndItsRemedy(t *testing.T) {
	const (
		panel    = line + "devices:\n  counter: {model: cm3001, bus: line, address: 3}\n  amps:\n    model: ca2150e\n    bus: line\n" // then line 8
		settings = meter + "    settings:\n"                                                                                          // then line 8
		sevenBit = "buses:\n  line:\n    serial: /dev/ttyS0\n    baud: 9600\n    format: %s\n" +
			"devices: {one: {model: paxdp, bus: line}, two: {model: paxdp, bus: line, protocol: rlc, address: 1}}"
	)
	for _, c := range []struct{ yaml, scan, want string }{
		{panel + "    address: 1", "", "takt.yaml:8: warning: amps has the address 1, and a request to counter (iso1745) can begin with that byte, 01h: " +
			"a CA2150-E answers such a frame as a damaged one, and garbles the line; give it another address, such as 4, here and in the meter, or a line of its own"},
		{panel, "", "takt.yaml:5: warning: amps has the address 1,"},
		{panel + "    address: 1 # takt:ignore", "", ""},

		{fmt.Sprintf(sevenBit, "7N1"), "", "takt.yaml:5: warning: a PAXDP has no format 7N1: with 7 data bits and no parity it uses two stop bits; write format: 7N2"},
		{fmt.Sprintf(sevenBit, "7N2"), "", ""},
		{fmt.Sprintf(sevenBit, "7E1"), "", ""},

		{settings + "      setpoint1.action: outside_band", "", "takt.yaml:8: warning: meter.setpoint1.action cannot be outside_band: " +
			"only setpoints 2 and 4 have deviation and band actions; give it to setpoint2, which works around the level of setpoint1"},
		{settings + "      setpoint1: {action: Inside_Band}", "", "takt.yaml:8: warning: meter.setpoint1.action cannot be inside_band"},
		{settings + "      setpoint3: {action: deviation_high}", "", "takt.yaml:8: warning: meter.setpoint3.action cannot be deviation_high"},
		{settings + "      setpoint2.action: outside_band\n      setpoint4.action: deviation_low\n      setpoint3.action: high", "", ""},
		{meter, "meter.setpoint3.action = 'high'\nmeter.a.decimals, meter.setpoint3.action = 1, 'deviation_low'", "main.lua:3: warning: meter.setpoint3.action cannot be deviation_low"},
		{meter, "meter.setpoint3.action = 'deviation_low' -- takt:ignore", ""},

		{settings + "      setpoint1: {source: a, action: total_low}", "", "takt.yaml:8: warning: meter.setpoint1.action cannot be total_low while its source is a;"},
		{settings + "      setpoint2: {source: total, action: high}", "", "takt.yaml:8: warning: meter.setpoint2.action cannot be high while its source is total;"},
		{settings + "      setpoint1: {source: total, action: total_high}\n      setpoint2: {source: total, action: off}", "", ""},
		{settings + "      setpoint1: {source: a, action: total_low}", "meter.setpoint1.source = meter.setpoint2.source", ""},

		{settings + "      user_input2.action: switch_list\n      setpoint4.level: 20", "", "takt.yaml:8: warning: meter.user_input2.action is switch_list, " +
			"and Takt keeps setpoint4.level (takt.yaml:9), so after a switch it overwrites the other list too; " +
			"enter the levels at the keypad only, or leave out switch_list and choose the levels in a program"},
		{settings + "      keys.f2_held: switch_list", "meter.setpoint2.level = sys.time", "takt.yaml:8: warning: meter.keys.f2_held is switch_list, and Takt keeps setpoint2.level (main.lua:2)"},
		{settings + "      setpoint1.level: 20", "meter.keys.reset = 'switch_list'", "main.lua:2: warning: meter.keys.reset is switch_list"},
		{settings + "      keys.f1: switch_list\n      setpoint1.hysteresis: 2", "print(meter.setpoint1.level)", ""},
		{settings + "      keys.f1: switch_list\n  other: {model: paxdp, bus: line, address: 2}", "other.setpoint1.level = 1", ""},
	} {
		got := warnings(t, c.yaml, c.scan)
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.HasPrefix(got[0], c.want)) {
			t.Errorf("%s\n%s\n got %q\nwant %s", c.yaml, c.scan, got, c.want)
		}
	}
}
