package anymodbus

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/devices/model"
	"takt/devices/model/modeltest"
	"takt/internal/conf"
	"takt/internal/diag"
	"takt/io/modbus"
	"takt/scan"
)

// A bench is a rig whose device has quirks, and notes its writes as "function@address[values]".
type bench struct {
	*modeltest.Rig
	quirk  func(r *modbus.Request, device modbus.Slave) error
	lag    time.Duration // before a write shows
	late   []lateWrite
	writes []string
	reads  map[string]bool
}

type lateWrite struct {
	at time.Time
	modbus.Request
}

func (b *bench) handle(r *modbus.Request, device modbus.Slave) error {
	for ; len(b.late) > 0 && !time.Now().Before(b.late[0].at); b.late = b.late[1:] {
		_ = device.Handle(&b.late[0].Request)
	}
	if r.IsWrite() {
		b.writes = append(b.writes, fmt.Sprintf("%d@%d%X", r.Function, r.Address, r.Values))
	} else {
		b.reads[fmt.Sprintf("%d+%d", r.Address, len(r.Values))] = true
	}
	switch {
	case b.quirk != nil:
		return b.quirk(r, device)
	case b.lag > 0 && r.IsWrite():
		b.late = append(b.late, lateWrite{time.Now().Add(b.lag), *r})
		return nil
	}
	return device.Handle(r)
}

func onBench(t *testing.T, yaml string, test func(b *bench)) {
	t.Helper()
	b := &bench{reads: map[string]bool{}}
	modeltest.Run(t, modeltest.Meddle(Model, b.handle), config(t, model.RTU, yaml), func(r *modeltest.Rig) {
		b.Rig = r
		test(b)
	})
}

func (b *bench) locked(do func()) { b.Simulator(func(model.Simulator) { do() }) }

// assign makes the program give tags their values, and waits.
func (b *bench) assign(tagsAndValues ...any) {
	b.Program = func(c *scan.Cycle) (err error) {
		for pair := range slices.Chunk(tagsAndValues, 2) {
			err = errors.Join(err, c.Write(b.ID(pair[0].(string)), modeltest.Value(pair[1])))
		}
		return err
	}
	b.Wait(5 * time.Second)
}

func (b *bench) takeWrites() (writes []string) {
	b.locked(func() { writes, b.writes = b.writes, nil })
	return writes
}

func (b *bench) expectWrites(want string) {
	b.Helper()
	if got := strings.Join(b.takeWrites(), " "); got != want {
		b.Errorf("the device got %s, want %s", got, want)
	}
}

func (b *bench) expectNoAlarm() {
	b.Helper()
	if events := b.Events(); strings.Count(events, "alarm d") != strings.Count(events, "alarm cleared") {
		b.Error(events)
	}
}

const oneRegister = `
tags:
  heater: {holding: 5, bit: 0, kind: output}
  pump: {holding: 5, bit: 1, kind: output}
  dose: {holding: 5, bit: 2, kind: command}
  manual: {holding: 5, bit: 15}`

func TestBitsOfOneRegisterGoTogetherThoughTheyShowLate(t *testing.T) {
	onBench(t, oneRegister, func(b *bench) {
		b.Pin("manual", true)
		b.locked(func() { b.lag = 100 * time.Millisecond })
		b.assign("heater", true, "pump", true)
		b.expectWrites("6@5[8003]")
		if err := b.Exit(); err != nil || b.Pin("heater").Bool() || b.Pin("pump").Bool() {
			t.Errorf("%v; %v", err, b.writes)
		}
		if writes := slices.Compact(b.takeWrites()); !slices.Equal(writes, []string{"6@5[8000]"}) {
			t.Error(writes)
		}
	})
}

func TestAnOutputDoesNotRepeatTheCommandBesideIt(t *testing.T) {
	onBench(t, oneRegister, func(b *bench) {
		b.locked(func() {
			b.quirk = func(r *modbus.Request, device modbus.Slave) error {
				err := device.Handle(r)
				r.Values[0] |= 4 // it shows the command for as long as it works on it
				return err
			}
		})
		b.assign("heater", true)
		b.Call("dose")
		b.assign("heater", false)
		b.expectWrites("6@5[1] 6@5[5] 6@5[0]")
	})
}

