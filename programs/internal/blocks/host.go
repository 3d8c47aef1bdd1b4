package blocks

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"takt/internal/diag"
	"takt/programs/internal/lua"
	"takt/scan"
)

// A Host connects the blocks of one program to its VM and its clock.
type Host struct {
	Now       Moment
	Scanning  bool
	Alarm     func(scan.Alarm)
	LocalTime func() float64 // see scan.Cycle.LocalTime
	// Corrected is told when a block may give another result than in the first release; see scan.Correction.
	Corrected func(what string)

	period  time.Duration // of the current scan
	dt      float64       // the same in seconds
	changed []undoer      // in the current scan
	isFirst bool          // see Open
	vm      *lua.VM
	meta    *lua.Table
	members map[*Kind]*lua.Members
}

// An undoer is a block that takes back what it did in a scan that faults.
type undoer interface{ finish(h *Host, faulted bool) }

// A Moment is a reading of the program's clock, which stands still while the program does not run.
type Moment struct {
	Time    time.Duration
	Started time.Duration // the time of the last scan that followed a start or a reset
}

// Advance begins a scan.
func (h *Host) Advance(dt time.Duration) {
	h.Now.Time += dt
	h.period, h.dt = dt, float64(dt)/1e9
}

// FirstScan says that the scan which has begun follows a start or a reset.
func (h *Host) FirstScan() { h.Now.Started = h.Now.Time }

// Finish ends a scan. A fault undoes the scan's writes to tags, so its step changes must go too.
func (h *Host) Finish(faulted bool) {
	for i, s := range h.changed {
		s.finish(h, faulted)
		h.changed[i] = nil
	}
	h.changed = h.changed[:0]
}

// Open adds the blocks' constructors to a VM. For a recording of the first release, it leaves out what came later.
func Open(vm *lua.VM, firstRelease bool) *Host {
	h := &Host{Corrected: func(string) {}, isFirst: firstRelease, vm: vm, meta: lua.NewTable(0, 3), members: map[*Kind]*lua.Members{}}
	h.meta.SetField("__call", lua.Func(h.invoke))
	h.meta.SetField("__tostring", lua.Func(func(vm *lua.VM) int {
		return vm.Push(lua.String(Of(vm.Arg(1)).Kind.Name + " block"))
	}))
	h.meta.SetField("__metatable", lua.Bool(false))
	for _, k := range Kinds {
		if firstRelease && slices.Contains(Later, k) {
			continue
		}
		vm.Globals.SetField(k.Name, lua.Func(func(vm *lua.VM) int { return h.construct(vm, k) }))
	}
	return h
}

// New returns a block with its default values.
func (h *Host) New(k *Kind) lua.Value {
	b := &Block{Kind: k, host: h, logic: k.new()}
	b.Pins = append(b.logic.pins(), hidden("called", &b.called), hidden("last", &b.last))
	if h.isFirst {
		hideLater(b.Pins)
	}
	b.inputs, b.results = withRole(b.Pins, Input), withRole(b.Pins, Result)
	if r, ok := b.logic.(ranged); ok {
		b.low, b.high = r.limits()
	}
	if !slices.ContainsFunc(b.Pins, Pin.holdsTable) {
		b.quick.plan(b.inputs, b.results)
	}
	b.userdata.Init(b, h.membersOf(b), h.meta)
	return b.userdata.Value()
}

// membersOf gives the places of the pins that programs can read, by name.
func (h *Host) membersOf(b *Block) *lua.Members {
	if h.members[b.Kind] == nil {
		h.members[b.Kind] = h.vm.NewMembers()
		for i, p := range b.Pins {
			if p.Role != Hidden {
				h.members[b.Kind].Add(h.vm.Name(p.Name), i)
			}
		}
	}
	return h.members[b.Kind]
}

// withRole returns the inputs or the results, which every kind lists side by side.
func withRole(pins []Pin, role Role) []Pin {
	for len(pins) > 0 && pins[0].Role != role {
		pins = pins[1:]
	}
	for len(pins) > 0 && pins[len(pins)-1].Role != role {
		pins = pins[:len(pins)-1]
	}
	return pins
}

// construct takes the parameters in order, or by name in one table.
func (h *Host) construct(vm *lua.VM, k *Kind) int {
	h.vm.Charge(lua.ObjectSize)
	instance := h.New(k)
	b := Of(instance)
	named := vm.Arg(1).Table()
	if b.Pins[0].holdsTable() || vm.Count() > 1 {
		named = nil
	}
	var names []string
	for _, p := range b.Pins {
		if p.Role != Parameter {
			continue
		}
		names = append(names, p.Name)
		v := vm.Arg(len(names))
		if named != nil {
			if v = named.Field(p.Name); v.IsNil() {
				v = named.At(len(names))
			}
		}
		if !v.IsNil() || !p.Optional {
			h.set(b, &p, v)
		}
	}
	h.refuseOthers(vm, k, named, names)
	h.check(b)
	h.chargeGrowth(b, 0)
	return vm.Push(instance)
}

