package programs

import (
	"fmt"
	"slices"
	"strings"

	"takt/programs/internal/lua"
	"takt/scan"
)

// A handle is a group of tags, an array or a command, as one program holds it. It implements lua.Host.
// A group's members are numbered from the ID of its first, so that groups which are alike can share the list.
type handle struct {
	userdata lua.Userdata
	tags     *tagAccess
	node     *tagNode
	keys     *lua.Table // of a group that pairs has walked: each gives its place in the node's order
}

func (a *tagAccess) handle(n *tagNode) lua.Value {
	if a.handles[n] == nil {
		a.handles[n] = a.newHandle(n)
	}
	return a.handles[n].userdata.Value()
}

const smallGroup = 32

// newHandle lists the members of a small group at once. A large one gets them as they are used.
func (a *tagAccess) newHandle(n *tagNode) *handle {
	h := &handle{tags: a, node: n}
	u := &h.userdata
	if slices.ContainsFunc(n.order, func(child *tagNode) bool { return !child.isValue() }) {
		u.Items = make([]lua.Value, len(n.order))
	}
	if u.IsGroup, u.IsArray = true, n.isArray; n.tag == nil && a.program.edition != FirstEdition {
		u.Collection = h
	}
	if n.isArray || len(n.order) > smallGroup {
		u.Init(h, a.vm.NewMembers(), a.meta)
		u.Elements = n.elements()
		return h
	}
	if i := slices.IndexFunc(n.order, (*tagNode).isValue); i >= 0 {
		u.First = n.order[i].id
	}
	var shape []byte
	for _, child := range n.order {
		if shape = fmt.Appendf(shape, " %s", child.lastName()); child.isValue() {
			shape = fmt.Appendf(shape, "=%d", child.id-u.First)
		}
	}
	if a.shapes[string(shape)] == nil {
		a.shapes[string(shape)] = a.vm.NewMembers()
	}
	u.Init(h, a.shapes[string(shape)], a.meta)
	for _, child := range n.order {
		h.learn(child)
	}
	return h
}

func (n *tagNode) lastName() string { return n.name[strings.LastIndexByte(n.name, '.')+1:] }

// elements returns the tags of an array of values, and nil for anything else.
func (n *tagNode) elements() []scan.ID {
	if !n.isArray || !n.order[0].isValue() {
		return nil
	}
	ids := make([]scan.ID, len(n.order))
	for i, element := range n.order {
		ids[i] = element.id
	}
	return ids
}

func (h *handle) learn(n *tagNode) {
	if n.isValue() {
		h.userdata.Members.Add(h.tags.vm.Name(n.lastName()), int(n.id-h.userdata.First))
	}
}

func (h *handle) Get(member int) lua.Value    { return h.tags.Get(int(h.userdata.First) + member) }
func (h *handle) Set(member int, v lua.Value) { h.tags.Set(int(h.userdata.First)+member, v) }

// nodeOf returns what a handle stands for, or nil if v is none.
func nodeOf(v lua.Value) *tagNode {
	if u := v.Userdata(); u != nil {
		if h, ok := u.Host.(*handle); ok {
			return h.node
		}
	}
	return nil
}

// member finds what a key names, or raises an error.
func (a *tagAccess) member(group *tagNode, key lua.Value) *tagNode {
	name, isText := key.Text()
	if n := group.children[name]; isText && n != nil {
		return n
	}
	if group.isArray {
		index, _ := key.Number()
		if i := int(index); i < 1 || i > len(group.order) || float64(i) != index {
			a.check(group.noElement(describe(key)))
		}
		return group.order[int(index)-1]
	}
	n, err := group.find(a.vm.ToString(key))
	a.check(err)
	return n
}

func (h *handle) member(key lua.Value) *tagNode {
	n := h.tags.member(h.node, key)
	if !h.node.isArray {
		h.learn(n)
	}
	return n
}

// remember lets the machine find a group inside this one by itself from now on.
func (h *handle) remember(key lua.Value, n *tagNode) {
	index, _ := key.Number()
	place := int(index) - 1
	if !h.node.isArray {
		place = slices.Index(h.node.order, n)
		h.userdata.Members.AddItem(h.tags.vm.Name(n.lastName()), place)
	}
	h.userdata.Items[place] = h.tags.handle(n)
}

// value reads a tag, and gives the handle of anything else.
func (a *tagAccess) value(n *tagNode) lua.Value {
	if n.isValue() {
		return a.Get(int(n.id))
	}
	return a.handle(n)
}

func (h *handle) Index(key lua.Value) lua.Value {
	n := h.member(key)
	if _, isNumber := key.Number(); !n.isValue() && isNumber == h.node.isArray && (isNumber || len(h.node.order) <= smallGroup) {
		h.remember(key, n)
	}
	return h.tags.value(n)
}

func (h *handle) Assign(key, v lua.Value) {
	if nodeOf(key) == h.node { // as the compiler writes an assignment to a group that is named in full
		h.tags.assignGroup(h.node, v)
	} else if n := h.member(key); n.tag == nil {
		h.tags.assignGroup(n, v)
	} else {
		h.tags.check(n.tag.CheckWritable())
		h.tags.Set(int(n.id), v)
	}
}

// Len implements lua.Collection.
func (h *handle) Len() int {
	if !h.node.isArray {
		h.tags.vm.Errorf("%s is a group of tags, not an array; pairs goes through its members", h.node.name)
	}
	return len(h.node.order)
}

// Next implements lua.Collection. It passes over a group's commands.
func (h *handle) Next(key lua.Value) (next, v lua.Value) {
	order := h.node.order
	if !key.IsNil() {
		h.member(key) // it must be one
	}
	if h.node.isArray {
		if i, _ := key.Number(); int(i) < len(order) {
			return lua.Number(i + 1), h.tags.value(order[int(i)])
		}
		return lua.Nil, lua.Nil
	}
	if h.keys == nil {
		h.keys = lua.NewTable(0, len(order))
		for i, n := range order {
			if n.tag == nil || n.isValue() {
				h.keys.Set(h.tags.vm.Name(n.lastName()), lua.Number(float64(i)))
			}
		}
	}
	if next, v = h.keys.Next(key); !next.IsNil() {
		place, _ := v.Number()
		v = h.tags.value(order[int(place)])
	}
	return next, v
}
