package blocks

import (
	"takt/internal/diag"
	"takt/programs/internal/lua"
)

func (s *steps) step(c call) {
	if s.current == "" {
		first, _ := s.table.Table().Next(lua.Nil)
		s.jump(c.Host, first)
	}
	s.restartIfAsked(c.Host)
	if s.hold {
		s.entered = c.Now.Time - s.et
		return
	}
	s.et = c.Now.Time - s.entered
	if next := s.do(c.Host, "run", lua.Number(float64(s.et)/1e9)); next.IsTrue() {
		s.jump(c.Host, next)
	}
	s.restartIfAsked(c.Host)
}

func (s *steps) restartIfAsked(h *Host) {
	if s.restart {
		s.change(h, s.current)
	}
}

// jump goes to a step. Going to the current one changes nothing.
func (s *steps) jump(h *Host, to lua.Value) {
	name := h.vm.ToString(to)
	switch {
	case !h.Scanning:
		h.vm.Errorf("steps: the step changes inside scan only; the first one listed is the start")
	case s.lookup(name).IsNil():
		h.vm.Errorf("steps: there is no step %q%s", name, diag.SuggestOrList(name, s.names()))
	case name != s.current:
		s.change(h, name)
	}
}

func (s *steps) change(h *Host, to string) {
	s.note(h)
	s.do(h, "exit")
	s.position, s.arrived = position{current: to, entered: h.Now.Time}, true
	s.do(h, "enter")
}

// assign is for step, restart and hold, which do more than store a value.
func (s *steps) assign(b *Block, p *Pin, v lua.Value) {
	h := b.host
	if p.Name == "step" {
		s.jump(h, v)
		return
	}
	restart, hold := s.restart, s.hold
	h.set(b, p, v)
	asked := s.restart && !s.arrived
	if s.restart = restart; asked { // assigning false takes no request back
		s.askRestart(h)
	}
	if s.hold != hold && s.current != "" {
		s.settleTime(h)
	}
}

func (s *steps) askRestart(h *Host) {
	if !h.Scanning {
		h.vm.Errorf("steps: restart is assigned inside scan only")
	}
	s.note(h)
	s.restart = true
}

// settleTime accounts for the scans without a call, when a hold begins or ends.
func (s *steps) settleTime(h *Host) {
	if lastScan := h.Now.Time - h.period; s.hold {
		s.et = max(s.et, lastScan-s.entered)
	} else {
		s.entered = max(s.entered, lastScan-s.et)
	}
}

// note remembers the position before the first change of a scan.
func (s *steps) note(h *Host) {
	if !s.noted {
		s.before, s.noted, h.changed = s.position, true, append(h.changed, s)
	}
}

func (s *steps) finish(h *Host, faulted bool) {
	if faulted && s.position != s.before {
		s.position = s.before
		h.Corrected("steps kept a step change of a scan that faulted")
	}
	s.noted, s.arrived = false, false
}
