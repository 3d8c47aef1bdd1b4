package anycanopen

import (
	"testing"
	"time"

	"takt/devices/model/modeltest"
	"takt/io/canopen"
	"takt/scan"
)

func TestAFloatOutputIsClamped(t *testing.T) {
	run(t, folder(module), "eds: m.eds\ntags: {level: {object: level}, gain: {object: gain, kind: output}}", func(r *modeltest.Rig) {
		r.Program = func(c *scan.Cycle) error { return c.Write(r.ID("gain"), scan.Number(-1e39)) }
		r.Wait(time.Second)
		if bits := inside(r, canopen.At(0x2001, 0)); bits != 0xFF7FFFFF {
			r.Errorf("the node holds %#x; events:\n%s", bits, r.Events())
		}
	})
}
