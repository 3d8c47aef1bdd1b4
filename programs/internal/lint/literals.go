package lint

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/blocks"
	"takt/scan"
)

// noteTest finds constants that switch code off, as in: if MODE ~= "none" then mem.mode = MODE end.
func (c *checker) noteTest(n *node) {
	var operands []*node
	switch {
	case n.op == opEqual || n.op == opOrder:
		if c.value(n.left).kind == isLiteral && c.value(n.right).kind == isLiteral {
			operands = []*node{n.left, n.right}
		}
	case n.op == opCall && c.value(n.left).isBuiltin("type"):
		operands = n.args
	}
	for _, operand := range operands {
		if v := c.value(operand); v.kind == isLiteral {
			c.tested[v.node] = true
		}
	}
}

// An outcome is a literal that an expression may give.
type outcome struct {
	scan.Value
	at *node // where to report it
}

func isFalse(v scan.Value) bool { return !v.IsSet() || v.Form() == scan.Bool && !v.Bool() }

// outcomes returns the literals that an expression may give, through "and", "or" and constants.
func (c *checker) outcomes(n *node) (all []outcome) {
	budget := 64
	var walk func(n, at *node, onlyTrue bool)
	walk = func(n, at *node, onlyTrue bool) {
		if budget--; budget < 0 {
			return
		}
		here := at
		if at == nil {
			here = n
		}
		switch v := c.value(n); {
		case n.op == opAnd:
			walk(n.right, at, onlyTrue)
		case n.op == opOr:
			walk(n.left, at, true)
			if c.value(n.left).kind != isLiteral || n.left.op == opAnd || isFalse(c.value(n.left).node.literal) {
				walk(n.right, at, onlyTrue)
			}
		case n.op == opLiteral:
			if !c.tested[n] && (!onlyTrue || !isFalse(n.literal)) {
				all = append(all, outcome{n.literal, here})
			}
		case v.kind == isLiteral: // a constant that is false or nil is most often tested first
			walk(v.node, here, true)
		case n.op == opName && len(n.variable.sources) == 1 && n.variable.owner == n.in && c.isOnlyUse(n):
			walk(n.variable.sources[0], here, true)
		}
	}
	walk(n, nil, false)
	return all
}

// isOnlyUse reports whether no test of the variable can keep one of its values from this place.
func (c *checker) isOnlyUse(n *node) bool {
	return len(n.variable.uses) == 1 || n.guard == n.variable.sources[0].guard
}

// checkGiven checks what is assigned to a tag, or given to a command.
func (c *checker) checkGiven(tags []Tag, source *node) {
	for _, o := range c.outcomes(source) {
		if err := wrongForAll(tags, func(t Tag) error { return checkValue(t, o.Value) }); err != nil {
			c.warn(o.at, "%v%s", err, advice(tags[0].Definition(), o.Value))
			return
		}
	}
	if got := cmp.Or(shapeOf(source), c.wrongKind(tags[0].Definition(), source)); got != "" {
		err := wrongForAll(tags, func(t Tag) error {
			if tag := t.Definition(); tag != nil && (got != truth || tag.Type != scan.Bool) {
				return tag.Mismatch(got)
			}
			return nil
		})
		if err != nil {
			c.warn(source, "%v", err)
		}
	}
}

const truth = "true or false"

// shapeOf describes an expression whose type shows, though it is no constant.
func shapeOf(n *node) string {
	switch n.op {
	case opTable:
		return "a table"
	case opFunction:
		return "a function"
	case opNot, opEqual, opOrder:
		return truth
	}
	return ""
}

// wrongKind describes a block that is given in the place of its result, or a tag whose values are of another form.
func (c *checker) wrongKind(target *scan.Tag, source *node) string {
	switch v := c.value(source); {
	case target == nil:
	case v.kind == isBlock:
		return "the " + v.block.Name + " block itself; call it, or read one of its fields"
	case v.kind == isTag && len(v.tags) == 1 && v.tags[0].Definition() != nil:
		if given := v.tags[0].Definition(); given.Kind != scan.CommandTag && given.Zero().Form() != target.Zero().Form() {
			return fmt.Sprintf("%s, which is of type %v", given.Name, given.Type)
		}
	}
	return ""
}

func checkValue(t Tag, v scan.Value) error {
	if isGroup(t) {
		return errors.New(t.Name() + " is a group of tags")
	}
	return t.Definition().CheckType(v)
}

