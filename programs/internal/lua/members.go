package lua

// Members gives the numbers by which a host knows its fields. Userdata of one kind can share them.
// They need not be complete, and a name never changes its number.
type Members struct {
	byName *Table
	items  *Table // the places of those in Userdata.Items, by name
	serial int32  // from 1, and unique in the machine
}

// NewMembers returns an empty list.
func (vm *VM) NewMembers() *Members {
	vm.serials++
	return &Members{NewTable(0, 0), NewTable(0, 0), vm.serials}
}

// Add gives a name its number.
func (m *Members) Add(name Value, number int) { m.byName.Set(name, Number(float64(number))) }

// AddItem gives a name its place in Userdata.Items.
func (m *Members) AddItem(name Value, place int) { m.items.Set(name, Number(float64(place))) }

// noteItem is findFor for an item. The serial is then negative.
func (m *Members) noteItem(in *Instruction) {
	if place, ok := m.items.Get(in.K).Number(); ok {
		in.X, in.Slot = -m.serial, int32(place)
	}
}

func (m *Members) find(key Value) (number int, ok bool) {
	n, ok := m.byName.Get(key).Number()
	return int(n), ok
}

// findFor looks up the name in an instruction. The instruction keeps the serial in X and the number in Slot,
// so that the loop needs no search for the next userdata of this kind.
func (m *Members) findFor(in *Instruction) (number int, ok bool) {
	if number, ok = m.find(in.K); ok && in.Op != SetFieldK {
		in.X, in.Slot = m.serial, int32(number)
	}
	return number, ok
}

// forgetMember is due before a table uses the instruction's Slot.
func (in *Instruction) forgetMember() {
	if in.Op != SetFieldK {
		in.X = 0
	}
}
