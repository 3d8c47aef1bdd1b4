package lua

// A Function is a closure: of Lua code, or of a Builtin.
type Function struct {
	object
	Proto   *Proto   // nil for a builtin
	Builtin *Builtin // nil for Lua code
	Cells   []*Cell  // its upvalues, or a builtin's state
}

// A Native finds its arguments with VM.Arg, pushes its results, and returns their number.
type Native func(vm *VM) int

// A Builtin is the code of a function that is written in Go.
type Builtin struct {
	Run Native

	// Unary and Binary, if set, do what Run does for just one or two numbers, with no call frame.
	Unary  func(x float64) float64
	Binary func(x, y float64) float64
	// Walks says that Run does just what a loop can do by itself.
	Walks Walk

	// Name is set for one that programs get only from another function, such as the step of an
	// iterator. By that name a checkpoint or a reload finds it again; see VM.Register.
	Name string

	stateless *Function
}

// Closure returns the builtin with its state. With none, that is always the same function.
func (b *Builtin) Closure(cells []*Cell) *Function {
	if len(cells) > 0 {
		return (&Function{Builtin: b, Cells: cells}).init()
	}
	if b.stateless == nil {
		b.stateless = (&Function{Builtin: b}).init()
	}
	return b.stateless
}

// A Walk is a way through a table.
type Walk uint8

// The walks.
const (
	AllPairs    Walk = iota + 1 // as next
	AllElements                 // as the step of ipairs
)

// NewFunction returns a closure of Lua code.
func NewFunction(p *Proto, cells []*Cell) *Function {
	return (&Function{Proto: p, Cells: cells}).init()
}

// Func returns a plain Go function as a value.
func Func(run Native) Value { return (&Builtin{Run: run}).Closure(nil).Value() }

func (f *Function) init() *Function {
	f.kind, f.other = FunctionKind, f
	return f
}

// Value returns the function as a value.
func (f *Function) Value() Value { return Value{o: &f.object} }

// A Cell is a variable that closures share. While its scope lasts, it is a register on the stack.
type Cell struct {
	at     *Value
	closed Value
	slot   int // while it is on the stack
	mark   uint16
}

// NewCell returns a variable of its own.
func NewCell(v Value) *Cell {
	c := &Cell{closed: v}
	c.at = &c.closed
	return c
}

// Get returns the variable's value.
func (c *Cell) Get() Value { return *c.at }

// Set assigns the variable.
func (c *Cell) Set(v Value) { *c.at = v }

// cellAt returns the cell of a slot on the stack.
func (vm *VM) cellAt(slot int) *Cell {
	i := len(vm.open)
	for ; i > 0 && vm.open[i-1].slot >= slot; i-- {
		if vm.open[i-1].slot == slot {
			return vm.open[i-1]
		}
	}
	c := &Cell{at: &vm.stack[slot], slot: slot}
	vm.open = append(vm.open, nil)
	copy(vm.open[i+1:], vm.open[i:])
	vm.open[i] = c
	return c
}

// closeCells takes the variables from a slot upwards off the stack.
func (vm *VM) closeCells(slot int) {
	for n := len(vm.open); n > 0 && vm.open[n-1].slot >= slot; n-- {
		c := vm.open[n-1]
		c.closed, c.at = *c.at, &c.closed
		vm.open[n-1], vm.open = nil, vm.open[:n-1]
	}
}
