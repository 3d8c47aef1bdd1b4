package panel

import (
	"errors"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"takt/internal/diag"
	"takt/internal/textfile"
	"takt/runtime/internal/svg"
)

// IsDrawing reports whether a file's name is that of a mimic.
func IsDrawing(name string) bool { return strings.EqualFold(path.Ext(name), ".svg") }

func (t *tileReader) mimic() {
	given, ok := t.subject.Text()
	name := path.Clean(strings.ReplaceAll(strings.TrimSpace(given), `\`, "/"))
	if !ok {
		return
	} else if !fs.ValidPath(name) || strings.Contains("/"+name, "/.") || !IsDrawing(name) {
		t.subject.Errorf("mimic takes an SVG file inside the project's folder, as in press.svg, not %q", given)
		return
	}
	if t.Mimic = t.mimics[name]; t.Mimic != nil {
		return
	}
	switch text, err := textfile.Read(t.Files, name); {
	case errors.Is(err, fs.ErrNotExist):
		others, _ := fs.Glob(t.Files, path.Join(path.Dir(name), "*.[sS][vV][gG]")) // only for a suggestion
		t.subject.Errorf("there is no file %s%s", name, diag.Suggest(name, others))
	case err != nil:
		t.subject.Errorf("%s: %v", name, err)
	default:
		t.Mimic = t.drawing(name, text)
		t.mimics[name] = t.Mimic
	}
}

const maxBindings = 2000

func (r *reader) drawing(file, text string) *Mimic {
	m := &Mimic{Bindings: []Binding{}}
	top, removed, err := svg.Clean(file, text)
	if r.problems.Add(err); err != nil {
		return m
	}
	r.warnings = append(r.warnings, removed...)
	numbers := map[*svg.Node]int{}
	top.Walk(func(n *svg.Node) {
		for _, a := range n.Data {
			if r.problems.Full() || len(m.Bindings) > maxBindings || !r.isBinding(file, a) {
				continue
			}
			b, bound, err := r.bind(n, a)
			if err != nil {
				r.problems.Addf(file, a.Line, "%s: %v", a.Name, err)
				continue
			}
			if numbers[bound] == 0 {
				numbers[bound] = len(numbers) + 1
				bound.Set("data-bind", strconv.Itoa(numbers[bound]))
			}
			b.Element = numbers[bound]
			m.Bindings = append(m.Bindings, b)
		}
	})
	if len(m.Bindings) > maxBindings {
		r.problems.Addf(file, top.Line, "the drawing has more than %d bindings; split it", maxBindings)
	}
	m.SVG = top.String()
	return m
}

// isBinding passes over the attributes that editors write for themselves, such as data-name.
func (r *reader) isBinding(file string, a svg.Attr) bool {
	if slices.Contains(bindingNames, a.Name) {
		return true
	}
	name, _, _ := strings.Cut(a.Value, ";")
	if _, _, err := r.find(strings.TrimSpace(name)); err == nil && a.Name != "data-name" {
		r.warnings.Addf(file, a.Line, "%s names a tag, but binds nothing%s", a.Name, diag.SuggestOrList(a.Name, bindingNames))
	}
	return false
}

// bind returns the element that the page is to change. For a text, that may lie inside the given one.
func (r *reader) bind(n *svg.Node, a svg.Attr) (b Binding, bound *svg.Node, err error) {
	if b, err = r.binding(strings.TrimPrefix(a.Name, "data-"), a.Value); err != nil || b.Kind != "text" {
		return b, n, err
	}
	if bound = textOf(n); bound == nil {
		err = errors.New("this element has no text; put the attribute on a <text>, or on a group with one")
	}
	return b, bound, err
}

// textOf finds the element with the first words, since editors put position and font on a <tspan>.
// The other words go, as the value takes the place of all.
func textOf(n *svg.Node) (first *svg.Node) {
	var empty *svg.Node
	n.Walk(func(e *svg.Node) {
		if e.HoldsText() && empty == nil {
			empty = e
		}
		hasWords := func(child *svg.Node) bool { return strings.TrimSpace(child.Text) != "" }
		if first == nil && slices.ContainsFunc(e.Children, hasWords) {
			first = e
		} else {
			e.Children = slices.DeleteFunc(e.Children, hasWords)
		}
	})
	if first == nil {
		return empty
	}
	return first
}
