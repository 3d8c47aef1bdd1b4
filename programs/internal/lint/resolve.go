package lint

import (
	"slices"
	"strings"

	"takt/scan"
)

// A resolver works out the values of expressions. It takes no account of the order of statements:
// a variable or a field is known only if all that is assigned to it agrees.
type resolver struct {
	*Program
	*heap
	ofNode            []value
	done              []bool
	memo              map[any]value // of variables, fields and functions' results
	depth             int
	members           map[Tag][]Tag
	tagWords          map[string]bool // the parts of the tags' names
	hasDynamicGlobals bool
}

// resolve takes several rounds, since it needs the tables' fields to tell which table an assignment is to.
// Each round sees one level deeper.
func resolve(p *Program) *resolver {
	const rounds = 4
	r := &resolver{Program: p, ofNode: make([]value, len(p.nodes)), done: make([]bool, len(p.nodes)), members: map[Tag][]Tag{}}
	if g := p.globals["_G"]; g != nil {
		r.hasDynamicGlobals = slices.ContainsFunc(g.uses, func(n *node) bool {
			return n.parent != nil && (n.parent.op != opIndex || n.parent.isTarget())
		})
	}
	r.memo = map[any]value{}
	for range rounds {
		r.heap = r.survey()
		clear(r.done)
		clear(r.memo)
	}
	return r
}

func (r *resolver) value(n *node) value {
	if !r.done[n.id] && r.depth < maxDepth {
		r.done[n.id], r.ofNode[n.id] = true, value{} // what depends on itself is unknown
		r.depth++
		r.ofNode[n.id] = r.evaluate(n)
		r.depth--
	}
	if !r.done[n.id] {
		return value{}
	}
	return r.ofNode[n.id]
}

func (r *resolver) once(key any, find func() value) value {
	v, known := r.memo[key]
	if !known {
		r.memo[key] = value{}
		v = find()
		r.memo[key] = v
	}
	return v
}

func (r *resolver) evaluate(n *node) value {
	switch n.op {
	case opLiteral:
		if !n.literal.IsSet() {
			return value{kind: nothing}
		}
		return value{kind: isLiteral, node: n}
	case opNumber, opLength:
		return value{kind: isNumber}
	case opTable:
		return value{kind: isTable, node: n}
	case opFunction:
		return value{kind: isFunction, node: n}
	case opName:
		return r.once(n.variable, func() value { return r.variable(n.variable) })
	case opIndex:
		return r.index(r.value(n.left), n.right)
	case opCall:
		return r.result(n)
	case opAnd:
		return r.value(n.right)
	case opOr:
		return join(r.value(n.left), r.value(n.right))
	case opElement:
		if t := r.iterated(n.args[0]); t != nil {
			return r.field(t, anyKey)
		}
		return r.iteratedElement(n.args[0])
	}
	return value{}
}

// isWalk reports whether a node is a call of pairs or ipairs with an argument.
func (r *resolver) isWalk(call *node) bool {
	return call.op == opCall && len(call.args) > 0 && r.value(call.left).isBuiltin("pairs", "ipairs")
}

// iterated returns the table that a call of pairs or ipairs goes through, or nil.
func (r *resolver) iterated(call *node) *node {
	if r.isWalk(call) {
		return r.tableOf(call.args[0])
	}
	return nil
}

func (r *resolver) tableOf(n *node) *node {
	if v := r.value(n); v.kind == isTable {
		return v.node
	}
	return nil
}

func (r *resolver) variable(v *variable) value {
	switch group := r.device(v); {
	case group != nil:
		return oneOf([]Tag{group})
	case v.owner == nil && r.hasDynamicGlobals && (len(v.sources) > 0 || r.strings[v.name]):
		return value{}
	case len(v.sources) == 0:
		return value{kind: isBuiltin, name: v.name}
	case len(v.sources) == 1 && v.sources[0].op == opParam:
		return value{kind: isParam, name: v.name}
	}
	return r.agreed(v.sources)
}

// agreed joins the values that are assigned to one place.
func (r *resolver) agreed(sources []*node) value {
	all := value{kind: nothing}
	for _, n := range sources {
		if n.op == opOr && n.parent.op == opStore && samePlace(n.left, n.parent.left) { // t = t or ton(2)
			n = n.right
		}
		if all = join(all, r.value(n)); all.kind == unknown {
			break
		}
	}
	return all
}

func samePlace(a, b *node) bool {
	switch {
	case a.op != b.op:
		return false
	case a.op == opIndex:
		return samePlace(a.right, b.right) && samePlace(a.left, b.left)
	}
	return a.op == opName && a.variable == b.variable || a.op == opLiteral && a.literal == b.literal
}

