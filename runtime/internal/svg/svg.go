// Package svg makes a copy of a user's drawing that is safe to put into a page. The copy is
// written anew from what the lists in allowed.go name, so what they do not know cannot be in it.
package svg

import (
	"encoding/xml"
	"slices"
	"strings"
)

const namespace = "http://www.w3.org/2000/svg"

// A Node is an element, or a text if it has no name.
type Node struct {
	Name     string
	Text     string
	Line     int
	Attrs    []Attr
	Data     []Attr // the attributes that begin with data-, which are not written
	Children []*Node
}

// An Attr is an attribute.
type Attr struct {
	Name, Value string
	Line        int
}

// Get returns the value of an attribute, or "".
func (n *Node) Get(name string) string {
	if i := slices.IndexFunc(n.Attrs, func(a Attr) bool { return a.Name == name }); i >= 0 {
		return n.Attrs[i].Value
	}
	return ""
}

// Set gives an attribute its value.
func (n *Node) Set(name, value string) {
	n.remove(name)
	n.Attrs = append(n.Attrs, Attr{Name: name, Value: value})
}

func (n *Node) remove(names ...string) {
	n.Attrs = slices.DeleteFunc(n.Attrs, func(a Attr) bool { return slices.Contains(names, a.Name) })
}

// Walk visits the node and all below it, in the order of the file.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, child := range n.Children {
		child.Walk(visit)
	}
}

// String returns the node as XML.
func (n *Node) String() string {
	var b strings.Builder
	n.write(&b)
	return b.String()
}

func (n *Node) write(b *strings.Builder) {
	escaped := func(text string) { _ = xml.EscapeText(b, []byte(text)) } // a Builder never fails
	if n.Name == "" {
		escaped(n.Text)
		return
	}
	b.WriteString("<" + n.Name)
	for _, a := range n.Attrs {
		b.WriteString(" " + a.Name + `="`)
		escaped(a.Value)
		b.WriteString(`"`)
	}
	b.WriteString(">")
	for _, child := range n.Children {
		child.write(b)
	}
	b.WriteString("</" + n.Name + ">")
}
