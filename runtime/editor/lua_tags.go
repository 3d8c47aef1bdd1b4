package editor

import (
	"strings"
	"unicode"

	"takt/programs"
	"takt/scan"
)

// annotateTags declares a class for each group of tags, and a global for each device, each signal, mem and sys.
func annotateTags(layout *scan.Layout, instances ...programs.Instance) []byte {
	m, root := newMeta(), new(node)
	root.child("mem") // it is there without any memory too
	for name, id := range layout.Named() {
		root.add(name, layout.Tag(id))
	}
	for _, i := range instances {
		addOwnNames(root, i, layout)
	}
	for _, n := range root.descendants() {
		if n.tag == nil && n.element() == nil {
			m.group(n)
		} else if n.path == n.name {
			m.global(n.name, typeOf(n), helpFor(n))
		}
	}
	m.constants(instances)
	m.linef("\n---@alias takt.tag\n---| string")
	for name, id := range layout.Named() {
		if layout.Tag(id).Kind != scan.CommandTag {
			m.linef("---| %s", quote(name))
		}
	}
	return m.Bytes()
}

func (m *meta) group(n *node) {
	m.linef("\n---@class %s", className(n))
	for _, c := range n.children {
		if c.tag == nil {
			m.field(groupKey(c.name), typeOf(c), helpFor(c))
		} else {
			m.field(c.name, typeOf(c), helpFor(c))
		}
	}
	if n.path == n.name {
		m.linef("%s = {}", n.name)
	}
}

func (m *meta) global(name, luaType, help string) {
	m.linef("\n---@type %s%s\n%s = nil", luaType, remark(help), name)
}

func typeOf(n *node) string {
	switch first := n.element(); {
	case n.tag != nil:
		return tagType(n.tag)
	case first != nil:
		return arrayOf(typeOf(first))
	}
	return className(n)
}

func arrayOf(element string) string {
	if strings.ContainsAny(element, "|(") {
		element = "(" + element + ")"
	}
	return element + "[]"
}

func helpFor(n *node) string {
	switch {
	case n.element() != nil:
		return helpFor(n.element())
	case n.tag == nil:
		return ""
	case n.tag.Name != n.path:
		return n.tag.Name + ": " + describe(n.tag)
	}
	return describe(n.tag)
}

// isOdd reports whether a character cannot stand in a Lua name. A program's name may have any.
func isOdd(r rune) bool {
	return r > unicode.MaxASCII || r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
}

func groupKey(name string) string {
	if strings.ContainsFunc(name, isOdd) || unicode.IsDigit(rune(name[0])) {
		return "[" + quote(name) + "]"
	}
	return name
}

func className(n *node) string {
	return "tags." + strings.Map(func(r rune) rune {
		if r != '.' && isOdd(r) {
			return '_'
		}
		return r
	}, n.path)
}

func tagType(t *scan.Tag) string {
	switch {
	case t.Kind == scan.CommandTag && t.Type == scan.Void:
		return "fun()"
	case t.Kind == scan.CommandTag:
		return "fun(value: " + valueType(t) + ")"
	case t.Hold: // nil until it is first read
		return valueType(t) + "|nil"
	}
	return valueType(t)
}

var luaTypes = map[scan.Type]string{scan.Bool: "boolean", scan.Int: "integer", scan.Real: "number", scan.Text: "string"}

func valueType(t *scan.Tag) string {
	if t.Type != scan.Enum {
		return luaTypes[t.Type]
	}
	literals := make([]string, len(t.Choices))
	for i, choice := range t.Choices {
		literals[i] = quote(choice)
	}
	return strings.Join(literals, "|")
}