// word returns the string that an expression always is.
func (r *resolver) word(n *node) (string, bool) {
	if v := r.value(n); v.kind == isLiteral {
		return v.node.text()
	}
	return "", false
}

func (r *resolver) index(object value, key *node) value {
	name, fixed := r.word(key)
	switch {
	case object.kind == isTag:
		return r.member(object.tags, key)
	case object.kind == isTable:
		return r.field(object.node, r.slot(key))
	case !fixed:
	case object.kind == isBlock:
		return object.pin(name)
	case object.isBuiltin("table", "logs"):
		return value{kind: isBuiltin, name: object.name + "." + name}
	case object.kind == isParam:
		return r.fieldOfParam(object.name, name)
	}
	return value{}
}

func (r *resolver) member(groups []Tag, key *node) value {
	var found []Tag
	name, fixed := r.word(key)
	for _, group := range groups {
		if !fixed && isArray(group) {
			found = append(found, r.element(group, key)...)
		} else if !fixed {
			candidates, ok := r.candidates(group, key)
			if !ok {
				return value{}
			}
			found = append(found, candidates...)
		} else if m := group.Member(name); m != nil {
			found = append(found, m)
		}
	}
	return oneOf(found)
}

// candidates returns the members that a computed name may stand for, unless the group is large.
func (r *resolver) candidates(group Tag, key *node) (found []Tag, ok bool) {
	const large = 256
	if r.members[group] == nil {
		r.members[group] = group.Members()
	}
	if len(r.members[group]) > large {
		return nil, false
	}
	prefix := ""
	if key.op == opConcat {
		prefix, _ = r.word(key.left)
	}
	for _, m := range r.members[group] {
		if strings.HasPrefix(lastName(m.Name()), prefix) {
			found = append(found, m)
		}
	}
	return found, len(found) <= maxTags
}

func lastName(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

// fieldOfParam goes by the name alone, as for self.timer when every field called timer holds a ton.
func (r *resolver) fieldOfParam(param, name string) value {
	switch v := r.anyField(name); {
	case v.kind == isBlock && (param == "self" || !r.isTagWord(name)):
		return v
	case v.kind == isTag && param == "self" && len(r.loose[anyKey]) == 0:
		return v
	}
	return value{}
}

func (r *resolver) isTagWord(word string) bool {
	if r.tagWords == nil {
		r.tagWords = map[string]bool{}
		for queue := r.tags.Members(); len(queue) > 0; queue = append(queue[1:], queue[0].Members()...) {
			r.tagWords[lastName(queue[0].Name())] = true
		}
	}
	return r.tagWords[word]
}

// result returns the first result of a call.
func (r *resolver) result(call *node) value {
	switch callee := r.value(call.left); {
	case callee.kind == isFunction:
		return r.returned(callee.node.body)
	case callee.kind == isBlock && !isListed(call):
		return callee.pin(blockTypes[callee.block.Name].result)
	case callee.kind != isBuiltin:
	case blockTypes[callee.name] != nil:
		block := value{kind: isBlock, block: blockTypes[callee.name].kind}
		if callee.name == "steps" && len(call.args) > 0 {
			block.node = r.tableOf(call.args[0])
		}
		return block
	case len(call.args) == 0:
	case callee.name == "quality":
		return value{kind: isQuality}
	case callee.name == "setmetatable":
		return r.value(call.args[0])
	case callee.name == "require":
		if name, _ := r.word(call.args[0]); name != "" && r.modules[strings.ReplaceAll(name, "/", ".")] != nil {
			return r.returned(r.modules[strings.ReplaceAll(name, "/", ".")])
		}
	}
	return value{}
}

// isListed reports whether a value is in a table's constructor, which may take several results.
func isListed(n *node) bool {
	p := n.parent
	return p != nil && p.op == opStore && p.left.op == opIndex && p.left.left.op == opTable
}

func (r *resolver) returned(f *function) value {
	return r.once(f, func() value {
		all := value{kind: nothing}
		for _, n := range f.returns {
			if len(n.args) > 1 { // {f()} takes them all
				return value{}
			} else if len(n.args) == 1 {
				all = join(all, r.value(n.args[0]))
			}
		}
		if all.kind == isLiteral || all.kind == isParam { // it depends on the arguments
			return value{}
		}
		return all
	})
}

// callee returns the function that a call runs, or nil. A method is known by its name, if only one has that.
func (r *resolver) callee(call *node) *function {
	v := r.value(call.left)
	if v.isBuiltin("pcall", "xpcall") && len(call.args) > 0 {
		v = r.value(call.args[0])
	} else if v.kind == unknown && call.left.op == opIndex && call.left.right.literal.Form() == scan.Text {
		v = r.anyField(call.left.right.literal.Text())
	}
	if v.kind != isFunction {
		return nil
	}
	return v.node.body
}
