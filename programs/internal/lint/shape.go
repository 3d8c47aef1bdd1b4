package lint

import "cmp"

// A Shape is the fields that the source gives to a table. It tells a field that is nil from one that does not exist.
type Shape struct {
	fields map[slot]*Shape
	others map[string]bool // the names that it may get in ways that are not followed
	vague  *Shape          // of a value that is not known
}

// Field returns the shape of a field, or nil if the source never gives the table that field.
func (s *Shape) Field(name string) *Shape {
	if s == nil {
		return nil
	}
	if field := cmp.Or(s.fields[slot{name: name}], s.fields[anyKey]); field != nil || !s.others[name] {
		return field
	}
	return s.vague
}

// Element returns the shape of the numbered fields.
func (s *Shape) Element() *Shape {
	if s == nil {
		return nil
	}
	return cmp.Or(s.fields[numberKey], s.vague)
}

// Shape describes the file-level variables of the program's own file and the globals, as the fields of one table.
// It holds on to nothing else of the analysis.
func (p *Program) Shape() *Shape {
	s := shaper{resolver: p.values, vague: &Shape{others: p.strings}, shapes: map[*node]*Shape{}, looseNames: map[string]bool{}}
	s.vague.vague = s.vague
	for at := range s.loose {
		s.looseNames[at.name] = true
	}
	root := &Shape{fields: map[slot]*Shape{}, vague: s.vague}
	for _, n := range p.nodes {
		if v := n.variable; v != nil && n.isTarget() && (v.owner == nil || v.owner == p.modules[""]) {
			if at := (slot{name: v.name}); root.fields[at] == nil {
				root.fields[at] = s.shape(s.value(n), 0)
			} else if root.fields[at] != s.shape(s.value(n), 0) { // two variables have that name
				root.fields[at] = s.vague
			}
		}
	}
	return root
}

type shaper struct {
	*resolver
	vague      *Shape
	shapes     map[*node]*Shape
	looseNames map[string]bool
}

func (s shaper) shape(v value, depth int) *Shape {
	if v.kind != isTable || depth > maxDepth {
		return s.vague
	}
	if s.shapes[v.node] == nil {
		t, shape := s.table(v.node), &Shape{map[slot]*Shape{}, s.looseNames, s.vague}
		if s.shapes[v.node] = shape; s.isOpen(t) || len(t.metas) > 0 {
			shape.others = s.strings
		}
		for at := range t.fields {
			shape.fields[at] = s.shape(s.field(v.node, at), depth+1)
		}
	}
	return s.shapes[v.node]
}
