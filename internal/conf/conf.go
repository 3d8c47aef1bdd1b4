// Package conf reads YAML by hand, so that every mistake is reported with its line and advice.
// A value is taken as the text that was typed, and its meaning comes from the key: YAML's own
// guesses (010 is eight, 6200:01 a time, no a boolean) never apply.
package conf

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"takt/internal/diag"
)

// maxVisits bounds the values that are read, counting each use of an alias.
const maxVisits = 1_000_000

type document struct {
	file     string
	problems *diag.List
	anchors  map[string]ast.Node
	visits   int
	errors   int // also those that problems did not take

	// For an included file: who names it, and its lines with problems, so far and before this use.
	includer         *document
	faulty, reported map[int]bool
}

// hopeless reports whether to read no further. Every value then seems empty.
func (d *document) hopeless() bool { return d.visits > maxVisits || d.problems.Full() }

// A Node is a value in a file, or one that is absent. Its methods add what is wrong to the
// document's problems, and then return a zero value.
type Node struct {
	Key  string
	Line int

	doc    *document
	value  ast.Node
	depth  int
	given  bool
	joined []Node // the entries, if they come from two maps
}

// Parse returns the top of a document. It is absent if the text is not YAML.
func Parse(file, text string, problems *diag.List) Node {
	top := Node{Key: file, Line: 1, doc: &document{file: file, problems: problems, anchors: map[string]ast.Node{}}}
	tokens, line, why := screen(text)
	if why != "" {
		problems.Addf(file, line, "%s", why)
		return top
	}
	parsed, err := parser.Parse(tokens, 0)
	if yamlErr, ok := errors.AsType[yaml.Error](err); ok && yamlErr.GetToken() != nil {
		problems.Addf(file, yamlErr.GetToken().Position.Line, "%s", explain(yamlErr.GetMessage()))
		return top
	} else if err != nil {
		problems.Addf(file, 1, "%v", err)
		return top
	}
	top.given = true
	for _, d := range parsed.Docs {
		if d.Body != nil && top.value != nil {
			problems.Addf(file, d.Body.GetToken().Position.Line, "a second document begins here; remove the line with ---")
		} else if _, isDirective := d.Body.(*ast.DirectiveNode); d.Body != nil && !isDirective {
			top.doc.findAnchors(d.Body)
			top.value = top.resolve(d.Body)
		}
	}
	return top
}

func (d *document) findAnchors(body ast.Node) {
	for _, n := range ast.Filter(ast.AnchorType, body) {
		anchor := n.(*ast.AnchorNode)
		name := anchor.Name.GetToken()
		if d.anchors[name.Value] != nil {
			d.problems.Addf(d.file, name.Position.Line, "the anchor &%s is already in use; rename one", name.Value)
		}
		d.anchors[name.Value] = anchor.Value
	}
}

func explain(message string) string {
	if strings.Contains(message, "not allowed in this context") || strings.Contains(message, "non-map value") || strings.Contains(message, "unexpected key") {
		return message + "; check the indentation, and that a space follows each colon"
	}
	if strings.Contains(message, "must be specified") {
		return message + `; close each bracket, and put a name with an index in quotes, as in "rio.di[1]"`
	}
	if strings.Contains(message, "escape character") {
		return message + "; put a text with a backslash in single quotes"
	}
	if strings.Contains(message, "invalid key for this map") {
		return message + `; between braces, put a name with an index in quotes, as in {"out[1]": true}`
	}
	if strings.Contains(message, "already defined") {
		return message + "; keep one, or join the two"
	}
	return message
}

func (n Node) resolve(value ast.Node) ast.Node {
	for range maxDepth {
		switch x := value.(type) {
		case *ast.AnchorNode:
			value = x.Value
		case *ast.AliasNode:
			name := x.Value.GetToken().Value
			if value = n.doc.anchors[name]; value == nil {
				n.Errorf("*%s refers to no anchor; put a value that begins with * in quotes", name)
			}
		case *ast.NullNode:
			return nil
		default:
			return value
		}
	}
	return nil
}

