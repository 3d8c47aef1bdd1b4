package programs

import (
	"fmt"
	"strings"

	"takt/programs/internal/lua"
)

// A handle is a group of tags or a command, as one program holds it. It implements lua.Host.
// Its members are numbered from the ID of its first, so that groups which are alike can share the list.
type handle struct {
	userdata lua.Userdata
	tags     *tagAccess
	node     *tagNode
}

func (a *tagAccess) handle(n *tagNode) lua.Value {
	if a.handles[n] == nil {
		a.handles[n] = a.newHandle(n)
	}
	return a.handles[n].userdata.Value()
}

// newHandle lists the members of a small group at once. A large one gets them as they are used.
func (a *tagAccess) newHandle(n *tagNode) *handle {
	const small = 32
	h := &handle{tags: a, node: n}
	h.userdata.IsGroup = true
	if len(n.order) > small {
		h.userdata.Init(h, lua.NewTable(0, 0), a.meta)
		return h
	}
	var shape []byte
	for _, child := range n.order {
		if child.isValue() {
			if shape == nil {
				h.userdata.First = child.id
			}
			shape = fmt.Appendf(shape, "%s=%d ", child.lastName(), child.id-h.userdata.First)
		}
	}
	if a.shapes[string(shape)] == nil {
		a.shapes[string(shape)] = lua.NewTable(0, 0)
	}
	h.userdata.Init(h, a.shapes[string(shape)], a.meta)
	for _, child := range n.order {
		h.learn(child)
	}
	return h
}

func (n *tagNode) lastName() string { return n.name[strings.LastIndexByte(n.name, '.')+1:] }

func (h *handle) learn(n *tagNode) {
	if n.isValue() {
		h.userdata.Members.Set(h.tags.vm.Name(n.lastName()), lua.Number(float64(n.id-h.userdata.First)))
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

func (h *handle) member(key lua.Value) *tagNode {
	n, err := h.node.find(h.tags.vm.ToString(key))
	h.tags.check(err)
	h.learn(n)
	return n
}

func (h *handle) Index(key lua.Value) lua.Value {
	n := h.member(key)
	if n.isValue() {
		return h.tags.Get(int(n.id))
	}
	return h.tags.handle(n)
}

func (h *handle) Assign(key, v lua.Value) {
	n := h.member(key)
	if n.tag == nil {
		h.tags.check(n.notAssignable())
	}
	h.tags.check(n.checkWritable())
	h.tags.Set(int(n.id), v)
}
