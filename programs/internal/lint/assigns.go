package lint

import (
	"slices"
	"strings"

	"takt/scan"
)

// MayAssign returns the tags that the program may assign other than by their full name, in no order.
// It errs on the side of too many.
func (p *Program) MayAssign() []Tag {
	t := &tracker{
		Program: p, ofNode: map[*node]holding{}, ofVariable: map[*variable]holding{}, subgroups: map[Tag][]Tag{},
		escaped: map[Tag]bool{}, anywhere: map[key]bool{}, assigned: map[Tag]map[key]bool{},
	}
	if p.usesGlobalTable() {
		t.escape(p.tags)
	}
	for _, n := range p.nodes {
		t.visit(n)
	}
	for i := 0; i < len(t.lost); i++ { // the list may grow
		t.escape(t.variable(t.lost[i]).groups...)
	}
	return t.tagsAssigned()
}

// A tracker follows groups of tags through variables. A group that goes anywhere else, such as into
// a table or a call, has escaped: any value of unknown origin may be that group, or one inside it.
type tracker struct {
	*Program
	ofNode     map[*node]holding
	ofVariable map[*variable]holding
	subgroups  map[Tag][]Tag
	depth      int
	lost       []*variable // could not be followed, so what they hold escapes

	escaped  map[Tag]bool
	anywhere map[key]bool // assigned in values of unknown origin
	assigned map[Tag]map[key]bool
}

// A holding is the groups that a value may be.
type holding struct {
	groups  []Tag
	unknown bool // or any that has escaped
	table   bool // or a table, whose fields are unknown
	open    bool // it is still being worked out
}

// maxGroups bounds the work for one value. Any more escape.
const maxGroups = 64

// A key is a field's name or, if the name is computed, how it begins.
type key struct {
	text     string
	computed bool
}

func (t *tracker) key(n *node) key {
	switch {
	case n.op == opLiteral && n.literal.Form() == scan.Text:
		return key{text: n.literal.Text()}
	case n.op == opLiteral && n.literal.Form() == scan.Real && len(n.literal.String()) < 6:
		return key{text: n.literal.String()} // Lua spells a short number in the same way
	case n.op == opConcat && !t.strings["__concat"]:
		return key{n.left.literal.Text(), true}
	}
	return key{computed: true}
}

// keys is key, but knows the numbers that a constant or a list of them gives.
func (t *tracker) keys(n *node) (keys []key) {
	for _, number := range t.indices(n) {
		keys = append(keys, key{text: number})
	}
	if keys == nil {
		return []key{t.key(n)}
	}
	return keys
}

// in returns the member that a fixed key names, or nil.
func (k key) in(group Tag) Tag {
	if isArray(group) {
		return group.Member("[" + k.text + "]")
	}
	return group.Member(k.text)
}

func (t *tracker) visit(n *node) {
	if n.op == opStore && n.left.op == opIndex {
		t.store(n.left)
	}
	if escapes(n) {
		t.escape(t.holds(n).groups...)
	}
}

// escapes reports whether a value goes where it is not followed. An operator may pass it to a metamethod.
func escapes(n *node) bool {
	if n.parent == nil || n.isTarget() {
		return false
	}
	switch p := n.parent; p.op {
	case opAnd, opOr, opNot, opEqual, opLength:
		return false
	case opIndex, opCall:
		return p.left != n
	case opStore:
		return p.left.op != opName
	}
	return true
}

func (t *tracker) store(target *node) {
	if target.left.op == opTable || t.isFullName(target) {
		return
	}
	for _, k := range t.keys(target.right) {
		t.storeAt(t.holds(target.left), k)
	}
}

func (t *tracker) storeAt(h holding, k key) {
	if h.unknown || t.strings["__newindex"] { // which lets a table pass an assignment on
		t.anywhere[k] = true
	}
	for _, group := range h.groups {
		if t.assigned[group] == nil {
			t.assigned[group] = map[key]bool{}
		}
		t.assigned[group][k] = true
	}
}

// isFullName recognizes what the compiler has bound and checked already, such as meter.a.value.
func (p *Program) isFullName(n *node) bool {
	for range maxDepth {
		if n.op != opIndex {
			return n.op == opName && p.device(n.variable) != nil
		}
		if _, fixed := n.right.text(); !fixed && !p.isElement(n) {
			return false
		}
		n = n.left
	}
	return false
}

