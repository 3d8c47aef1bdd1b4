package paxdp

import (
	"errors"
	"strings"
	"testing"
	"time"

	"takt/devices/model"
	"takt/devices/model/modeltest"
	"takt/io/modbus"
	"takt/scan"
)

// refusing runs a test against a meter that answers the requests that the test picks with an exception.
func refusing(t *testing.T, test func(r *modeltest.Rig, refuse func(func(*modbus.Request) error))) {
	t.Helper()
	verdict := func(*modbus.Request) error { return nil }
	meter := modeltest.Meddle(Model, func(r *modbus.Request, device modbus.Slave) error {
		if err := verdict(r); err != nil {
			return err
		}
		return device.Handle(r)
	})
	modeltest.Run(t, meter, config(model.RTU, 247), func(r *modeltest.Rig) {
		test(r, func(with func(*modbus.Request) error) { r.Simulator(func(model.Simulator) { verdict = with }) })
	})
}

func TestARelayGoesSafeAfterAnyRefusal(t *testing.T) {
	for code := modbus.Exception(1); code <= 8; code++ {
		refusing(t, func(r *modeltest.Rig, refuse func(func(*modbus.Request) error)) {
			on := true
			r.Program = func(c *scan.Cycle) error {
				return errors.Join(c.Write(r.ID("setpoint1.manual"), scan.BoolValue(true)), c.Write(r.ID("setpoint1.output"), scan.BoolValue(on)))
			}
			if r.Wait(time.Second); !r.Pin("setpoint1.relay").Bool() {
				t.Fatal("the relay is not on")
			}
			end := time.Now().Add(300 * time.Millisecond)
			refuse(func(*modbus.Request) error { return map[bool]error{true: code}[time.Now().Before(end)] })
			on = false
			if r.Wait(time.Second); r.Pin("setpoint1.relay").Bool() {
				t.Errorf("after exception %d the relay stays on:\n%s", code, r.Events())
			}
		})
	}
}

// One refusal strikes each request of a connection in turn.
func TestNoRefusalWhileConnectingLosesASetting(t *testing.T) {
	for _, code := range []modbus.Exception{modbus.Busy, modbus.Failure} {
		for struck := range 30 {
			refusing(t, func(r *modeltest.Rig, refuse func(func(*modbus.Request) error)) {
				r.Program = func(c *scan.Cycle) error { return c.Write(r.ID("setpoint1.level"), scan.Number(12.5)) }
				r.Cut(true)
				r.Await("online", false)
				r.Swap()
				n := -1
				refuse(func(*modbus.Request) error { n++; return map[bool]error{true: code}[n == struck] })
				r.Cut(false)
				r.Await("online", true)
				r.Wait(10 * time.Second)
				r.Expect("setpoint1.level", 12.5)
				if events := r.Events(); strings.Count(events, "alarm d") != strings.Count(events, "alarm cleared") {
					t.Errorf("exception %d at request %d:\n%s", code, struck, events)
				}
			})
		}
	}
}
