package lua

import "math/rand/v2"

// A VM is one sandbox: its globals, its limits and the files compiled for it.
// Only one goroutine may use it at a time.
type VM struct {
	meter
	image   image
	stack   []Value
	frames  []frame
	depth   int // frames in use
	ceiling int // at this depth there is no room for another
	top     int // of a builtin's values, or of a list whose length is not fixed
	base    int // of the running builtin's arguments
	floor   floor
	open    []*Cell // those that are on the stack, by slot

	Globals *Table
	Strings *Table    // where a string's methods are
	Tags    Variables // what the compiler's binder has given numbers
	Random  rand.PCG  // the state of math.random

	heap     heap
	thrown   throw
	wasteful []*Table // that forget their deleted keys after this run
	scratch  []byte
	observer Observer
	serials  int32 // of Members, so far

	chunks   []*Chunk
	protos   map[string]*Proto
	builtins map[string]*Builtin
	names    map[string]Value // the strings of the source
	recent   map[string]Value // and some that the host has given
}

// New returns a sandbox with no libraries.
func New(limits Limits) *VM {
	vm := &VM{
		Globals: NewTable(0, 64), Strings: NewTable(0, 0),
		protos: map[string]*Proto{}, builtins: map[string]*Builtin{}, recent: map[string]Value{},
		names: map[string]Value{eventIndex.o.text: eventIndex},
	}
	for _, kind := range kindNames {
		vm.names[kind.o.text] = kind
	}
	vm.limits, vm.heap = limits, newHeap(limits.Memory)
	vm.Random.Seed(0, 0)
	return vm
}

// Name returns a string for the source to use. Equal ones are one object, which is quicker to compare.
func (vm *VM) Name(s string) Value {
	v, known := vm.names[s]
	if !known {
		v = name(s)
		vm.names[s] = v
	}
	return v
}

// Recall returns a string of the host's, such as a tag's text. It allocates nothing for one that it has seen lately.
func (vm *VM) Recall(s string) Value {
	const most, longest = 4096, 1024
	v, known := vm.names[s]
	if !known {
		v, known = vm.recent[s]
	}
	if known {
		return v
	}
	if len(vm.recent) == most {
		clear(vm.recent)
	}
	if v = String(s); len(s) <= longest {
		vm.recent[s] = v
	}
	return v
}

// Add takes a file that has been compiled for this machine.
func (vm *VM) Add(c *Chunk) {
	vm.chunks = append(vm.chunks, c)
	c.Main.Proto.Walk(func(p *Proto) { vm.protos[p.Name] = p })
}

// Proto returns the function that stands at a place in the source, or nil.
func (vm *VM) Proto(name string) *Proto { return vm.protos[name] }

// Register makes a builtin known by its name, and returns it.
func (vm *VM) Register(b *Builtin) *Builtin {
	vm.builtins[b.Name] = b
	return b
}

// Builtin returns the one that was registered with a name, or nil.
func (vm *VM) Builtin(name string) *Builtin { return vm.builtins[name] }

// An Entry is one function of a library. Libraries are slices, so that pairs has a fixed order.
type Entry struct {
	Name string
	Run  Native
}

// Library sets a global table of functions, or with an empty name the functions as globals.
func (vm *VM) Library(name string, entries []Entry) *Table {
	t := vm.Globals
	if name != "" {
		t = NewTable(0, len(entries))
		vm.Globals.SetField(name, t.Value())
	}
	for _, e := range entries {
		t.SetField(e.Name, Func(e.Run))
	}
	return t
}

// Run calls fn with a fresh budget. The error is a diag.Problem.
func (vm *VM) Run(fn Value, args ...Value) error {
	vm.refill()
	vm.thrown, vm.top = throw{}, 0
	vm.Push(fn)
	for _, a := range args {
		vm.Push(a)
	}
	ok := vm.protect(0)
	clear(vm.stack) // so that no run depends on what another has left there
	vm.stack = vm.stack[:0]
	vm.forgetDeleted()
	if !ok {
		return vm.problem()
	}
	return nil
}
