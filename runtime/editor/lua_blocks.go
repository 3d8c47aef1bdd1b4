package editor

import (
	"slices"
	"strings"

	"takt/programs"
)

// annotateBlocks declares a class and a constructor for each kind of block.
func annotateBlocks() []byte {
	m := newMeta()
	for _, b := range programs.Blocks() {
		m.block(b)
		m.constructor(b)
	}
	return m.Bytes()
}

// block declares what the constructor returns: a table of pins that can be called.
func (m *meta) block(b programs.Block) {
	m.linef("\n---%s\n---@class blocks.%s", paragraphs(b.Help), b.Name)
	for _, p := range b.Pins {
		m.field(p.Name, p.Type, p.Help)
	}
	results := join(pins(b, "result"), func(p programs.Pin) string { return p.Type })
	m.linef("---@overload fun(%s): %s", join(pins(b, "input"), input), results)
}

func (m *meta) constructor(b programs.Block) {
	parameters := pins(b, "parameter")
	byName := len(parameters) > 0 && parameters[0].Type != "table" // steps{...} is the parameter itself
	if byName {
		m.linef("\n---@class blocks.%s.parameters", b.Name)
		for _, p := range parameters {
			m.field(marked(p), p.Type, p.Help)
		}
	}
	m.linef("\n---%s", paragraphs(b.Help))
	for _, p := range parameters {
		m.linef("---@param %s %s%s", marked(p), p.Type, remark(p.Help))
	}
	m.linef("---@return blocks.%s", b.Name)
	if byName {
		m.linef("---@overload fun(parameters: blocks.%s.parameters): blocks.%[1]s", b.Name)
	}
	m.linef("function %s(%s) end", b.Name, join(parameters, func(p programs.Pin) string { return p.Name }))
}

// paragraphs keeps a text of several lines inside a comment.
func paragraphs(text string) string { return strings.ReplaceAll(text, "\n", "\n---") }

// input declares an argument of a block's call.
func input(p programs.Pin) string {
	switch {
	case p.Type == "boolean" && !p.Optional:
		return p.Name + ": boolean|nil"
	case p.Type == "number" && p.Optional: // as in pid(setpoint, x, by_hand and 50)
		return marked(p) + ": number|false"
	}
	return marked(p) + ": " + p.Type
}

// marked returns a pin's name, with a question mark if it may be left out.
func marked(p programs.Pin) string {
	if p.Optional {
		return p.Name + "?"
	}
	return p.Name
}

func pins(b programs.Block, role string) []programs.Pin {
	return slices.DeleteFunc(slices.Clone(b.Pins), func(p programs.Pin) bool { return p.Role != role })
}

func join(pins []programs.Pin, text func(programs.Pin) string) string {
	parts := make([]string, len(pins))
	for i, p := range pins {
		parts[i] = text(p)
	}
	return strings.Join(parts, ", ")
}
