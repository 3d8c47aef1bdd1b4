package record_test

import (
	"context"
	"path/filepath"
	"testing"
	"time"

	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/runtime/record"
	"takt/scan"
)

// The virtual clock begins at midnight UTC, which is 20:30 in St. John's.
var shiftAndHorn = controllertest.Files{
	"takt.yaml": `cycle: 100ms
timezone: America/St_Johns
programs: [main.lua]
memory: {hour: {type: int}, shifts: {type: int}, horn: {type: int}, mean: {type: real}}
`,
	"main.lua": `local shift, mean, late = daily("20:31:30"), average(50), alarm{message = "Late", id = "A1", severity = "high"}
function scan()
  if shift() then mem.shifts = mem.shifts + 1 end
  late(sys.time > 10)
  mem.hour, mem.mean = sys.date.hour, mean(sys.date.second)
  mem.horn = 10 * sys.alarms.active + sys.alarms.unacknowledged
end`,
}

func TestLocalTimeAndAlarmCountsReplay(t *testing.T) {
	dir, file := t.TempDir(), filepath.Join(t.TempDir(), "run.takt")
	shiftAndHorn.Write(t, dir)
	run(t, dir, controller.Options{Sim: true}, file, func(_ context.Context, c *controller.Controller) {
		time.Sleep(80 * time.Second)
		if err := c.Journal().Acknowledge(0, "Ada"); err != nil {
			t.Error(err)
		}
		time.Sleep(20 * time.Second)
	})
	recording := open(t, file)
	for _, from := range []uint64{0, 700} { // the second begins at a checkpoint
		if result, err := recording.Replay(t.Context(), record.Replay{From: from}); err != nil || result.Last < 1000 {
			t.Errorf("from %d: %+v: %v", from, result, err)
		}
	}
	for _, c := range []struct {
		tag   string
		cycle uint64
		want  float64
	}{
		{"mem.hour", 1, 20}, {"mem.shifts", 890, 0}, {"mem.shifts", 910, 1}, {"mem.horn", 90, 0}, {"mem.horn", 110, 11}, {"mem.horn", 810, 10},
	} {
		if why, err := recording.Why(c.tag, c.cycle); err != nil || why.Value != scan.Number(c.want) {
			t.Errorf("%s in cycle %d is %v, want %v: %v", c.tag, c.cycle, why.Value, c.want, err)
		}
	}
}
