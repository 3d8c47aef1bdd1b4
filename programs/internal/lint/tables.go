package lint

// A slot is a place in a table: a name, or any of the numbered ones, or any at all.
type slot struct {
	name string
	kind slotKind
}

type slotKind uint8

const (
	named slotKind = iota
	numbered
	anySlot
)

var numberKey, anyKey = slot{kind: numbered}, slot{kind: anySlot}

// A heap is what the program assigns to fields.
type heap struct {
	tables map[*node]*table
	loose  map[slot][]*node   // to tables that are not known
	byName map[string][]*node // to any table
}

// A table stands for all those that one constructor makes.
type table struct {
	fields  map[slot][]*node
	names   []string // in the order of the source
	all     []*node
	metas   []*node
	handed  bool // to code that is not followed, which may assign its fields
	shared  bool // the tables in it are handed
	changes bool // a function adds or removes entries
	unsure  bool // it may have any field, with any value
}

func (h *heap) table(n *node) *table {
	if h.tables[n] == nil {
		h.tables[n] = &table{fields: map[slot][]*node{}}
	}
	return h.tables[n]
}

func (r *resolver) slot(key *node) slot {
	if name, fixed := r.word(key); fixed {
		return slot{name: name}
	}
	if r.value(key).isNumeric() {
		return numberKey
	}
	return anyKey
}

// survey gathers the assignments to fields, with what the last round knew.
func (r *resolver) survey() *heap {
	h := &heap{map[*node]*table{}, map[slot][]*node{}, map[string][]*node{}}
	for _, n := range r.nodes {
		if n.op == opStore && n.left.op == opIndex {
			r.noteStore(h, n.left.left, r.slot(n.left.right), n.right)
		} else if n.op == opCall && len(n.args) > 0 {
			r.noteCall(h, n)
		}
		r.noteMixing(h, n)
	}
	return h
}

func (r *resolver) noteStore(h *heap, object *node, at slot, source *node) {
	switch v := r.value(object); v.kind {
	case isTag:
		return
	case isBlock:
		if at.name == "steps" && v.node != nil {
			h.table(v.node).unsure = true
		}
		return
	case isTable:
		t := h.table(v.node)
		if at.kind == named && t.fields[at] == nil {
			t.names = append(t.names, at.name)
		}
		t.fields[at], t.all = append(t.fields[at], source), append(t.all, source)
		t.changes = t.changes || source.in != v.node.in || source.op == opLiteral && !source.literal.IsSet()
	default:
		h.loose[at] = append(h.loose[at], source)
	}
	if at.kind == named {
		h.byName[at.name] = append(h.byName[at.name], source)
	}
}

func (r *resolver) noteCall(h *heap, call *node) {
	callee, first, last := r.value(call.left), r.tableOf(call.args[0]), call.args[len(call.args)-1]
	switch {
	case callee.isBuiltin("table.insert"):
		r.noteStore(h, call.args[0], numberKey, last)
	case callee.isBuiltin("rawset"):
		r.noteStore(h, call.args[0], anyKey, last)
	case callee.isBuiltin("setmetatable") && first != nil:
		h.table(first).metas = append(h.table(first).metas, last)
	case callee.isBuiltin("table.remove") && first != nil:
		h.table(first).changes = true
	case callee.kind != isBuiltin || callee.isBuiltin("pcall", "xpcall", "setmetatable"):
		for _, arg := range call.args {
			r.hand(h, r.tableOf(arg), 0)
		}
	}
}

// noteMixing finds a table that can no longer be told from other values, as a in "a or b".
func (r *resolver) noteMixing(h *heap, n *node) {
	if n.op == opElement && r.value(n).kind == unknown {
		r.handInside(h, r.iterated(n.args[0]), 0)
	} else if n.op == opIndex && !n.isTarget() && r.slot(n.right) == anyKey && r.value(n).kind == unknown {
		r.handInside(h, r.tableOf(n.left), 0)
	}
	p, t := n.parent, r.tableOf(n)
	switch {
	case p == nil || t == nil:
	case p.op == opOr && r.tableOf(p) != t, p.op == opStore && r.tableOf(p.left) != t, p.op == opReturn && r.returned(n.in).node != t:
		r.hand(h, t, 0)
	}
}

// hand marks a table that goes where it is not followed.
func (r *resolver) hand(h *heap, n *node, depth int) {
	if n != nil {
		h.table(n).handed = true
		r.handInside(h, n, depth)
	}
}

func (r *resolver) handInside(h *heap, n *node, depth int) {
	if n == nil || r.heap == nil || h.table(n).shared || depth > maxDepth {
		return
	}
	h.table(n).shared = true
	for _, source := range r.table(n).all {
		r.hand(h, r.tableOf(source), depth+1)
	}
}

// isOpen reports whether a table may get fields whose names the source does not show.
func (r *resolver) isOpen(t *table) bool {
	return t.unsure || len(t.fields[anyKey]) > 0 || t.handed && len(r.loose[anyKey]) > 0
}

type fieldKey struct {
	table *table // nil for the loose assignments
	at    slot
	own   bool // only what is assigned to this very slot
}

func (r *resolver) assigned(t *table, at slot) value {
	return r.once(fieldKey{t, at, true}, func() value {
		if t == nil {
			return r.agreed(r.loose[at])
		}
		return r.agreed(t.fields[at])
	})
}

func (r *resolver) field(constructor *node, at slot) value {
	if r.heap == nil || r.table(constructor).unsure {
		return value{}
	}
	t := r.table(constructor)
	return r.once(fieldKey{t, at, false}, func() value {
		v := join(r.assigned(t, at), r.assigned(t, anyKey))
		if at == anyKey {
			v = r.agreed(t.all)
		}
		if at.kind == named {
			v = join(v, r.assigned(nil, at))
		} else if t.handed {
			v = join(v, r.assigned(nil, numberKey))
		}
		if t.handed {
			v = join(v, r.assigned(nil, anyKey))
		}
		return join(v, r.inherited(t, at))
	})
}

func (r *resolver) inherited(t *table, at slot) value {
	if len(t.metas) == 0 {
		return value{kind: nothing}
	}
	meta := r.tableOf(t.metas[0])
	if meta == nil || len(t.metas) > 1 || r.depth >= maxDepth {
		return value{}
	}
	r.depth++
	defer func() { r.depth-- }()
	switch index := r.field(meta, slot{name: "__index"}); index.kind {
	case nothing:
		return index
	case isTable:
		return r.field(index.node, at)
	}
	return value{}
}

// anyField returns what all fields of one name hold.
func (r *resolver) anyField(name string) value {
	if r.heap == nil {
		return value{}
	}
	return r.once(name, func() value { return r.agreed(r.byName[name]) })
}