func (n Node) child(key string, at, value ast.Node) Node {
	c := Node{Key: key, Line: at.GetToken().Position.Line, doc: n.doc, depth: n.depth + 1, given: true}
	if c.value = c.resolve(value); c.depth > maxDepth {
		n.doc.visits = maxVisits
	} else if scalar, ok := c.value.(ast.ScalarNode); ok {
		n.doc.visits += len(textOf(scalar)) / 8 // a long text counts for several
	}
	if n.doc.visits++; n.doc.visits > maxVisits {
		n.doc.problems.Addf(n.doc.file, 0, "its aliases expand to more than %d values; use fewer, and none that refers to itself", maxVisits)
		c.value = nil
	}
	return c
}

// Errorf reports a problem at the node's line.
func (n Node) Errorf(format string, args ...any) {
	d := n.doc
	if d.root().errors++; d.includer != nil {
		d.faulty[n.Line] = true
	}
	if !d.hopeless() && !d.reported[n.Line] {
		d.problems.Addf(d.file, n.Line, format, args...)
	}
}

// Problems counts those of the whole document so far, with the files that it includes.
func (n Node) Problems() int { return n.doc.root().errors }

func (d *document) root() *document { return cmp.Or(d.includer, d) }

// Exists reports whether the key is there, even without a value.
func (n Node) Exists() bool { return n.given }

// IsEmpty reports whether there is no value.
func (n Node) IsEmpty() bool { return n.value == nil }

// IsMap reports whether the value has keys.
func (n Node) IsMap() bool {
	_, ok := n.value.(ast.MapNode)
	return ok
}

// IsList reports whether the value is a list.
func (n Node) IsList() bool {
	_, ok := n.value.(*ast.SequenceNode)
	return ok
}

// Entries returns a map's values in order, with those that "<<" merges in.
func (n Node) Entries() []Node {
	if n.joined != nil {
		return slices.Clone(n.joined)
	}
	m, ok := n.value.(ast.MapNode)
	if !ok || n.doc.hopeless() {
		if n.value != nil {
			n.Errorf("%s takes keys with values, as in {key: value}, with a space after each colon", n.Key)
		}
		return nil
	}
	var own, merged []Node
	for entry := m.MapRange(); entry.Next(); {
		c := n.child(entry.Key().GetToken().Value, entry.Key(), entry.Value())
		if !entry.Key().IsMergeKey() {
			own = append(own, c)
		} else if _, several := c.value.(*ast.SequenceNode); several {
			for _, item := range c.Items() {
				merged = append(merged, item.Entries()...)
			}
		} else {
			merged = append(merged, c.Entries()...)
		}
	}
	if merged == nil {
		return own
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(append(own, merged...), func(c Node) bool {
		defer func() { seen[c.Key] = true }()
		return seen[c.Key]
	})
}

// Items returns a list's values.
func (n Node) Items() []Node {
	list, ok := n.value.(*ast.SequenceNode)
	if !ok || n.doc.hopeless() {
		if n.value != nil {
			n.Errorf("%s takes a list, as in [a, b], or one item a line after a dash and a space", n.Key)
		}
		return nil
	}
	items := make([]Node, len(list.Values))
	for i, v := range list.Values {
		items[i] = n.child(n.Key, v, v)
	}
	return items
}

// Fingerprint returns a text that is the same for the same content, whatever its layout.
func (n Node) Fingerprint() string {
	var children []Node
	switch x := n.value.(type) {
	case ast.MapNode:
		children = n.Entries()
	case *ast.SequenceNode:
		children = n.Items()
	case ast.ScalarNode:
		return fmt.Sprintf("%q", textOf(x))
	}
	var parts []string
	for _, c := range children {
		parts = append(parts, c.Key+":"+c.Fingerprint())
	}
	return "{" + strings.Join(parts, ",") + "}"
}
