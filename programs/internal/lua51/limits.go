package lua51

import "time"

// Limits bound one Run.
type Limits struct {
	Instructions int           // counted the same on every machine
	Memory       int           // bytes that the program may keep, by estimate
	Watchdog     time.Duration // real time; 0 turns it off
}

const (
	slice         = 4096 // instructions between two looks at the clock
	bytesPerStep  = 64   // string work that counts as one instruction
	growthPerStep = 4    // bytes charged for an instruction, which may add a fixed key to a table
)

// A meter counts instructions.
type meter struct {
	left    int // of the current slice
	spent   int // in the slices before
	granted int // size of the current slice
	started time.Time
	limits  Limits
	vm      *VM

	hitsFor func(file, source string) Hits // nil unless lines are counted too
}

func (m *meter) reset() {
	m.vm.heap.debt += (m.granted - m.left) * growthPerStep
	m.spent, m.started = 0, time.Time{}
	m.grant()
}

func (m *meter) grant() {
	m.granted = min(slice, m.limits.Instructions-m.spent)
	m.left = m.granted
}

func (m *meter) nextSlice() {
	used := m.granted - m.left
	m.spent += used
	m.granted, m.left = 0, 0
	if m.spent > m.limits.Instructions {
		m.vm.fatalf("the scan took more than %d instructions; look for an endless loop, or raise limits.instructions", m.limits.Instructions)
	}
	m.grant()
	if m.started.IsZero() {
		m.started = time.Now() // short scans never read the clock
	} else if m.limits.Watchdog > 0 && time.Since(m.started) > m.limits.Watchdog {
		m.vm.fatalf("the watchdog stopped a scan that took more than %v; do less in one scan, or raise limits.watchdog", m.limits.Watchdog)
	}
	m.vm.Charge(used * growthPerStep)
}

// Spend counts work that a Go function does against the instruction budget.
func (vm *VM) Spend(steps int) {
	if vm.meter.left -= steps; vm.meter.left < 0 {
		vm.meter.nextSlice()
	}
}

// Exhausted reports whether the last Run used up its instructions.
func (vm *VM) Exhausted() bool { return vm.meter.spent > vm.meter.limits.Instructions }

// Spent returns the instructions of the last Run.
func (vm *VM) Spent() int { return vm.meter.spent + vm.meter.granted - vm.meter.left }
