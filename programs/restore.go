package programs

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
	"takt/scan"
)

// Restore gives a set that has just been loaded the state that one from the same source had.
func (s *Set) Restore(all []Saved) (err error) {
	defer func() { // every index and every type comes from a file
		if r := recover(); r != nil {
			err = fmt.Errorf("the programs' state does not fit their source: %v", r)
		}
	}()
	for _, saved := range all {
		err = errors.Join(err, s.find(saved.Name).restore(saved))
	}
	return err
}

// A valuer is a table, a function or a block.
type valuer interface{ Value() lua.Value }

type restorer struct {
	*Program
	objects []any
}

func (p *Program) restore(saved Saved) error {
	homes, r := map[string]any{}, restorer{Program: p}
	for _, n := range p.origin.nodes[1:] {
		homes[n.address()] = n.object
	}
	for _, o := range saved.Objects {
		object := homes[o.Home]
		if o.Home == "" {
			object = r.create(o)
		}
		r.objects = append(r.objects, object)
	}
	err := p.vm.SetBooks(saved.Books)
	p.blocks.Now, p.logged = blocks.Moment{Time: saved.Now, Started: saved.Started}, saved.Logged
	for i, o := range saved.Objects {
		r.fill(r.objects[i], o)
	}
	return err
}

func (r *restorer) create(o savedObject) any {
	switch o.Kind {
	case savedTable:
		return lua.NewTable(0, 0)
	case savedFunction:
		if iterator := r.vm.Builtin(o.Name); iterator != nil {
			return iterator.Closure(make([]*lua.Cell, len(o.Values)))
		}
		proto := r.vm.Proto(o.Name)
		return lua.NewFunction(proto, make([]*lua.Cell, len(proto.Captures)))
	case savedBlock:
		return r.blocks.New(blocks.Named(o.Name)).Plain()
	}
	return lua.NewCell(lua.Nil)
}

func (r *restorer) fill(object any, o savedObject) {
	switch x := object.(type) {
	case *lua.Cell:
		x.Set(r.value(o.Values[0]))
		return
	case *lua.Table:
		x.Clear()
		x.Meta = r.value(o.Values[0]).Table()
		for pair := range slices.Chunk(o.Values[1:], 2) {
			x.AddSlot(r.value(pair[0]), r.value(pair[1]))
		}
	case *lua.Function:
		for i, cell := range o.Values {
			x.Cells[i] = r.objects[cell.Whole].(*lua.Cell)
		}
	case *lua.Userdata:
		pins := blockOf(x).Pins
		for pair := range slices.Chunk(o.Values, 2) {
			r.setPin(pins[slices.IndexFunc(pins, func(p blocks.Pin) bool { return p.Name == pair[0].Text })], pair[1])
		}
	}
	r.vm.SetMarks(object.(valuer).Value(), o.Number, o.Waste)
}

func (r *restorer) setPin(pin blocks.Pin, v savedValue) {
	switch variable := pin.Variable().(type) {
	case *bool:
		*variable = v.Whole != 0
	case *float64:
		*variable = math.Float64frombits(uint64(v.Whole))
	case *time.Duration:
		*variable = time.Duration(v.Whole)
	case *string:
		*variable = v.Text
	case *lua.Value:
		*variable = r.value(v)
	default:
		pin.Restore(r.value(v))
	}
}

func (r *restorer) value(v savedValue) lua.Value {
	switch v.Kind {
	case savedBool:
		return lua.Bool(v.Whole != 0)
	case savedNumber:
		return lua.Number(math.Float64frombits(uint64(v.Whole)))
	case savedString:
		return lua.String(v.Text)
	case savedReference:
		return r.objects[v.Whole].(valuer).Value()
	case savedHandle:
		n, err := r.tags.root.find(scan.SplitName(v.Text)...)
		if err != nil {
			panic(err)
		}
		return r.tags.handle(n)
	}
	return lua.Nil
}
