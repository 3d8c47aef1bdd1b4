package lua

import (
	"fmt"
	"math/bits"
)

// What values count for, in bytes. These are fixed, and on the high side, so that a program reaches
// its limit at the same instruction on every machine and in every release.
const (
	slotSize     = 24  // an element of an array
	EntrySize    = 160 // any other key with its value
	tableSize    = 128
	hashSize     = 512 // for a table that has any entry
	StringSize   = 32
	FunctionSize = 96
	cellSize     = 64
	ObjectSize   = 256 // a userdata
)

// A heap keeps a program within its memory limit. Allocations add up as debt, and when the debt
// could have reached the limit, a census measures what is really still in use.
type heap struct {
	limit     int
	debt      int
	allowance int // debt that calls for the next census
	free      int // bytes that a census finds, and that do not count

	kept     []Value
	numbered map[*object]int // what tostring shows in place of an address
	serial   int

	mark  uint16 // of the last census
	queue []*object
	held  []Value
	texts map[string]struct{} // the long strings that it has met
}

func newHeap(limit int) heap {
	return heap{limit: limit, allowance: limit, numbered: map[*object]int{}, texts: map[string]struct{}{}}
}

// Keep counts a value that only the host refers to as part of the program's memory.
func (vm *VM) Keep(v Value) { vm.heap.kept = append(vm.heap.kept, v) }

// Exempt takes bytes off each census.
func (vm *VM) Exempt(bytes int) { vm.heap.free += bytes }

// Owe records table entries that the host added between two runs.
func (vm *VM) Owe(entries int) { vm.heap.debt += entries * EntrySize }

// Fits reports whether so many bytes could be within the limit.
func (vm *VM) Fits(bytes int) bool { return bytes <= vm.heap.limit }

// Charge accounts for memory that is about to be allocated.
func (vm *VM) Charge(bytes int) {
	if vm.heap.debt += bytes; vm.heap.debt > vm.heap.allowance {
		vm.settle(bytes)
	}
}

func (vm *VM) settle(wanted int) {
	h, live := &vm.heap, wanted
	if vm.Fits(wanted) {
		live += vm.census()
	}
	if !vm.Fits(live) {
		vm.fatalf("the program needs more than %s of memory; look for a table or a string that keeps growing, or raise limits.memory", formatBytes(h.limit))
	}
	h.debt, h.allowance = 0, max(h.limit-live, h.limit/8)
}

// ChargeString accounts for building a string, in memory and in time.
func (vm *VM) ChargeString(length int) {
	vm.Charge(StringSize + length)
	vm.Spend(length / BytesPerStep)
}

func (vm *VM) newTable(elements, entries int) *Table {
	vm.Charge(tableSize + elements*slotSize + hashSize + entries*EntrySize)
	return NewTable(elements, entries)
}

func formatBytes(n int) string {
	if n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}

// census adds up all that the program can reach.
func (vm *VM) census() int {
	h := &vm.heap
	h.mark = max(h.mark+1, 1) // a new object has 0
	total := h.visit(vm.Globals.Value()) + h.visitAll(h.kept)
	for _, c := range vm.chunks {
		for _, l := range c.Locals {
			total += h.visit(l.Cell.Get())
		}
	}
	total += vm.measureStack()
	for last := len(h.queue) - 1; last >= 0; last = len(h.queue) - 1 {
		o := h.queue[last]
		h.queue[last], h.queue = nil, h.queue[:last]
		total += h.measure(o)
	}
	for o := range h.numbered {
		if o.mark != h.mark {
			delete(h.numbered, o)
		}
	}
	clear(h.texts)
	return total - h.free
}

func (vm *VM) measureStack() (size int) {
	var routines uint16
	for depth := range vm.depth {
		f := &vm.frames[depth]
		if size += vm.heap.visitAll(vm.stack[f.slot:vm.liveEnd(depth)]); f.fn.Proto == nil {
			continue
		}
		copies := f.note().Copies
		if depth == vm.depth-1 { // what the tariff has yet to load does not count
			if vm.ahead > len(copies) {
				break
			}
			copies = copies[:len(copies)-vm.ahead]
		}
		routines |= f.note().Routines
		for _, register := range copies {
			size += vm.heap.visit(vm.stack[f.base+int(register)])
		}
	}
	return size + bits.OnesCount16(routines)*FunctionSize
}

// liveEnd returns the slot behind the values of a call. Its other registers may hold what is long dead.
func (vm *VM) liveEnd(depth int) int {
	f, end := &vm.frames[depth], vm.top
	if p := f.fn.Proto; p != nil {
		end = f.base + p.Notes[max(f.pc-1, 0)].Live
	}
	if depth+1 < vm.depth && (f.fn.Proto == nil || vm.frames[depth+1].slot < end) {
		return vm.frames[depth+1].slot
	}
	return end
}

func (h *heap) visitAll(values []Value) (size int) {
	for _, v := range values {
		size += h.visit(v)
	}
	return size
}

// visit returns the size of a string, and queues an object that is met for the first time.
func (h *heap) visit(v Value) int {
	const worthSharing = 64
	switch kind := v.Kind(); {
	case kind == StringKind && len(v.o.text) < worthSharing:
		return StringSize + len(v.o.text)
	case kind == StringKind:
		if _, met := h.texts[v.o.text]; !met {
			h.texts[v.o.text] = struct{}{}
			return StringSize + len(v.o.text)
		}
	case kind > StringKind && v.o.mark != h.mark:
		v.o.mark, h.queue = h.mark, append(h.queue, v.o)
	}
	return 0
}

func (h *heap) measure(o *object) int {
	switch x := o.other.(type) {
	case *Function:
		return h.measureFunction(x)
	case *Userdata:
		return h.measureUserdata(x)
	}
	t, size, entries := o.table, 0, 0
	for _, e := range t.entries {
		if !e.value.IsNil() {
			size, entries = size+EntrySize+h.visit(e.key)+h.visit(e.value), entries+1
		}
	}
	return size + tableSize + t.Elements()*slotSize + h.visitAll(t.array) + min(entries, 1)*hashSize + h.visit(t.Meta.Value())
}

// A Sized is a Host that has memory of its own, besides Lua values.
type Sized interface{ Size() int }

func (h *heap) measureUserdata(u *Userdata) int {
	size := ObjectSize
	if sized, ok := u.Host.(Sized); ok {
		size += sized.Size()
	}
	if holder, ok := u.Host.(Holder); ok {
		h.held = holder.AppendHeld(h.held[:0])
		defer clear(h.held)
		size += h.visitAll(h.held)
	}
	return size
}

// measureFunction counts only the first cell of a builtin, which must be the one that can be large.
func (h *heap) measureFunction(fn *Function) int {
	size, cells := FunctionSize, fn.Cells
	if fn.Builtin != nil {
		cells = cells[:min(len(cells), 1)]
	}
	for _, c := range cells {
		if c.mark != h.mark {
			c.mark, size = h.mark, size+cellSize+h.visit(c.Get())
		}
	}
	return size
}

// identity returns a number for an object that is the same in every run.
func (vm *VM) identity(v Value) int {
	h := &vm.heap
	if h.numbered[v.o] == 0 {
		vm.Charge(EntrySize)
		h.serial++
		h.numbered[v.o] = h.serial
	}
	return h.numbered[v.o]
}
