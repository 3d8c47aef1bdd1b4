package programs

import (
	"fmt"
	"math"
	"time"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
)

// A Saved is a program's whole state between two scans. Recordings hold it, so a field can be
// added, but never renamed.
type Saved struct {
	Name    string
	Objects []savedObject
	Books   lua.Books
	Now     time.Duration
	Started time.Duration
	Logged  bool
	Inexact bool // it held an iterator in progress, which the first release could not save
}

// A savedObject is a table, a block, a function or a cell.
type savedObject struct {
	Kind          savedKind
	Home          string // if the source made it; otherwise it was made by a scan
	Name          string // of a block's kind, or of a function or an iterator
	Values        []savedValue
	Number, Waste int

	node *node
}

type savedValue struct {
	Kind  savedKind
	Whole int64 // the bits of a number, the index of an object, or a time
	Text  string
}

type savedKind uint8

const (
	savedNil savedKind = iota
	savedBool
	savedNumber
	savedString
	savedTime
	savedHandle
	savedReference
	savedTable    // its values are the metatable, and then keys and values
	savedBlock    // names and values of its pins
	savedFunction // cells
	savedCell     // one value
)

// Save copies the state of all programs. Only the scan's goroutine may call it, and any may call
// the function that it returns.
func (s *Set) Save() func() []Saved {
	all := make([]Saved, len(s.programs))
	for i, p := range s.programs {
		all[i] = p.save()
	}
	return func() []Saved {
		for _, saved := range all {
			for i := range saved.Objects {
				if o := &saved.Objects[i]; o.node != nil {
					o.Home = o.node.address()
				}
			}
		}
		return all
	}
}

// address is unique in a program, and the same in every release.
func (n *node) address() string {
	if n.parent == nil {
		return ""
	}
	var key string
	switch k := n.key.(type) {
	case content:
		key = "="
	case metatable:
		key = "^"
	case variable:
		key = "$" + string(k)
	case nthKey:
		key = fmt.Sprint("k", int(k))
	case nthValue:
		key = fmt.Sprint("v", int(k))
	case pinIndex:
		key = "." + blockOf(n.parent.object).Pins[k].Name
	case string:
		key = fmt.Sprintf("%q", k)
	default:
		key = describe(valueOf(k))
	}
	return n.parent.address() + "/" + key
}

// A saver numbers objects as it meets them, and then saves each in turn, so depth costs no stack.
type saver struct {
	*Program
	saved   Saved
	objects []any
	index   map[any]int
}

func (p *Program) save() Saved {
	s := &saver{Program: p, saved: Saved{Name: p.Name, Books: p.vm.Books(), Logged: p.logged}, index: map[any]int{}}
	s.saved.Now, s.saved.Started = p.blocks.Now.Time, p.blocks.Now.Started
	for _, n := range p.origin.nodes[1:] {
		if fn, ok := n.object.(*lua.Function); !ok || fn.Proto != nil || len(fn.Cells) > 0 {
			s.reference(n.object)
		} else if number, _ := p.vm.Marks(fn.Value()); number != 0 {
			s.reference(fn)
		}
	}
	for i := 0; i < len(s.objects); i++ {
		s.saved.Objects = append(s.saved.Objects, s.object(s.objects[i]))
	}
	return s.saved
}

func (s *saver) value(v lua.Value) savedValue {
	if n, ok := v.Number(); ok {
		return savedValue{Kind: savedNumber, Whole: int64(math.Float64bits(n))}
	}
	switch text, isText := v.Text(); {
	case isText:
		return savedValue{Kind: savedString, Text: text}
	case v.IsNil():
		return savedValue{}
	case !v.IsTrue():
		return savedValue{Kind: savedBool}
	case v.Kind() == lua.BoolKind:
		return savedValue{Kind: savedBool, Whole: 1}
	case nodeOf(v) != nil:
		return savedValue{Kind: savedHandle, Text: nodeOf(v).name}
	}
	return s.reference(v.Plain())
}

func (s *saver) reference(v any) savedValue {
	i, met := s.index[v]
	if !met {
		i = len(s.objects)
		s.index[v], s.objects = i, append(s.objects, v)
	}
	return savedValue{Kind: savedReference, Whole: int64(i)}
}

func (s *saver) object(object any) savedObject {
	o := savedObject{node: s.origin.byObject[object]}
	switch x := object.(type) {
	case *lua.Cell:
		o.Kind, o.Values = savedCell, []savedValue{s.value(x.Get())}
		return o
	case *lua.Table:
		o.Kind, o.Values = savedTable, []savedValue{s.value(x.Meta.Value())}
		for k, v := range x.Slots() {
			o.Values = append(o.Values, s.value(k), s.value(v))
		}
	case *lua.Function:
		o.Kind = savedFunction
		s.function(&o, x)
	case *lua.Userdata:
		b := blocks.Of(x.Value())
		o.Kind, o.Name = savedBlock, b.Kind.Name
		for _, pin := range b.Pins {
			v := s.value(pin.Get())
			if t, isTime := pin.Variable().(*time.Duration); isTime { // seconds would round it
				v = savedValue{Kind: savedTime, Whole: int64(*t)}
			}
			o.Values = append(o.Values, savedValue{Kind: savedString, Text: pin.Name}, v)
		}
	}
	o.Number, o.Waste = s.vm.Marks(valueOf(object))
	return o
}

// function leaves out what loading the source makes again. The cells of its Lua closures have homes of their own.
func (s *saver) function(o *savedObject, fn *lua.Function) {
	switch {
	case o.node != nil && fn.Proto != nil:
		return
	case o.node != nil:
	case fn.Proto != nil:
		o.Name = fn.Proto.Name
	default:
		o.Name = fn.Builtin.Name
	}
	for _, cell := range fn.Cells {
		o.Values = append(o.Values, s.reference(cell))
	}
}
