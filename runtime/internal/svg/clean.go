package svg

import (
	"fmt"
	"regexp"
	"strings"

	"takt/internal/diag"
)

type cleaner struct {
	file     string
	warnings diag.Warnings
	said     map[string]bool
}

// Clean returns the safe copy of a drawing, and warns once of each kind of thing that it lacks.
// The copy has a viewBox and no size, so that it fills its place. The error is a diag.Problem.
func Clean(file, text string) (*Node, diag.Warnings, error) {
	c := &cleaner{file: file, said: map[string]bool{}}
	top, err := c.parse(text)
	if err != nil {
		return nil, nil, err
	}
	c.clean(top)
	if err := c.checkCopies(top); err != nil {
		return nil, nil, err
	}
	top.Set("xmlns", namespace)
	return top, c.warnings, c.makeScalable(top)
}

func (c *cleaner) removed(line int, format string, args ...any) {
	const most = 20
	if message := fmt.Sprintf(format, args...); !c.said[message] && len(c.said) < most {
		c.said[message] = true
		c.warnings.Addf(c.file, line, "%s", message)
	}
}

func (c *cleaner) removedValue(line int, name string) {
	c.removed(line, "a value of %s is left out, since it is not a plain value or refers to something outside the drawing", name)
}

// clean is for an element that stays.
func (c *cleaner) clean(n *Node) {
	attrs, children := n.Attrs, n.Children
	n.Attrs, n.Children = nil, nil
	for _, a := range attrs {
		c.attribute(n, a)
	}
	if n.Name == "style" {
		var text strings.Builder
		for _, child := range children {
			text.WriteString(child.Text)
		}
		n.Children = []*Node{{Text: c.sheet(text.String(), n.Line)}}
		return
	}
	for _, child := range children {
		if !c.admit(n, child) {
			continue
		}
		if n.Children = append(n.Children, child); child.Name != "" {
			c.clean(child)
		}
		if n.Name == "switch" { // it shows one child. Editors put the plain SVG after what only a browser knows
			break
		}
	}
}

// HoldsText reports whether the element is one that shows the text inside it.
func (n *Node) HoldsText() bool { return n.Name == "text" || n.Name == "tspan" || n.Name == "textPath" }

// admit reports whether a child stays. A link does, as a plain group.
func (c *cleaner) admit(parent, n *Node) bool {
	switch {
	case n.Name == "":
		return parent.HoldsText()
	case parent.Name == "switch" && (n.Name == "foreignObject" || n.Get("systemLanguage") != ""):
		return false
	case n.Name == "a":
		c.removed(n.Line, "a link is left out, and what it encloses stays")
		if n.Name = "g"; parent.HoldsText() {
			n.Name = "tspan"
		}
		n.remove("href", "target")
	case n.Name == "flowRoot" || n.Name == "foreignObject":
		c.removed(n.Line, "<%s> is left out; if it is a text, convert it to plain SVG text in the drawing program", n.Name)
	case n.Name == foreign+"script", !elements[n.Name] && !idleElements[n.Name] && !strings.HasPrefix(n.Name, foreign):
		c.removed(n.Line, "<%.40s> is left out, since a mimic does not take it", strings.TrimPrefix(n.Name, foreign))
	}
	return elements[n.Name]
}

var (
	localLink = regexp.MustCompile(`^#[\pL\pN_.:-]+$`)
	picture   = regexp.MustCompile(`^data:image/(png|jpeg|jpg|gif|webp);base64,`)
)

func (c *cleaner) attribute(n *Node, a Attr) {
	switch value := strings.TrimSpace(a.Value); {
	case a.Name == foreign || isIdle(a.Name):
	case strings.HasPrefix(a.Name, "data-"):
		n.Data = append(n.Data, a)
	case a.Name == "id" || a.Name == "class" || a.Name == "xml:space":
		n.Set(a.Name, value)
	case a.Name == "style":
		n.Set(a.Name, c.declarations(value, a.Line))
	case a.Name == "href" && (n.Name == "image" && picture.MatchString(value) || n.Name != "image" && localLink.MatchString(value)):
		n.Set(a.Name, value)
	case a.Name == "href":
		c.removed(a.Line, "the reference %.60q is left out, since a mimic loads nothing; embed a picture as PNG or JPEG", value)
	case !attributes[a.Name] && !properties[a.Name]:
		c.removed(a.Line, "the attribute %.40s is left out, since a mimic does not take it", a.Name)
	case !isHarmless(value):
		c.removedValue(a.Line, a.Name)
	default:
		n.Set(a.Name, value)
	}
}
