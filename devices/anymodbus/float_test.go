package anymodbus

import (
	"math"
	"testing"
	"time"

	"takt/devices/model"
	"takt/devices/model/modeltest"
	"takt/scan"
)

func TestAFloatOutputIsClampedAndASettingIsRefused(t *testing.T) {
	modeltest.Run(t, Model, config(t, model.RTU, `
tags:
  flow: {holding: 0, type: float32, kind: output}
  wide: {holding: 2, type: float32, kind: output, min: -1.0e+40, max: 1.0e+40}
  gain: {holding: 4, type: float32, kind: setting}`), func(r *modeltest.Rig) {
		for tag, sign := range map[string]float64{"flow": 1, "wide": -1} {
			r.Program = func(c *scan.Cycle) error { return c.Write(r.ID(tag), scan.Number(sign*1e39)) }
			if r.Wait(time.Second); r.Pin(tag).Float() != sign*math.MaxFloat32 {
				r.Errorf("%s is %v in the device; events:\n%s", tag, r.Pin(tag), r.Events())
			}
		}
		if r.Try("gain", 1e39) == nil {
			r.Error("the setting was taken")
		}
	})
}