func (h *Host) refuseOthers(vm *lua.VM, k *Kind, named *lua.Table, names []string) {
	given := vm.Count()
	if named != nil {
		given = named.Elements()
		for key := range named.Pairs() {
			if name, isName := key.Text(); isName && !slices.Contains(names, name) {
				h.vm.Errorf("%s has no parameter %q%s", k.Name, name, diag.SuggestOrList(name, names))
			}
		}
	}
	if given > len(names) {
		h.vm.Errorf("%s(%s) makes a block, and was given too much; make it once, at file level, and call that with its inputs",
			k.Name, strings.Join(names, ", "))
	}
}

func (h *Host) set(b *Block, p *Pin, v lua.Value) {
	if want := p.set(v); want != nil {
		got := h.vm.ToString(v)
		if v.Kind() == lua.StringKind {
			got = strconv.Quote(got)
		}
		h.vm.Errorf("%s: %s must be %v, not %.40s", b.Kind.Name, p.Name, want, got)
	}
}

func (h *Host) check(b *Block) {
	if c, ok := b.logic.(checker); ok {
		if err := c.check(); err != nil {
			h.vm.Errorf("%s: %v", b.Kind.Name, err)
		}
	}
}

func (h *Host) chargeGrowth(b *Block, before int) {
	if more := b.Size() - before; more > 0 {
		h.vm.Charge(more)
	}
}

func (h *Host) invoke(vm *lua.VM) int {
	b := Of(vm.Arg(1))
	if !h.Scanning {
		h.vm.Errorf("a %s block is called inside scan only", b.Kind.Name)
	}
	h.takeInputs(vm, b)
	c := b.tick()
	if b.limitsCross() {
		h.vm.Errorf("%s: %s (%g) is above %s (%g)", b.Kind.Name, b.nameOf(b.low), *b.low, b.nameOf(b.high), *b.high)
	}
	b.logic.step(c)
	for i := range b.results {
		vm.Push(h.get(&b.results[i]))
	}
	return len(b.results)
}

func (h *Host) takeInputs(vm *lua.VM, b *Block) {
	for i := range b.inputs {
		p, arg := &b.inputs[i], i+2 // the block itself is the first
		if arg > vm.Count() && !p.Optional {
			h.vm.Errorf("%s: the call lacks the argument %q", b.Kind.Name, p.Name)
		}
		if v := vm.Arg(arg); arg > vm.Count() && p.presumed {
			h.set(b, p, lua.Bool(true))
		} else if !p.omit(v) {
			h.set(b, p, v)
		}
	}
	if vm.Count() > len(b.inputs)+1 {
		h.vm.Errorf("%s: the call has too many inputs; a parameter is changed by assigning its field", b.Kind.Name)
	}
}

// omit takes nil or false for an optional number, and reports whether it did.
func (p *Pin) omit(v lua.Value) bool {
	if n, isNumber := p.value.(*float64); p.Optional && isNumber && !v.IsTrue() {
		*n = notGiven
		return true
	}
	return false
}

func (b *Block) limitsCross() bool { return b.low != nil && *b.low > *b.high }

func (b *Block) nameOf(variable any) string {
	return b.Pins[slices.IndexFunc(b.Pins, func(p Pin) bool { return p.value == variable })].Name
}

// tick notes the time of a call.
func (b *Block) tick() call {
	h := b.host
	c := call{Host: h, dt: h.dt}
	if b.called {
		if c.elapsed = h.Now.Time - b.last; c.elapsed == 0 {
			c.dt = 0
		}
	}
	b.called, b.last = true, h.Now.Time
	return c
}

// get is Pin.Get, with no allocation for a string that it has given before.
func (h *Host) get(p *Pin) lua.Value {
	switch v := p.value.(type) {
	case *float64:
		return lua.Number(*v)
	case *bool:
		return lua.Bool(*v)
	case *string:
		return h.vm.Recall(*v)
	}
	return p.Get()
}

// notGiven marks an optional number that a call left out. No input can be infinite.
var notGiven = math.Inf(-1)

// Get implements lua.Host.
func (b *Block) Get(pin int) lua.Value { return b.host.get(&b.Pins[pin]) }

// Set implements lua.Host.
func (b *Block) Set(pin int, v lua.Value) {
	h, p := b.host, &b.Pins[pin]
	if p.Role != Parameter && !p.Settable {
		h.vm.Errorf("%s: %s cannot be assigned", b.Kind.Name, p.Name)
	}
	if s, ok := b.logic.(*steps); ok && p.Role != Parameter {
		s.assign(b, p, v)
		return
	}
	size := b.Size()
	h.set(b, p, v)
	h.check(b)
	h.chargeGrowth(b, size)
}

// Index implements lua.Host. All the fields that a block has are among its members.
func (b *Block) Index(key lua.Value) lua.Value {
	name := keyText(key)
	if b.Kind == stepsKind { // the message lists the fields
		b.host.Corrected("steps lacked the fields restart and hold")
	}
	b.host.vm.Errorf("a %s block has no field %q%s", b.Kind.Name, name, diag.SuggestOrList(name, b.FieldNames()))
	return lua.Nil
}

// Assign implements lua.Host.
func (b *Block) Assign(key, _ lua.Value) { b.Index(key) }
