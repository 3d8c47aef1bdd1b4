package luatest

import (
	"cmp"
	"strings"
	"time"

	"takt/programs/internal/lua"
	"takt/scan"
)

// zone never is the machine's, so that a test gives the same result everywhere.
func (r *rig) zone() *time.Location { return cmp.Or(r.chosenZone, r.Zone, time.UTC) }

func (r *rig) offset(at time.Time) time.Duration {
	_, seconds := at.In(r.zone()).Zone()
	return time.Duration(seconds) * time.Second
}

// setClock takes the local time of the next cycle. With an offset, it can name either pass of an hour that comes twice.
func (s *script) setClock(vm *lua.VM) int {
	s.insideTest()
	text := vm.StringArg(1)
	for _, layout := range []string{"2006-01-02 15:04", time.DateTime, "2006-01-02 15:04 Z07:00", "2006-01-02 15:04:05 Z07:00"} {
		at, err := time.ParseInLocation(layout, text, s.rig.zone())
		if err != nil {
			continue
		}
		if written, _ := time.Parse(layout, text); !strings.Contains(layout, "Z") && !at.Add(s.rig.offset(at)).Equal(written) {
			vm.Errorf("there is no %s in %v, since the clocks go forward then", text, s.rig.zone())
		}
		s.check(s.rig.assign(scan.ClockTag, scan.Number(float64(at.UnixMilli())/1e3)))
		return 0
	}
	vm.ArgErrorf(1, `a date and a time expected, as in "2026-03-29 05:59:58", not %.40q`, text)
	return 0
}

func (s *script) setTimezone(vm *lua.VM) int {
	s.insideTest()
	find := s.suite.FindZone
	if find == nil {
		find = time.LoadLocation
	}
	zone, err := find(vm.StringArg(1))
	s.check(err)
	s.rig.chosenZone = zone
	return 0
}