const neighbours = `
tags:
  forward: {coil: 0, kind: output}
  lamp: {coil: 1, kind: output}
  reverse: {coil: 2, kind: output}
  horn: {coil: 4, kind: output}
  speed: {holding: 0, kind: output}
  target: {holding: 1, type: int32, kind: output}
  limit: {holding: 3, kind: setting}
  ramp: {holding: 4, kind: output}`

func TestNeighboursGoInOneRequest(t *testing.T) {
	onBench(t, neighbours, func(b *bench) {
		b.assign("forward", true, "lamp", true, "reverse", false, "horn", true, "speed", 1, "target", 2, "ramp", 3)
		b.expectWrites("15@0[1 1 0] 5@4[1] 16@0[1 0 2] 6@4[3]")
		b.assign("reverse", true, "forward", false, "speed", 4)
		b.expectWrites("15@0[0 1 1] 6@0[4]")
		b.assign("lamp", false, "speed", 5, "reverse", false) // the speed must not come after the second
		b.expectWrites("6@0[5] 15@1[0 0]")
		b.assign("lamp", true, "reverse", true)
		b.takeWrites()
		b.Stop()
		b.Wait(time.Second)
		b.expectWrites("15@1[0 0] 5@4[0] 16@0[0 0 0] 6@4[0]")
	})
}

func TestADeviceWithoutFunction15GetsSingleWrites(t *testing.T) {
	for name, answer := range map[string]error{"refuses": modbus.IllegalFunction, "fails": modbus.Failure, "is silent": errors.New("silent"), "ignores": nil} {
		t.Run(name, func(t *testing.T) {
			onBench(t, neighbours, func(b *bench) {
				b.assign("forward", false, "lamp", false, "reverse", false)
				b.locked(func() {
					b.quirk = func(r *modbus.Request, device modbus.Slave) error {
						if r.Function == modbus.FuncWriteCoils {
							return answer
						}
						defer func() {
							if coils := (&modbus.Request{Function: 1, Table: modbus.Coils, Values: make([]uint16, 3)}); device.Handle(coils) != nil || coils.Values[0]+coils.Values[2] == 2 {
								t.Error("forward and reverse are both on")
							}
						}()
						return device.Handle(r)
					}
				})
				for i := range 4 {
					b.takeWrites()
					if b.assign("reverse", i%2 == 0, "forward", i%2 == 1); b.Pin("forward").Bool() != (i%2 == 1) || b.Pin("reverse").Bool() != (i%2 == 0) {
						t.Errorf("after %v", b.writes)
					}
				}
				b.expectWrites("5@2[0] 5@0[1]") // it has learned, and switches off first
				if strings.Contains(b.Events(), "alarm") {
					t.Error(b.Events())
				}
			})
		})
	}
}

func TestWriteOnlyNeighboursAlsoGoSingly(t *testing.T) {
	onBench(t, "tags: {a: {coil: 0, kind: output, write_only: true}, b: {coil: 1, kind: output, write_only: true}, x: {input: 0}}", func(b *bench) {
		b.assign("a", true, "b", true)
		b.expectWrites("15@0[1 1] 5@1[1] 5@0[1]")
	})
}

func TestBridgeNoneGivesEachValueItsOwnRequest(t *testing.T) {
	onBench(t, "bridge: none\ntags: {a: {holding: 0, kind: output}, b: {holding: 1, type: int32, kind: output}, c: {holding: 3, bit: 0}, d: {holding: 3, bit: 1}}", func(b *bench) {
		b.assign("a", 1, "b", 2)
		b.expectWrites("6@0[1] 16@1[0 2]")
		b.locked(func() {
			if got := fmt.Sprint(b.reads); got != "map[0+1:true 1+2:true 3+1:true]" {
				t.Error(got)
			}
		})
	})
}

func TestRefreshGoesOnInStop(t *testing.T) {
	onBench(t, "tags: {a: {coil: 0, kind: output, refresh: 1200ms}, b: {coil: 5, kind: output}}", func(b *bench) {
		b.assign("a", true, "b", true)
		b.expectWrites("5@0[1] 5@5[1] 5@0[1] 5@0[1] 5@0[1] 5@0[1]")
		b.Stop()
		b.Wait(2 * time.Second)
		b.expectWrites("5@0[0] 5@5[0] 5@0[0]")
	})
}

