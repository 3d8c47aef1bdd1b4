package lint

import (
	"slices"

	"takt/scan"
)

// A Constant is a value that the source or the project spells out. It is a table if it has no Value.
type Constant struct {
	Key, Value scan.Value // a field's Key is unset if it is only known to be a number
	Fields     []Constant
}

// maxChoices bounds the work for one expression.
const maxChoices = 1024

// choices returns all that an expression can be, or nil if that is not known. It tells which elements an index can reach.
func (p *Program) choices(n *node) []Constant {
	found, known := p.chosen[n]
	if !known && p.choosing < maxDepth {
		p.chosen[n] = nil // what depends on itself is unknown
		p.choosing++
		if found = p.findChoices(n); len(found) > maxChoices {
			found = nil
		}
		p.chosen[n], p.choosing = found, p.choosing-1
	}
	return found
}

func (p *Program) findChoices(n *node) []Constant {
	switch n.op {
	case opLiteral:
		if n.literal.IsSet() {
			return []Constant{{Value: n.literal}}
		}
	case opName:
		return p.choicesOfVariable(n.variable)
	case opTable:
		return p.choicesOfTable(n)
	case opIndex:
		return fieldsOf(p.choices(n.left), n.right.literal)
	case opElement:
		if call := n.args[0]; p.values.isWalk(call) {
			return fieldsOf(p.choices(call.args[0]), scan.Value{})
		}
	}
	return nil
}

func (p *Program) choicesOfVariable(v *variable) (all []Constant) {
	i := slices.IndexFunc(p.with, func(c Constant) bool { return c.Key.Text() == v.name })
	switch {
	case v.owner == nil && p.usesGlobalTable():
		return nil
	case v.owner == nil && i >= 0 && (p.with[i].Value.IsSet() || !slices.ContainsFunc(v.uses, p.mayChange)):
		return p.with[i : i+1]
	}
	for _, source := range v.sources {
		more := p.choices(source)
		if all = append(all, more...); more == nil || len(all) > maxChoices {
			return nil
		}
	}
	return all
}

// mayChange reports whether a use of a table does more than read it.
func (p *Program) mayChange(use *node) bool {
	switch outer := use.parent; {
	case outer == nil || outer.op == opLength:
		return false
	case outer.op == opIndex:
		return outer.isTarget()
	default:
		return !p.values.isWalk(outer)
	}
}

func (p *Program) choicesOfTable(n *node) []Constant {
	t, h := p.values.table(n), p.values.heap
	if t.handed || t.unsure || t.changes || t.metas != nil || t.fields[anyKey] != nil || h.loose[anyKey] != nil || h.loose[numberKey] != nil {
		return nil
	}
	var table Constant
	for at, sources := range t.fields {
		for _, source := range slices.Concat(sources, h.loose[at]) {
			more := p.choices(source)
			if more == nil || len(table.Fields) > maxChoices {
				return nil
			}
			for _, field := range more {
				if field.Key = (scan.Value{}); at.kind == named {
					field.Key = scan.TextValue(at.name)
				}
				table.Fields = append(table.Fields, field)
			}
		}
	}
	return []Constant{table}
}

// fieldsOf returns the fields that a key may name. An unset key names all.
func fieldsOf(tables []Constant, key scan.Value) (fields []Constant) {
	for _, t := range tables {
		for _, f := range t.Fields {
			if !key.IsSet() || f.Key == key || !f.Key.IsSet() && key.Form() == scan.Real {
				fields = append(fields, f)
			}
		}
	}
	return fields
}

// indices returns the numbers that an index can be, or nil.
func (p *Program) indices(n *node) (numbers []string) {
	for _, c := range p.choices(n) {
		if c.Value.Form() != scan.Real {
			return nil
		}
		numbers = append(numbers, c.Value.String())
	}
	return numbers
}
