package programs

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"

	"takt/programs/internal/lua"
)

// naming is where a node stands for people, and for a reload: under the variable or field that
// names it, whichever way the snapshot came to it first.
type naming struct {
	holder *node
	label  any
	parts  []*node // those that it is the holder of

	titled    bool // names alone lead to it from a file-level variable, with no list between
	listed    bool // it is an entry of some list
	referrers int
	length    int      // of a table's list
	aliases   []string // names that refer to it, and to nothing else
	birth
}

// A link is a field that holds an object.
type link struct {
	from, to *node
	key      any
}

func (s *snapshot) links(n *node) iter.Seq[link] {
	return func(yield func(link) bool) {
		objectKeys := 0
		for _, f := range n.fields {
			key := f.key
			if isObject(key) {
				objectKeys++
				if key = nthValue(objectKeys); !yield(link{n, s.byObject[f.key], nthKey(objectKeys)}) {
					return
				}
			}
			if isObject(f.value) && !yield(link{n, s.byObject[f.value], key}) {
				return
			}
		}
	}
}

// isEntry reports whether a key is a place in the node's list.
func (n *node) isEntry(key any) bool {
	i, ok := key.(float64)
	return ok && i >= 1 && i <= float64(n.length) && i == float64(int(i))
}

// isPositional reports whether the link's key only counts.
func (l link) isPositional() bool {
	switch l.key.(type) {
	case nthKey, nthValue:
		return true
	}
	return l.from.isEntry(l.key)
}

// name returns that of the link's variable or field, or "".
func (l link) name() string {
	if v, isVariable := l.from.key.(variable); isVariable && l.key == (content{}) {
		name := v.plain()
		return string(name[strings.IndexByte(string(name), ':')+1:])
	}
	name, _ := l.key.(string)
	return name
}

// plain drops the count from a name that is declared again.
func (v variable) plain() variable {
	name, _, _ := strings.Cut(string(v), "#")
	return variable(name)
}

// module returns that of a module's local, or "".
func (v variable) module() string {
	module, _, _ := strings.Cut(string(v), ":")
	if module == string(v) {
		return ""
	}
	return module
}

// isNaming reports whether the link gives the object its identity, and does not merely refer to it.
func (s *snapshot) isNaming(l link) bool {
	if _, isVariable := l.key.(variable); isVariable {
		return true
	}
	return !l.isPositional() && (l.to.referrers == 1 || slices.Contains(l.to.names, l.name()) && !s.reassigned[l.name()])
}

// learn keeps what the births say about the nodes.
func (s *snapshot) learn(b *births) {
	s.reassigned, s.derived, s.slots = b.reassigned, b.derived, b.slots
	for _, n := range s.nodes {
		if born := b.objects[n.object]; born != nil {
			n.birth = *born
		}
		if t, ok := n.object.(*lua.Table); ok {
			for !t.At(n.length + 1).IsNil() {
				n.length++
			}
		}
		for l := range s.links(n) {
			l.to.referrers++
			l.to.listed = l.to.listed || l.isPositional()
		}
	}
	for _, n := range s.nodes {
		for l := range s.links(n) {
			if b.holds[l.name()] == l.to.object {
				l.to.aliases = append(l.to.aliases, l.name())
			}
		}
	}
	s.findHolders()
}

// The kinds of link, from the one that says most about an object.
const (
	byName = iota
	byList
	byRegistry // a list that got the object after it was made
	byReference
)

func (s *snapshot) rank(l link) int {
	switch {
	case s.isNaming(l):
		return byName
	case !l.isPositional():
		return byReference
	case l.to.referrers == 1 || l.to.place == l.from.object:
		return byList
	}
	return byRegistry
}

// findHolders gives each node the best way to it.
func (s *snapshot) findHolders() {
	var waiting [byReference + 1][]link
	for _, inModule := range []bool{false, true} { // a program's own name for a thing comes first
		for _, n := range s.nodes {
			if n.parent == s.root && inModule == (n.key.(variable).module() != "") {
				waiting[byName] = append(waiting[byName], link{s.root, n, n.key})
			}
		}
	}
	s.root.titled = true
	for rank := byName; rank <= byReference; {
		if len(waiting[rank]) == 0 {
			rank++
			continue
		}
		l := waiting[rank][0]
		if waiting[rank] = waiting[rank][1:]; l.to.holder != nil {
			continue
		}
		l.to.holder, l.to.label, l.to.titled = l.from, l.key, l.from.titled && rank == byName
		l.from.parts, rank = append(l.from.parts, l.to), byName
		for next := range s.links(l.to) {
			waiting[s.rank(next)] = append(waiting[s.rank(next)], next)
		}
	}
}

// walk visits a node and all its parts, until visit returns false. It reports whether it came to the end.
func (n *node) walk(visit func(*node) bool) bool {
	return visit(n) && !slices.ContainsFunc(n.parts, func(part *node) bool { return !part.walk(visit) })
}

// path names the node as the source would.
func (n *node) path() string {
	if n.holder == nil {
		return ""
	}
	return n.holder.pathTo(n.label)
}

func (n *node) pathTo(key any) string {
	if n.label == variable("_G") && n.holder.holder == nil {
		return appendKey("", key)
	}
	if i, ok := key.(pinIndex); ok {
		key = blockOf(n.object).Pins[i].Name
	}
	return appendKey(n.path(), key)
}

var identifier = regexp.MustCompile(`^[A-Za-z_]\w*$`)

func appendKey(path string, key any) string {
	var name string
	switch k := key.(type) {
	case content:
		return path
	case metatable:
		name = "(metatable)"
	case variable:
		name = string(k)
	case nthKey, nthValue, pinIndex:
		return fmt.Sprintf("%s[key %d]", path, k)
	default:
		if name, _ = k.(string); !identifier.MatchString(name) {
			return path + "[" + describe(valueOf(k)) + "]"
		}
	}
	if path == "" {
		return name
	}
	return path + "." + name
}
