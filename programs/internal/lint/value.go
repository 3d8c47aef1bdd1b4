package lint

import (
	"slices"

	"takt/programs/internal/blocks"
	"takt/scan"
)

// A value is what an expression is known to be, whenever it is not nil.
type value struct {
	kind  kind
	node  *node        // a literal, a table or a function; for a steps block and its step, the table of steps or nil
	tags  []Tag        // it is one of these
	block *blocks.Kind // of a block, a pin or a step
	name  string       // of a built-in function, a pin or a parameter
}

type kind uint8

const (
	unknown kind = iota
	nothing      // nil
	isLiteral
	isNumber
	isTag // a group, a command or what a tag holds
	isTable
	isFunction
	isBuiltin
	isBlock
	isPin // what a field of a block holds
	isQuality
	isParam
)

// maxTags bounds how many tags one value may stand for.
const maxTags = 32

func (v value) isBuiltin(names ...string) bool {
	return v.kind == isBuiltin && slices.Contains(names, v.name)
}

func (v value) isNumeric() bool {
	return v.kind == isNumber || v.kind == isLiteral && v.node.literal.Form() == scan.Real
}

func (v value) isStep() bool { return v.kind == isPin && v.block.Name == "steps" && v.name == "step" }

// join returns what is known of a value that may be either.
func join(a, b value) value {
	switch {
	case a.kind == nothing:
		return b
	case b.kind == nothing, a.kind == isLiteral && b.kind == isLiteral && a.node.literal == b.node.literal:
		return a
	case a.isNumeric() && b.isNumeric():
		return value{kind: isNumber}
	case a.kind != b.kind || a.block != b.block || a.name != b.name:
		return value{}
	case a.kind == isTag:
		return joinTags(a.tags, b.tags)
	case a.node == b.node:
		return a
	case a.block != nil:
		return value{kind: a.kind, block: a.block, name: a.name}
	}
	return value{}
}

func joinTags(a, b []Tag) value {
	a = slices.Clip(a)
	for _, tag := range b {
		if !slices.Contains(a, tag) {
			a = append(a, tag)
		}
	}
	return oneOf(a)
}

func oneOf(tags []Tag) value {
	if len(tags) == 0 || len(tags) > maxTags {
		return value{}
	}
	return value{kind: isTag, tags: tags}
}

// A blockType is a kind of block, with the pins that programs can name.
type blockType struct {
	kind   *blocks.Kind
	pins   map[string]blocks.Pin
	names  []string
	inputs []blocks.Pin
	result string // the first
}

var blockTypes = func() map[string]*blockType {
	types := map[string]*blockType{}
	for _, k := range blocks.Kinds {
		t := &blockType{kind: k, pins: map[string]blocks.Pin{}}
		for _, pin := range k.Pins() {
			if pin.Role != blocks.Hidden {
				t.pins[pin.Name], t.names = pin, append(t.names, pin.Name)
			}
			if pin.Role == blocks.Input {
				t.inputs = append(t.inputs, pin)
			} else if pin.Role == blocks.Result && t.result == "" {
				t.result = pin.Name
			}
		}
		types[k.Name] = t
	}
	return types
}()

// pin returns what a field of a block holds.
func (v value) pin(name string) value {
	_, exists := blockTypes[v.block.Name].pins[name]
	switch {
	case !exists, name == "steps" && v.node == nil:
		return value{}
	case name == "steps":
		return value{kind: isTable, node: v.node}
	}
	return value{kind: isPin, node: v.node, block: v.block, name: name}
}
