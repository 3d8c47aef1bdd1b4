package anymodbus

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"takt/devices/model"
	"takt/devices/model/modeltest"
	"takt/io/modbus"
	"takt/scan"
)

func TestArraysAndInvertOnTheWire(t *testing.T) {
	modeltest.Run(t, Model, config(t, model.RTU, `
tags:
  closed: {discrete: 4, count: 2, invert: true}
  relay: {coil: 0, count: 3, kind: output, invert: true}
  speed: {holding: 10, type: uint32, count: 2, kind: output}
  lamp: {holding: 20, bit: 14, count: 4, kind: output, invert: true}`), func(r *modeltest.Rig) {
		expect := func(want string) {
			t.Helper()
			r.Wait(3 * time.Second)
			r.Simulator(func(s model.Simulator) {
				load := func(table modbus.Table, start, count int) []uint16 {
					return s.(*simulator).load(&Field{Span: modbus.Span{Table: table, Start: start, Count: count}})
				}
				if got := fmt.Sprintf("%x %x %x", load(modbus.Coils, 0, 3), load(modbus.HoldingRegisters, 10, 4), load(modbus.HoldingRegisters, 20, 2)); got != want {
					t.Errorf("the device holds %s, want %s", got, want)
				}
			})
		}
		r.Simulator(func(s model.Simulator) { s.(*simulator).cells[address{modbus.DiscreteInputs, 5}] = 1 })
		r.Await("closed[2]", false)
		r.Expect("closed[1]", true)
		r.Program = func(c *scan.Cycle) (err error) {
			for name, v := range map[string]any{"relay[1]": true, "relay[2]": false, "speed[2]": 0x10002, "lamp[2]": false, "lamp[3]": true, "lamp[4]": false} {
				err = errors.Join(err, c.Write(r.ID(name), modeltest.Value(v)))
			}
			return err
		}
		expect("[0 1 0] [0 0 1 2] [8000 2]")
		r.Expect("relay[1]", true)
		r.Stop()
		expect("[1 1 0] [0 0 0 0] [8000 3]")
	})
}
