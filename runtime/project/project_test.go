package project

import (
	"strings"
	"testing"
	"time"

	"takt/internal/textfile"
	"takt/scan"
)

const (
	line  = "buses:\n  line: {serial: /dev/ttyS0, baud: 9600}\n"
	meter = line + "devices:\n  meter:\n    model: paxdp\n    bus: line\n"                           // then line 7
	rio   = line + "devices:\n  rio:\n    model: modbus\n    bus: line\n    address: 1\n    tags:\n" // then line 9
)

func folder(yaml string) textfile.Folder {
	return textfile.Folder{File: yaml, "main.lua": "function scan() end"}
}

func TestEachMistakeGetsOneMessageWithItsLine(t *testing.T) {
	for yaml, want := range map[string]string{
		"\ncylce: 10ms":               `2: unknown key "cylce" in takt.yaml; did you mean "cycle"?`,
		"cycle: 10":                   "1: cycle needs a unit, as in 10ms",
		"cycle: 2,5ms":                `1: cycle cannot be "2,5ms"; write decimals with a point`,
		"cycle: 5s":                   "1: cycle takes a time from 100µs to 1s, not 5s",
		"cycle:":                      "1: cycle has no value",
		"cycle: 1ms\ncycle: 2ms":      `2: mapping key "cycle" already defined at [1:1]; keep one, or join the two`,
		"memory:\n\tx: {type: int}":   "2: this line is indented with a tab; YAML takes spaces only",
		"cycle: 1ms\n---\ncycle: 2ms": "3: a second document begins here; remove the line with ---",
		"memory: {x: {type: int, initial: 2.000}}": `1: mem.x takes a whole number, not "2.000"; write it with no point`,
		"# nothing yet": "1: the file is empty; it needs at least one key, as in programs: [main.lua]",
		"memory: {x: {type: text, initial: !stop now}}":           "1: YAML drops a word that begins with !; put the value in quotes",
		"memory:\n x: &a {type: int}\n y: &a {type: real}":        "3: the anchor &a is already in use; rename one",
		"memory:\n x:\n  type: int\n  unit: m\n   initial:5":      "4: this value runs on into the next line; check the indentation there, and that a space follows each colon",
		meter + "    settings: {a.decimals: 1, a: {decimals: 2}}": "7: a.decimals is listed twice; keep one",
		"programs: main.lua":                                                       "1: programs takes a list, as in [a, b], or one item a line after a dash and a space",
		"programs: [mian.lua]":                                                     `1: there is no file mian.lua; did you mean "main.lua"?`,
		"programs: [../main.lua]":                                                  `1: "../main.lua" must be a .lua file inside the project's folder`,
		"programs:\n- main.lua\n- ./main.lua":                                      "3: there are two programs called main; rename one file, or give each a name, as in {file: main.lua, name: main2}",
		"programs: [{file: main.lua, every: 25ms}]":                                "1: every must be a multiple of the cycle, 10ms",
		"memory: {x: {type: float}}":                                               `1: type cannot be "float"; choose from bool, int, real, text, enum`,
		"memory: {x: {type: int, initial: 1.5}}":                                   "1: mem.x takes a whole number, not 1.5",
		"memory: {x: {type: real, initial: 12,5}}":                                 "1: the value of initial ends at the comma before 5; write decimals with a point",
		"memory: {end: {type: int}}":                                               `1: "end" is a word of Lua itself; choose another name`,
		"memory: {x: {type: text, initial: “a”}}":                                  "1: initial has curly quotes; replace them with straight ones",
		"buses: {b: {serial: /dev/x}}":                                             "1: b lacks the key baud, as in baud: 19200",
		"buses: {b: {tcp: gateway}}":                                               `1: tcp takes a host and a port, as in "192.0.2.10:502", not "gateway"`,
		"buses: {b: {serial: x, baud: 300, format: 9N1}}":                          `1: "9N1" is no format; write data bits (7 or 8), parity (N, E or O) and stop bits (1 or 2), as in 8N1`,
		line + "devices: {m: {model: paxpd, bus: line}}":                           `3: unknown model "paxpd"; did you mean "paxdp"?`,
		line + "devices: {m: {model: paxdp, bus: lin}}":                            `3: there is no bus "lin" under buses; did you mean "line"?`,
		line + "devices: {log: {model: paxdp, bus: line}}":                         `3: "log" already means something in Lua; choose another name for the device`,
		meter + "    adddress: 3":                                                  `7: unknown key "adddress" in meter; did you mean "address"?`,
		meter + "    address: 300":                                                 "7: address takes a whole number from 1 to 247, not 300",
		meter + "    protocol: modbus-tcp":                                         `7: protocol cannot be "modbus-tcp"; did you mean "modbus-rtu"?`,
		meter + "    protocol: rlc":                                                "4: meter lacks the key address, as in address: 1",
		meter + "  other: {model: paxdp, bus: line}":                               "7: meter already has the address 247 on the bus line",
		meter + "    settings: {a.decimal: 1}":                                     `7: meter has no setting "a.decimal"; did you mean "a.decimals"?`,
		meter + "    settings: {a.decimals: 9}":                                    "7: meter.a.decimals takes 0 to 4, not 9",
		meter + "    settings: {a.offset: 12,5}":                                   "7: the value of a.offset ends at the comma before 5; write decimals with a point",
		meter + "    settings: {serial.address: 9}":                                "7: meter.serial.address is not written while the controller runs, since that would cut the link to the device",
		meter + "    safe: {setpoint1.level: 0}":                                   "7: safe takes outputs, and meter.setpoint1.level is of the kind setting",
		meter + "    protocol: rlc\n    address: 1\n    settings: {a.decimals: 1}": "9: meter.a.decimals is not available: RLC does not reach it; use modbus-rtu or modbus-ascii",
		rio + "      x: {type: int16}":                                             "9: x needs its zero-based address under one of coil, discrete, holding and input, as in holding: 0 for 40001",
		rio + "      x: {input: 1, kind: output}":                                  "9: only a coil or a holding register can be written",
		rio + "      x: {coil: 1, type: int16}":                                    "9: a coil is one bit, so its type is bool",
		rio + "      x: {holding: 65535, type: int32}":                             "9: x reaches past the last address, 65535",
		rio + "      x: {holding: 1, kind: output, max: 70000}":                    "9: min and max must fit the type: x takes 0 to 65535, not 70000",
		rio + "      x: {input: 1}\n      online: {coil: 1}":                       "10: online is taken by another tag; choose another name",
		rio + "      x: {coil: 1, kind: command}":                                  "8: rio needs at least one tag that can be read, by which to tell that it is online",
		rio + "      x: {holding: 1, type: int32, kind: output}\n      y: {holding: 2, bit: 3, kind: output}": "10: x and y would both drive holding 2 bit 3",
	} {
		if _, err := Load(folder(yaml), nil); err == nil || err.Error() != "takt.yaml:"+want {
			t.Errorf("%s\n got %v\nwant takt.yaml:%s", yaml, err, want)
		}
	}
}

