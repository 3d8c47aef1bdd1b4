package luatest

import (
	"math"

	"takt/programs/internal/lua"
	"takt/scan"
)

const defaultPatience = 60 // seconds that advance_until waits

// step runs one cycle, and returns the first request's refusal, if there is one.
// If the cycle takes a reload, next is the build that it brings.
func (s *script) step(next *Build) (refusal error) {
	s.mayStep()
	out := s.rig.step(next)
	for _, reply := range out.Replies {
		if refusal == nil {
			refusal = reply.Err
		}
	}
	if s.rig.Build == next {
		s.followNames()
	}
	for _, e := range out.Events {
		if e.Kind == scan.Faulted {
			s.noteFault(e.Source, e.Message)
		}
	}
	s.runHooks()
	return refusal
}

func (s *script) mayStep() {
	s.insideTest()
	switch {
	case s.inHook:
		s.failf("a function given to each_cycle cannot run cycles itself")
	case s.rig.cycles == maxCycles:
		s.failf("the test took more than %d cycles; look for an endless loop", maxCycles)
	case s.ctx.Err() != nil:
		s.failf("interrupted")
	}
}

func (s *script) runHooks() {
	s.inHook = true
	defer func() { s.inHook = false }()
	for _, hook := range s.hooks {
		s.vm.Call(hook)
	}
}

func (s *script) eachCycle(*lua.VM) int {
	s.insideTest()
	s.hooks = append(s.hooks, s.functionArg(1))
	return 0
}

func (s *script) cycles(vm *lua.VM) int {
	n := vm.NumberArg(1)
	if !(n >= 0 && n <= maxCycles) || n != math.Trunc(n) {
		vm.ArgErrorf(1, "a whole number from 0 to %d expected", maxCycles)
	}
	return s.repeat(int(n))
}

func (s *script) advance(vm *lua.VM) int { return s.repeat(s.cyclesIn(vm.NumberArg(1))) }

func (s *script) repeat(cycles int) int {
	for range cycles {
		s.check(s.step(nil))
	}
	return 0
}

// cyclesIn rounds up, but not for the error that a decimal fraction has in binary.
func (s *script) cyclesIn(seconds float64) int {
	n := math.Ceil(seconds/s.rig.Cycle.Seconds() - 1e-6)
	if !(seconds >= 0 && n <= maxCycles) {
		s.vm.Errorf("a test can advance by 0 to %v s, not by %v", (maxCycles * s.rig.Cycle).Seconds(), scan.Number(seconds))
	}
	return int(n)
}

func (s *script) advanceUntil(vm *lua.VM) int {
	condition, patience, began := s.functionArg(1), float64(defaultPatience), s.rig.elapsed()
	if !vm.Arg(2).IsNil() {
		patience = vm.NumberArg(2)
	}
	for range s.cyclesIn(patience) {
		s.check(s.step(nil))
		if vm.Call(condition).IsTrue() {
			return vm.PushNumber(float64(s.rig.elapsed()-began) / 1e9)
		}
	}
	s.failf("the condition did not come true within %v s", patience)
	return 0
}
