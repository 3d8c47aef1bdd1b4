package lua

// What follows is the state that no Lua value shows, and that still decides what a program will
// do. A checkpoint needs all of it, and the tables' Slots.

// Books are the machine's own accounts.
type Books struct {
	Random                  []byte
	Debt, Allowance, Serial int
}

// Books is for the time between two runs.
func (vm *VM) Books() Books {
	random, _ := vm.Random.MarshalBinary() // it cannot fail
	return Books{random, vm.heap.debt + vm.used()*growthPerStep, vm.heap.allowance, vm.heap.serial}
}

// SetBooks is the reverse of Books, and forgets the numbers that tostring has given.
func (vm *VM) SetBooks(b Books) error {
	vm.heap.debt, vm.heap.allowance, vm.heap.serial = b.Debt, b.Allowance, b.Serial
	vm.grant(0)
	clear(vm.heap.numbered)
	return vm.Random.UnmarshalBinary(b.Random)
}

// Marks returns the number that tostring gives an object, and what its deleted keys waste.
func (vm *VM) Marks(v Value) (number, waste int) {
	if t := v.Table(); t != nil {
		waste = int(t.waste)
	}
	return vm.heap.numbered[v.o], waste
}

// SetMarks is the reverse of Marks.
func (vm *VM) SetMarks(v Value, number, waste int) {
	if number != 0 {
		vm.heap.numbered[v.o] = number
	}
	if t := v.Table(); t != nil {
		t.waste = int32(waste)
	}
}
