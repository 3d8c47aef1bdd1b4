package editor

import (
	"strings"
	"unicode"

	"takt/scan"
)

// annotateTags declares a class for each group of tags, and a global for each device, mem and sys.
func annotateTags(layout *scan.Layout) []byte {
	m, root := newMeta(), new(node)
	root.child("mem") // it is there without any memory too
	for _, t := range layout.All() {
		root.add(t)
	}
	for _, n := range root.descendants() {
		if n.tag == nil {
			m.group(n)
		}
	}
	m.linef("\n---@alias takt.tag\n---| string")
	for _, t := range layout.All() {
		if t.Kind != scan.CommandTag {
			m.linef("---| %s", quote(t.Name))
		}
	}
	return m.Bytes()
}

func (m *meta) group(n *node) {
	m.linef("\n---@class %s", className(n))
	for _, c := range n.children {
		if c.tag == nil {
			m.field(groupKey(c.name), className(c), "")
		} else {
			m.field(c.name, tagType(c.tag), describe(c.tag))
		}
	}
	if n.path == n.name {
		m.linef("%s = {}", n.name)
	}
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
