package programs

import (
	"cmp"
	"fmt"
	"slices"

	"takt/programs/internal/blocks"
	"takt/programs/internal/lua"
)

// A snapshot records a program's state as its source made it, before the first scan.
// It is the base of the three-way merge, and never changes.
type snapshot struct {
	root     *node // its children are the file-level locals, the globals and the modules
	globals  *node
	nodes    []*node // parents first
	byObject map[any]*node

	reassigned map[string]bool // see births
	derived    map[slot]bool
	slots      map[slot]traits
}

// A node is an object that holds state: a table, a block, a function or a variable's cell.
// Its parent and key are the first place where the snapshot met it, which is its address in a checkpoint.
type node struct {
	object any
	parent *node
	key    any
	fields []field
	naming
}

// A field's key is a Lua value, or one of the types below. Its value is a Lua value or a cell.
// Here and in the merge, a Lua value in an any has its plain form; see lua.Value.Plain.
type field struct{ key, value any }

type (
	variable  string // a local, or a function's upvalue
	pinIndex  int
	content   struct{} // of a cell
	metatable struct{}
	nthKey    int // a table's key that is itself an object
	nthValue  int // the value under such a key
)

func takeSnapshot(p *Program, b *births) *snapshot {
	s := &snapshot{root: new(node), byObject: map[any]*node{}}
	s.nodes = append(s.nodes, s.root)
	s.globals = s.add(s.root, variable("_G"), p.vm.Globals)
	for _, v := range fileVariables(p) {
		if cell, isLocal := v.value.(*lua.Cell); isLocal {
			s.root.fields = append(s.root.fields, field{v.key, cell})
			s.visit(s.root, v.key, cell)
		} else {
			s.visit(s.globals, v.key, v.value)
		}
	}
	s.descend(s.globals)
	s.visit(s.root, variable("require"), p.modules.loaded)
	// Last the variables that only closures see, so that none of them becomes an object's home.
	for i := 0; i < len(s.nodes); i++ {
		if fn, ok := s.nodes[i].object.(*lua.Function); ok && fn.Proto != nil {
			for j, cell := range fn.Cells {
				name := variable(fn.Proto.Captures[j].Name)
				s.nodes[i].fields = append(s.nodes[i].fields, field{name, cell})
				s.visit(s.nodes[i], name, cell)
			}
		}
	}
	s.learn(b)
	return s
}

// fileVariables lists the built-in globals, the modules' locals, and then the program's own locals
// and globals by line.
func fileVariables(p *Program) []field {
	type declaration struct {
		field
		line int
	}
	var all []declaration
	for key, v := range p.vm.Globals.Pairs() {
		if name, ok := key.Text(); ok {
			all = append(all, declaration{field{name, v.Plain()}, p.usage.declared[name]})
		}
	}
	for _, module := range p.modules.order {
		for _, l := range p.modules.chunks[module].Locals {
			all = append(all, declaration{field{variable(module + ":" + l.Name), l.Cell}, 0})
		}
	}
	for _, l := range p.main.Locals {
		all = append(all, declaration{field{variable(l.Name), l.Cell}, l.Line})
	}
	slices.SortStableFunc(all, func(a, b declaration) int { return cmp.Compare(a.line, b.line) })
	fields := make([]field, len(all))
	for i, d := range all {
		fields[i] = d.field
	}
	return fields
}

func isObject(v any) bool {
	switch x := v.(type) {
	case *lua.Table, *lua.Function, *lua.Cell:
		return true
	case *lua.Userdata:
		return blocks.Of(x.Value()) != nil
	}
	return false
}

// valueOf is for what is known to be a Lua value. Nothing at all gives nil.
func valueOf(plain any) lua.Value {
	v, _ := lua.Of(plain)
	return v
}

func blockOf(plain any) *blocks.Block { return blocks.Of(valueOf(plain)) }

func (s *snapshot) add(parent *node, key, object any) *node {
	n := &node{object: object, parent: parent, key: key}
	s.nodes, s.byObject[object] = append(s.nodes, n), n
	return n
}

func (s *snapshot) visit(parent *node, key, value any) {
	if isObject(value) && s.byObject[value] == nil {
		s.descend(s.add(parent, key, value))
	}
}

func (s *snapshot) descend(n *node) {
	n.fields = fieldsOf(n.object)
	objectKeys := 0
	for _, f := range n.fields {
		if isObject(f.key) {
			objectKeys++
			s.visit(n, nthKey(objectKeys), f.key)
			s.visit(n, nthValue(objectKeys), f.value)
		} else {
			s.visit(n, f.key, f.value)
		}
	}
}

func fieldsOf(object any) (fields []field) {
	switch x := object.(type) {
	case *lua.Cell:
		fields = append(fields, field{content{}, x.Get().Plain()})
	case *lua.Table:
		for k, v := range x.Pairs() {
			fields = append(fields, field{k.Plain(), v.Plain()})
		}
		fields = append(fields, field{metatable{}, x.Meta.Value().Plain()})
	case *lua.Userdata:
		for i, p := range blockOf(x).Pins {
			fields = append(fields, field{pinIndex(i), p.Get().Plain()})
		}
	}
	return fields
}

// describe shows a value in a message.
func describe(v lua.Value) string {
	if value, ok := scalar(v); ok && v.Kind() == lua.StringKind {
		return fmt.Sprintf("%.40q", value.Text())
	} else if ok && !v.IsNil() {
		return value.String()
	}
	if b := blocks.Of(v); b != nil {
		return "a " + b.Kind.Name + " block"
	}
	if n := nodeOf(v); n != nil {
		return n.name
	}
	if v.IsNil() {
		return "nil"
	}
	return "a " + v.Kind().String()
}