func TestOneCheckFindsMistakesInAllFiles(t *testing.T) {
	files := folder(meter + "    protocol: rlc\n    address: 1\n    pol: 1s\nprograms: [main.lua]")
	files["main.lua"] = "function scan()\nmeter.a.decimals = 1 end"
	want := "main.lua:2: meter.a.decimals is not available: RLC does not reach it; use modbus-rtu or modbus-ascii\n" +
		`takt.yaml:9: unknown key "pol" in meter; did you mean "poll"?`
	if _, err := Load(files, nil); err == nil || err.Error() != want {
		t.Errorf("got %v", err)
	}
}

func TestValuesMeanWhatTheySeemTo(t *testing.T) {
	b, err := Load(folder(`
cycle: 2.5 ms
buses: {line: {serial: /dev/ttyS0, baud: 9600, format: 7e1}}
devices:
  one: &meter {model: PAX DP, bus: line, address: 0x1F, unit: bar, on_loss: hold, settings: {setpoint1: {action: Off}}}
  two: {<<: *meter, address: 010}
memory: {mode: {type: enum, choices: [Auto, no], initial: no}}`), nil)
	if err != nil {
		t.Fatal(err)
	}
	tag := func(name string) *scan.Tag { id, _ := b.Layout.Find(name); return b.Layout.Tag(id) }
	if b.Cycle != 2500*time.Microsecond || b.Buses[0].Serial.Format.String() != "7E1" || b.Devices[0].Address != 31 || b.Devices[1].Address != 10 {
		t.Errorf("%v, %v, %d, %d", b.Cycle, b.Buses[0].Serial.Format, b.Devices[0].Address, b.Devices[1].Address)
	}
	if v := tag("two.a.value"); v.Unit != "bar" || !v.Hold || tag("two.setpoint1.action").Initial.Text() != "off" || tag("mem.mode").Initial.Text() != "no" {
		t.Errorf("%+v", v)
	}
}

func TestWhatNeedsARestart(t *testing.T) {
	const base = rio + "      x: {holding: 1, kind: setting}\n"
	running, _ := Load(folder(base), nil)
	for yaml, want := range map[string]string{
		base + "    settings: {x: 1}\n    optional: true\nmemory: {n: {type: int}}\nprograms: [main.lua]": "",
		base + "cycle: 5ms": "takt.yaml:10: the cycle has changed, which needs a restart",
		base + "serve: {modbus: {map: [{tag: rio.x, holding: 0}]}}":                                   "takt.yaml:10: the Modbus server is new, and with it a listening address, which needs a restart",
		base + "store: {recorder: off}\nserve: {mqtt: {broker: \"tcp://127.0.0.1:1883\", prefix: a}}": "",
		strings.Replace(base, "9600", "300", 1):                                                       "",
		base + "  m: {model: paxdp, bus: line}":                                                       "",
		line:                                                                                          "",
	} {
		if _, err := Load(folder(yaml), running); (err == nil) != (want == "") || err != nil && err.Error() != want {
			t.Errorf("%s\n got %v\nwant %s", yaml, err, want)
		}
	}
}

func TestHoldIsAnOrdinaryValueWhereTheTagCanHaveIt(t *testing.T) {
	for declared, want := range map[string]scan.Value{
		"coil: 1":                           {},
		"holding: 1, type: int16":           {},
		"holding: 1, scale: 0.1":            {},
		"holding: 1, type: text, length: 4": scan.TextValue("Hold"),
	} {
		b, err := Load(folder(rio+"      x: {kind: output, "+declared+"}\n    safe: {x: Hold}"), nil)
		if err != nil {
			t.Errorf("%s: %v", declared, err)
		} else if x := b.Devices[0].Tags[0]; x.Safe != want || x.SafeHold == want.IsSet() {
			t.Errorf("%s: got %v, and SafeHold is %v", declared, x.Safe, x.SafeHold)
		}
	}
}