// advice says what to write in place of a wrong literal, if that is clear.
func advice(tag *scan.Tag, v scan.Value) string {
	switch {
	case tag == nil || !v.IsSet():
	case tag.Type == scan.Enum && v.Form() == scan.Text:
		return diag.Suggest(v.Text(), tag.Choices)
	case tag.Type == scan.Enum:
		return "; write the word in quotes"
	case tag.Type == scan.Text && v.Form() != scan.Text:
		return fmt.Sprintf("; write %q", v.String())
	case tag.Type == scan.Int && v.Form() == scan.Real:
		return "; round it, or use a tag of type real"
	case tag.Type == scan.Void:
		return "; leave the brackets empty"
	case v.Form() == scan.Bool:
		return fmt.Sprintf("; write %v", v.Float())
	case tag.Type != scan.Text:
		if meant, err := tag.Parse(v.String()); err == nil {
			return "; write " + meant.String()
		}
	}
	return ""
}

func spell(v scan.Value) string {
	if v.Form() == scan.Text {
		return fmt.Sprintf("%.40q", v.Text())
	}
	return v.String()
}

// pinAsTag lets a pin be checked in the same way as a tag. It returns nil for a table.
func pinAsTag(kind *blocks.Kind, pin blocks.Pin) *scan.Tag {
	form, ok := map[string]scan.Type{"boolean": scan.Bool, "number": scan.Real, "string": scan.Text}[pin.TypeName()]
	if !ok {
		return nil
	}
	return &scan.Tag{Name: "the " + pin.Name + " of a " + kind.Name + " block", Type: form}
}

func (c *checker) checkPin(kind *blocks.Kind, pin blocks.Pin, source *node) {
	for _, o := range c.outcomes(source) {
		if tag := pinAsTag(kind, pin); tag != nil && !isFalse(o.Value) && tag.CheckType(o.Value) != nil && len(o.Text()) <= scan.MaxText {
			c.warn(o.at, "%v%s", tag.CheckType(o.Value), advice(tag, o.Value))
			return
		}
	}
}

var qualityAsTag = &scan.Tag{
	Name: "a quality", Type: scan.Enum,
	Choices: []string{scan.None.String(), scan.Good.String(), scan.Stale.String(), scan.Bad.String()},
}

// typesOf returns the tags that describe a value, if it has a type.
func typesOf(v value) (tags []*scan.Tag) {
	switch v.kind {
	case isQuality:
		tags = append(tags, qualityAsTag)
	case isPin:
		tags = append(tags, pinAsTag(v.block, blockTypes[v.block.Name].pins[v.name]))
	case isTag:
		for _, t := range v.tags {
			tags = append(tags, t.Definition())
		}
	}
	if slices.ContainsFunc(tags, func(t *scan.Tag) bool { return t == nil || t.Kind == scan.CommandTag }) {
		return nil
	}
	return tags
}

func (c *checker) checkComparison(n, subject, other *node) {
	v := c.value(subject)
	tags := typesOf(v)
	if len(tags) == 0 {
		return
	}
	for _, o := range c.outcomes(other) {
		switch {
		case !o.IsSet(), isFalse(o.Value) && subject.op != opIndex: // a variable may have no value yet
		case v.isStep() && o.Form() == scan.Text:
			if n.op == opEqual && o.Text() != "" {
				c.checkStepName(o, v.node)
			}
		case !slices.ContainsFunc(tags, func(t *scan.Tag) bool { return canCompare(n.op, t, o.Value) }):
			c.warn(o.at, "%s", describeComparison(n.op, tags[0], o.Value))
			return
		}
	}
}

func canCompare(operator op, tag *scan.Tag, v scan.Value) bool {
	if operator == opEqual {
		return tag.CheckType(v) == nil
	}
	return tag.Type != scan.Bool && tag.Zero().Form() == v.Form()
}

func describeComparison(operator op, tag *scan.Tag, v scan.Value) string {
	holds := map[scan.Type]string{
		scan.Bool: truth, scan.Int: "a whole number", scan.Real: "a number", scan.Text: "a text",
		scan.Enum: "one of " + strings.Join(tag.Choices, ", "),
	}[tag.Type]
	switch {
	case operator == opEqual && tag.Type == scan.Int && v.Form() == scan.Real:
		return fmt.Sprintf("%s is %s, so it never equals %v; compare with < or >", tag.Name, holds, v)
	case operator == opEqual:
		return fmt.Sprintf("%s is %s, so it never equals %s%s", tag.Name, holds, spell(v), advice(tag, v))
	case tag.Type == scan.Bool:
		return fmt.Sprintf("%s is %s, and cannot be more or less than %s; use it as the condition itself", tag.Name, holds, spell(v))
	}
	return fmt.Sprintf("%s is %s, and cannot be more or less than %s%s", tag.Name, holds, spell(v), advice(tag, v))
}