func TestOnlyBusyRepeatsACommand(t *testing.T) {
	for code := modbus.Exception(1); code <= 11; code++ {
		onBench(t, "tags: {x: {holding: 0}, dose: {holding: 300, kind: command, value: 1}}", func(b *bench) {
			b.locked(func() {
				b.quirk = func(r *modbus.Request, device modbus.Slave) error {
					if r.IsWrite() && len(b.writes) == 1 {
						return code
					}
					return device.Handle(r)
				}
			})
			err := b.Try("dose", nil)
			b.Wait(5 * time.Second)
			if n, busy := len(b.takeWrites()), code == modbus.Busy; (err == nil) != busy || (n == 2) != busy || n > 2 {
				t.Errorf("after exception %d: %d writes, %v", code, n, err)
			}
			b.expectNoAlarm()
		})
	}
}

func TestASettingThatShowsLateIsWrittenOnce(t *testing.T) {
	onBench(t, "tags: {x: {holding: 0}, limit: {holding: 5, kind: setting}}", func(b *bench) {
		b.locked(func() { b.lag = 1500 * time.Millisecond })
		b.Set("limit", 20)
		b.Wait(10 * time.Second)
		b.Expect("limit", 20)
		b.expectWrites("6@5[14]")
		b.expectNoAlarm()
	})
}

func TestAnInvalidPatternIsBad(t *testing.T) {
	onBench(t, `
tags:
  power: {input: 0, type: int32, order: cdab, scale: 0.5, invalid: [0x80000000]}
  level: {input: 2, type: int16, invalid: [-1, 32767]}
  count: {input: 3, type: int16, invalid: [65534]}
  flow: {input: 4, type: float32, invalid: [-9999]}`, func(b *bench) {
		for tag, marker := range map[string]float64{"power": -1 << 30, "level": 32767, "count": -2, "flow": -9999} {
			b.Pin(tag, marker)
			b.Await(tag, scan.Bad)
			b.Pin(tag, 7)
			b.Await(tag, 7)
		}
	})
}

func TestMistakesInTheKeysForUpkeep(t *testing.T) {
	for yaml, want := range map[string]string{
		"tags: {a: {input: 0, invalid: [0x10000]}}":           `"0x10000" does not fit the 16 bits of a`,
		"tags: {a: {input: 0, invalid: [1.5]}}":               `"1.5" does not fit`,
		"tags: {a: {input: 0, bit: 1, invalid: [1]}}":         "invalid is for an input that is a number",
		"tags: {a: {holding: 0, kind: output, invalid: [1]}}": "invalid is for an input that is a number",
		"tags: {a: {input: 0, refresh: 1s}}":                  "refresh is for an output",
		"tags: {a: {holding: 0, kind: output, refresh: 500}}": "unit",
		"tags: {a: {holding: 0, kind: setting, wears: true}}": "wears is for a command",
		"bridge: never\ntags: {a: {holding: 0}}":              "or none for a request for each value",
	} {
		var problems diag.List
		if Model.New(model.Config{Keys: conf.Parse("", yaml, &problems).Fields()}); !strings.Contains(fmt.Sprint(problems.Err()), want) {
			t.Errorf("%s: %v", yaml, problems.Err())
		}
	}
}

func TestRefreshReachesADeviceThatRefusesFunction15(t *testing.T) {
	onBench(t, "tags: {a: {coil: 0, kind: output, refresh: 1s}, b: {coil: 1, kind: output, refresh: 1s}}", func(b *bench) {
		b.assign("a", true, "b", true)
		b.locked(func() {
			b.quirk = func(r *modbus.Request, device modbus.Slave) error {
				if r.Function == modbus.FuncWriteCoils {
					return errors.New("silent")
				}
				return device.Handle(r)
			}
		})
		b.Wait(10 * time.Second)
		b.takeWrites()
		b.Wait(time.Second)
		b.expectWrites("5@0[1] 5@1[1]")
	})
}

