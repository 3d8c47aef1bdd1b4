package blocks

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"takt/programs/internal/lua"
)

var stepsKind = &Kind{
	"steps", "A state machine. Each step is a function, or a table of the functions `enter`, `run` and `exit`; " +
		"the first one listed is the start. A call runs the current step's `run` with the time in that step. " +
		"If that returns a name, `exit` and the new step's `enter` follow at once, and its `run` in the next call. " +
		"Assigning `step` does the same from outside. Naming the current step changes nothing.\n\n" +
		"`b.restart = true` enters the current step anew: the next call runs `exit` and `enter`, and the time begins at 0. " +
		"Inside `run`, this happens as soon as `run` returns. A step change in the same scan takes the place of the restart, " +
		"so `b.step, b.restart = \"idle\", true` runs the `enter` of `idle` exactly once, whichever step was active.\n\n" +
		"While `hold` is true, a call does not run `run`, and the time in the step stands still. Outputs stay as they are. " +
		"The first call still enters the first step, and assigning `step` or `restart` still works.\n\n" +
		"If a scan faults, its step changes are undone together with its writes to tags. " +
		"Variables that `exit` or `enter` changed keep their new values.",
	func() logic { return new(steps) },
}

type steps struct {
	table lua.Value
	hold  bool
	position

	// These last for one scan.
	before  position // what a fault goes back to, if noted is true
	noted   bool
	arrived bool // the current step was entered in this scan
}

// A position is where a state machine stands.
type position struct {
	current string // empty before the first call
	et      time.Duration
	entered time.Duration // on the program's clock, and later by the time on hold
	restart bool
}

func (s *steps) pins() []Pin {
	return []Pin{
		pin(Parameter, "steps", &s.table, "The steps, by name"),
		pin(Result, "step", &s.current, "The current step; empty before the first call").settable(),
		pin(Field, "et", &s.et, "Time in the step"),
		pin(Field, "restart", &s.restart, "Assign true to enter the current step anew; it clears itself").settable(),
		pin(Field, "hold", &s.hold, "While true, the step and its time stand still").settable(),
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

func (s *steps) recover() string {
	if s.current == "" || !s.lookup(s.current).IsNil() {
		return ""
	}
	lost := fmt.Sprintf("its step %q is gone, so it starts again from its first step", s.current)
	s.current = ""
	return lost
}