func (t *tracker) escape(groups ...Tag) {
	for _, group := range groups {
		if !t.escaped[group] {
			t.escaped[group] = true
			t.escape(t.inside(group)...)
		}
	}
}

func (t *tracker) inside(group Tag) []Tag {
	if _, known := t.subgroups[group]; !known {
		t.subgroups[group] = slices.DeleteFunc(group.Members(), func(m Tag) bool { return m.Definition() != nil })
	}
	return t.subgroups[group]
}

func (t *tracker) holds(n *node) holding {
	switch n.op {
	case opName:
		return t.variable(n.variable)
	case opFunction, opNot, opEqual, opOrder:
		return holding{}
	case opLiteral, opTable:
		return holding{table: n.op == opTable || n.literal.Form() == scan.Text} // a string has methods
	case opAnd, opOr, opIndex:
		if _, known := t.ofNode[n]; !known {
			t.ofNode[n] = t.derive(n)
		}
		return t.ofNode[n]
	}
	return holding{unknown: true}
}

func (t *tracker) derive(n *node) holding {
	switch n.op {
	case opAnd:
		return t.holds(n.right)
	case opOr:
		return t.union(t.holds(n.left), t.holds(n.right))
	}
	object, keys := t.holds(n.left), t.keys(n.right)
	h := holding{unknown: object.unknown || object.table}
	for _, group := range object.groups {
		for _, k := range keys {
			if k.computed {
				h = t.union(h, t.anyInside(group))
			} else if m := k.in(group); m != nil && m.Definition() == nil {
				h = t.union(h, holding{groups: []Tag{m}})
			}
		}
	}
	return h
}

func (t *tracker) anyInside(group Tag) holding {
	if len(t.inside(group)) > maxGroups {
		t.escape(group)
		return holding{unknown: true}
	}
	return holding{groups: t.inside(group)}
}

func (t *tracker) union(a, b holding) holding {
	a.unknown, a.table = a.unknown || b.unknown, a.table || b.table
	if len(a.groups) == 0 {
		a.groups = b.groups
		return a
	}
	a.groups = slices.Clip(a.groups)
	for _, group := range b.groups {
		if !slices.Contains(a.groups, group) {
			a.groups = append(a.groups, group)
		}
	}
	if len(a.groups) > maxGroups {
		t.escape(a.groups...)
		return holding{unknown: true}
	}
	return a
}

func (t *tracker) variable(v *variable) holding {
	if group := t.device(v); group != nil {
		return holding{groups: []Tag{group}}
	}
	if h, known := t.ofVariable[v]; known && !h.open {
		return h
	} else if known || t.depth > maxDepth {
		t.lost = append(t.lost, v)
		return holding{unknown: true}
	}
	t.ofVariable[v] = holding{open: true}
	t.depth++
	h := holding{unknown: v.owner == nil && (t.usesGlobalTable() || isBuiltinTable(v.name))}
	for _, source := range v.sources {
		h = t.union(h, t.holds(source))
	}
	t.depth--
	t.ofVariable[v] = h
	return h
}

func isBuiltinTable(name string) bool {
	return slices.Contains([]string{"bit", "log", "math", "string", "table"}, name)
}

func (t *tracker) tagsAssigned() (tags []Tag) {
	collect := func(group Tag, keys map[key]bool) {
		for _, m := range group.Members() {
			if matches(keys, m.Name()) && m.Writable() == nil {
				tags = appendTags(tags, m)
			}
		}
	}
	for group, keys := range t.assigned {
		collect(group, keys)
	}
	for group := range t.escaped {
		collect(group, t.anywhere)
	}
	return tags
}

// matches reports whether one of the keys may be the last part of a tag's name.
func matches(keys map[key]bool, name string) bool {
	if name = lastName(name); strings.HasSuffix(name, "]") {
		return keys[key{computed: true}] || keys[key{text: name[strings.LastIndexByte(name, '[')+1 : len(name)-1]}]
	}
	for i := range len(name) + 1 {
		if keys[key{name[:i], true}] {
			return true
		}
	}
	return keys[key{text: name}]
}
