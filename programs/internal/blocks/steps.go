package blocks

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/internal/diag"
	"takt/programs/internal/lua"
)

var stepsKind = &Kind{
	"steps", "A state machine. Each step is a function, or a table of the functions `enter`, `run` and `exit`; " +
		"the first one listed is the start. A call runs the current step's `run` with the time in that step. " +
		"If that returns a name, `exit` and the new step's `enter` follow at once, and its `run` in the next call. " +
		"Assigning `step` does the same from outside.",
	func() logic { return new(steps) },
}

type steps struct {
	table   lua.Value
	current string // empty before the first call
	et      time.Duration
	entered time.Duration // on the program's clock
}

func (s *steps) pins() []Pin {
	return []Pin{
		pin(Parameter, "steps", &s.table, "The steps, by name"),
		pin(Result, "step", &s.current, "The current step; empty before the first call").settable(),
		pin(Field, "et", &s.et, "Time in the step"),
		hidden("entered", &s.entered),
	}
}

var actions = []string{"enter", "run", "exit"}

func (s *steps) check() error {
	if len(s.names()) == 0 {
		return errors.New("list the steps by name, as in steps { idle = function() ... end }")
	}
	for name, step := range s.table.Table().Pairs() {
		parts := step.Table()
		if name.Kind() != lua.StringKind || parts == nil && step.Kind() != lua.FunctionKind {
			return fmt.Errorf("step %v must have a name, and be a function or a table of enter, run and exit", keyText(name))
		}
		if parts == nil {
			continue
		}
		for action, fn := range parts.Pairs() {
			if !slices.Contains(actions, keyText(action)) || fn.Kind() != lua.FunctionKind {
				return fmt.Errorf("%v in step %v must be a function called enter, run or exit", keyText(action), keyText(name))
			}
		}
	}
	return nil
}

// keyText shows a key without running its __tostring.
func keyText(key lua.Value) string {
	switch k := key.Plain().(type) {
	case string, bool:
		return fmt.Sprint(k)
	case float64:
		return fmt.Sprintf("%.14g", k)
	}
	return "<" + key.Kind().String() + ">"
}

func (s *steps) names() []string {
	var names []string
	for name := range s.table.Table().Pairs() {
		names = append(names, keyText(name))
	}
	return names
}

func (s *steps) lookup(name string) lua.Value { return s.table.Table().Field(name) }

// do runs one of the current step's actions, if it has it.
func (s *steps) do(h *Host, action string, args ...lua.Value) lua.Value {
	fn := s.lookup(s.current)
	if parts := fn.Table(); parts != nil {
		fn = parts.Field(action)
	} else if action != "run" {
		return lua.Nil
	}
	if fn.IsNil() {
		return lua.Nil
	}
	return h.vm.Call(fn, args...)
}

func (s *steps) step(c call) {
	if s.current == "" {
		first, _ := s.table.Table().Next(lua.Nil)
		s.jump(c.Host, first)
	}
	s.et = c.Now - s.entered
	if next := s.do(c.Host, "run", lua.Number(float64(s.et)/1e9)); next.IsTrue() {
		s.jump(c.Host, next)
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
		s.do(h, "exit")
		s.current, s.entered, s.et = name, h.Now, 0
		s.do(h, "enter")
	}
}

func (s *steps) recover() string {
	if s.current == "" || !s.lookup(s.current).IsNil() {
		return ""
	}
	lost := fmt.Sprintf("its step %q is gone, so it starts again from its first step", s.current)
	s.current = ""
	return lost
}
