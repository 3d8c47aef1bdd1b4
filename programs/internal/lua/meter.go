package lua

import "time"

// Limits bound one Run.
type Limits struct {
	Instructions int           // counted the same on every machine
	Memory       int           // bytes that the program may keep, by estimate
	Watchdog     time.Duration // real time; 0 turns it off
}

const (
	slice         = 4096 // instructions between two looks at the clock
	growthPerStep = 4    // bytes charged for an instruction, which may add a fixed key to a table
	// BytesPerStep is the work on strings that counts as one instruction.
	BytesPerStep = 64
)

// A meter counts instructions. The loop is interrupted when none is left of the current slice.
type meter struct {
	left int // of the current slice, less the lien
	// lien keeps left below 0 while there is an observer, and in the deepest call. So the loop is
	// interrupted at each instruction, and needs no test of its own for those.
	lien    int
	spent   int // in the slices before
	granted int // size of the current slice
	ahead   int // of an instruction's cost, when a slice ends within that
	started time.Time
	limits  Limits
}

func (m *meter) used() int { return m.granted - m.left - m.lien }

func (m *meter) grant(steps int) { m.granted, m.left = steps, steps-m.lien }

func (vm *VM) refill() {
	vm.heap.debt += vm.used() * growthPerStep
	vm.spent, vm.ahead, vm.started = 0, 0, time.Time{}
	vm.grant(min(slice, vm.limits.Instructions))
}

// interrupt is called before an instruction, whose cost has been taken off. It runs one whose
// cost is partly due afterwards, since the budget may end between the two parts.
func (vm *VM) interrupt(in *Instruction) (done bool) {
	vm.left += int(in.Late)
	vm.tick(0)
	if vm.observer != nil {
		vm.observeStep()
	}
	if vm.isDeepest() && vm.takesFrame(in) {
		vm.overflow()
	}
	vm.setLien(vm.observer != nil || vm.isDeepest())
	if vm.left -= int(in.Late); in.Late > 0 {
		vm.step(in)
	}
	return in.Late > 0
}

func (m *meter) setLien(on bool) {
	m.left += m.lien
	m.lien = oneIf(on) * 2 * slice
	m.left -= m.lien
}

// tick counts instructions one by one, so that a slice may end between them.
func (vm *VM) tick(steps int) {
	for vm.left -= steps; vm.used() > vm.granted; {
		vm.ahead = vm.used() - vm.granted - 1
		vm.left += vm.ahead
		vm.nextSlice()
		vm.left, vm.ahead = vm.left-vm.ahead, 0
	}
}

func (vm *VM) nextSlice() {
	used := vm.used()
	vm.spent += used
	if vm.grant(0); vm.spent > vm.limits.Instructions {
		vm.fatalf("the scan took more than %d instructions; look for an endless loop, or raise limits.instructions", vm.limits.Instructions)
	}
	vm.grant(min(slice, vm.limits.Instructions-vm.spent))
	if vm.started.IsZero() {
		vm.started = time.Now() // short scans never read the clock
	} else if vm.limits.Watchdog > 0 && time.Since(vm.started) > vm.limits.Watchdog {
		vm.fatalf("the watchdog stopped a scan that took more than %v; do less in one scan, or raise limits.watchdog", vm.limits.Watchdog)
	}
	vm.Charge(used * growthPerStep)
}

// Spend counts work that a builtin does against the instruction budget.
func (vm *VM) Spend(steps int) {
	if vm.left -= steps; vm.left+vm.lien < 0 {
		vm.nextSlice()
	}
}

// Spent returns the instructions of the last Run.
func (vm *VM) Spent() int { return vm.spent + vm.used() }

// Exhausted reports whether the last Run used up its instructions.
func (vm *VM) Exhausted() bool { return vm.spent > vm.limits.Instructions }

// StopWatchdog leaves only the limits that are the same on every machine.
func (vm *VM) StopWatchdog() { vm.limits.Watchdog = 0 }