func TestShortPulsesReachADeviceThatIgnoresFunction15(t *testing.T) {
	for _, keys := range []string{"", ", write_only: true"} {
		onBench(t, fmt.Sprintf("tags: {a: {coil: 0, kind: output%s}, b: {coil: 1, kind: output%[1]s}, x: {input: 0}}", keys), func(b *bench) {
			b.locked(func() {
				b.quirk = func(r *modbus.Request, device modbus.Slave) error {
					if r.Function == modbus.FuncWriteCoils {
						return nil
					}
					return device.Handle(r)
				}
			})
			pulses := 0
			for i := range 40 {
				on := scan.BoolValue(i%2 == 0)
				b.Program = func(c *scan.Cycle) error { return errors.Join(c.Write(b.ID("a"), on), c.Write(b.ID("b"), on)) }
				if b.Wait(150 * time.Millisecond); on.Bool() && b.Pin("a").Bool() && b.Pin("b").Bool() {
					pulses++
				}
			}
			if pulses < 17 {
				t.Errorf("%d of 20 pulses arrived%s", pulses, keys)
			}
		})
	}
}

func TestTheExitWaitsForASlowDeviceThatIgnoresFunction15(t *testing.T) {
	onBench(t, "tags: {a: {coil: 0, kind: output}, b: {coil: 1, kind: output}}", func(b *bench) {
		b.assign("a", true, "b", true)
		b.locked(func() {
			b.quirk = func(r *modbus.Request, device modbus.Slave) error {
				if !r.IsWrite() {
					return device.Handle(r)
				}
				if r.Function != modbus.FuncWriteCoils {
					b.late = append(b.late, lateWrite{time.Now().Add(1900 * time.Millisecond), *r})
				}
				return nil
			}
		})
		if err := b.Exit(); err != nil || b.Pin("a").Bool() || b.Pin("b").Bool() {
			t.Errorf("%v; %v", err, b.writes)
		}
	})
}

func TestTheExitSendsSingleWritesIfItCannotReadBackAJointOne(t *testing.T) {
	onBench(t, "tags: {a: {coil: 0, kind: output}, b: {coil: 1, kind: output}}", func(b *bench) {
		joint := func(r *modbus.Request) bool { return r.Function == modbus.FuncWriteCoils }
		b.locked(func() {
			b.quirk = func(r *modbus.Request, device modbus.Slave) error {
				if joint(r) {
					return nil
				}
				return device.Handle(r)
			}
		})
		b.assign("a", true, "b", true)
		b.locked(func() {
			heard := b.quirk
			b.quirk = func(r *modbus.Request, device modbus.Slave) error {
				if !r.IsWrite() {
					return errors.New("no reply")
				}
				return heard(r, device)
			}
		})
		if err := b.Exit(); err == nil || b.Pin("a").Bool() {
			t.Errorf("%v; %v", err, b.writes)
		}
	})
}

func TestAnOutputDoesNotUndoACommandThatShowsLate(t *testing.T) {
	onBench(t, `
tags:
  lamp: {holding: 0, bit: 0, kind: output}
  start: {holding: 0, bit: 4, kind: command}
  halt: {holding: 0, bit: 4, kind: command, value: false}`, func(b *bench) {
		b.locked(func() {
			held := uint16(0x10)
			b.quirk = func(r *modbus.Request, _ modbus.Slave) error {
				if !r.IsWrite() {
					r.Values[0] = held
				} else if len(b.writes) == 2 {
					held = r.Values[0]
				}
				return nil
			}
		})
		b.Call("halt")
		b.assign("lamp", true)
		b.expectWrites("6@0[0] 6@0[1]")
	})
}

func TestABitThatGoesOffWaitsForNoBusyCommand(t *testing.T) {
	onBench(t, "tags: {heater: {coil: 0, kind: output}, dose: {holding: 0, kind: command, value: 1}}", func(b *bench) {
		b.assign("heater", true)
		b.locked(func() {
			b.quirk = func(r *modbus.Request, device modbus.Slave) error {
				if r.Function == modbus.FuncWriteRegister {
					return modbus.Busy
				}
				return device.Handle(r)
			}
		})
		b.Program = func(c *scan.Cycle) error { return c.Call(b.ID("dose"), scan.Value{}) }
		b.Wait(3 * modeltest.Cycle)
		b.Program = func(c *scan.Cycle) error { return c.Write(b.ID("heater"), scan.BoolValue(false)) }
		if b.Wait(400 * time.Millisecond); b.Pin("heater").Bool() {
			t.Error("the heater is still on")
		}
	})
}
