package svg

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"strings"

	"takt/internal/diag"
)

// Bounds on a drawing, for the sake of a small panel's browser.
const (
	maxDepth    = 200
	maxElements = 50_000
)

// foreign stands for the name of whatever belongs to another namespace, such as an editor's own.
const foreign = ":"

// parse returns the file's top element, with nothing removed yet.
func (c *cleaner) parse(text string) (*Node, error) {
	d := xml.NewDecoder(strings.NewReader(text))
	d.Entity = maps.Clone(xml.HTMLEntity)
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // the text is UTF-8 by now
	document, count := &Node{}, 0
	for open := []*Node{document}; ; {
		start, parent := d.InputOffset(), open[len(open)-1]
		line, _ := d.InputPos()
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return c.top(document)
		} else if err != nil {
			return nil, c.malformed(d, err)
		}
		switch t := token.(type) {
		case xml.Directive:
			c.declareEntities(d, string(t), line)
		case xml.CharData:
			parent.Children = append(parent.Children, &Node{Text: string(t), Line: line})
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.StartElement:
			if count++; count > maxElements || len(open) > maxDepth {
				return nil, c.problem(line, "the drawing has more than %d elements, or more than %d levels of groups; make it simpler", maxElements, maxDepth)
			}
			n := element(t, text[start:d.InputOffset()], line)
			parent.Children, open = append(parent.Children, n), append(open, n)
		}
	}
}

func (c *cleaner) problem(line int, format string, args ...any) error {
	return diag.Problem{File: c.file, Line: line, Message: fmt.Sprintf(format, args...)}
}

func (c *cleaner) malformed(d *xml.Decoder, err error) error {
	line, _ := d.InputPos()
	what, advice := err.Error(), "mend it, or save it again from the drawing program"
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		what = syntax.Msg
	}
	if strings.Contains(what, "unescaped <") || strings.Contains(what, "entity") {
		advice = "write &lt; for < and &amp; for &"
	}
	return c.problem(line, "this is not valid XML (%.100s); %s", what, advice)
}

func (c *cleaner) top(document *Node) (*Node, error) {
	var top *Node
	for _, n := range document.Children {
		if n.Name != "" && top != nil {
			return nil, c.problem(n.Line, "this stands after the end of the drawing; move it before </svg>")
		} else if n.Name != "" {
			top = n
		}
	}
	if top == nil || top.Name != "svg" {
		return nil, c.problem(1, "this is not an SVG drawing, since it does not begin with <svg>; export it as SVG")
	}
	return top, nil
}

var (
	entity       = regexp.MustCompile(`<!ENTITY\s+([\w.-]+)\s+(?:"([^"]*)")?`)
	namespaceURL = regexp.MustCompile(`^http://(www\.w3\.org|ns\.adobe\.com)/[\w./]{1,60}$`)
)

// declareEntities expands none, but for the names that Illustrator gives to namespaces.
func (c *cleaner) declareEntities(d *xml.Decoder, doctype string, line int) {
	for _, m := range entity.FindAllStringSubmatch(doctype, -1) {
		if d.Entity[m[1]] = namespaceURL.FindString(m[2]); d.Entity[m[1]] == "" {
			c.removed(line, "the entities that the file declares are left out; save it with style attributes in their place")
		}
	}
}

var attributeInSource = regexp.MustCompile(`[^\s=]+\s*=\s*("[^"]*"|'[^']*')`)

// element finds the line of each attribute in the source, since Inkscape gives each its own.
func element(t xml.StartElement, source string, line int) *Node {
	n := &Node{Name: t.Name.Local, Line: line}
	if t.Name.Space != namespace && t.Name.Space != "" {
		n.Name = foreign + t.Name.Local
	}
	places, counted := attributeInSource.FindAllStringIndex(source, -1), 0
	for i, a := range t.Attr {
		if i < len(places) {
			line, counted = line+strings.Count(source[counted:places[i][0]], "\n"), places[i][0]
		}
		n.Attrs = append(n.Attrs, Attr{attributeName(a.Name), a.Value, line})
	}
	return n
}

func attributeName(name xml.Name) string {
	switch {
	case name.Space == "" && name.Local != "xmlns", name.Local == "href" && strings.HasSuffix(name.Space, "xlink"):
		return name.Local
	case name.Space == "http://www.w3.org/XML/1998/namespace" && name.Local == "space":
		return "xml:space"
	}
	return foreign
}
