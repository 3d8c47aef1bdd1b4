package compile

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

// A place is the left side of an assignment, with its table and key already evaluated.
type place struct {
	kind       placeKind
	index      int // of the local, the upvalue or the tag
	table, key operand
	subject    string // as the source has it
}

type placeKind int

const (
	inLocal placeKind = iota
	inUpvalue
	inTable
	inGlobal
	inTag
)

func (f *function) assign(targets, values []ast.Expr) {
	f.refuseSurplusDigits(values, len(targets))
	line := f.line
	places := make([]place, len(targets))
	for i, target := range targets {
		places[i] = f.place(target, literalAt(values, i))
		if places[i].subject = spell(target, 0); places[i].kind == inLocal {
			f.protect(places[:i], places[i].index)
		}
	}
	if len(targets) == 1 && len(values) == 1 {
		f.assignOne(places[0], targets[0], values[0])
		return
	}
	base := f.free
	f.pushExactly(values, len(places))
	f.line = line
	for i := len(places) - 1; i >= 0; i-- { // last first, as Lua 5.1 does
		f.store(places[i], operand{reg: base + i})
	}
}

func (f *function) assignOne(p place, target, value ast.Expr) {
	if p.kind == inLocal && f.compute(value, p.index) {
		return
	}
	line := f.line
	o := f.namedOperand(value, constantOperand(lua.String(label(target))))
	f.line = line
	f.store(p, o)
}

// protect copies a local that is about to be assigned, where an earlier place needs its old value,
// as in "t[i], i = 1, 2".
func (f *function) protect(earlier []place, reg int) {
	for i := range earlier {
		for _, o := range []*operand{&earlier[i].table, &earlier[i].key} {
			if earlier[i].kind == inTable && !o.isConstant && o.reg == reg {
				o.reg = f.reserve(1)
				f.load(operand{reg: reg}, o.reg)
			}
		}
	}
}

// literalAt returns the text of a value that is a string literal, or "".
func literalAt(values []ast.Expr, i int) string {
	if i < len(values) {
		if s, ok := values[i].(*ast.StringExpr); ok {
			return s.Value
		}
	}
	return ""
}

func (f *function) place(target ast.Expr, literal string) place {
	binding, path := f.bind(target, Write, literal)
	switch last := len(path) - 1; {
	case binding.IsTag:
		return place{kind: inTag, index: binding.Tag}
	case !binding.Constant.IsNil(): // a whole group of tags, which is its own key
		group := operand{reg: f.register(constantOperand(binding.Constant))}
		return place{kind: inTable, table: group, key: group}
	case last == 0:
		return place{kind: inGlobal, key: f.stringOperand(path[0])}
	case last > 0:
		table := operand{reg: f.reserve(1), name: describePath(path[:last])}
		f.globalPath(path[:last], table.reg)
		return place{kind: inTable, table: table, key: f.stringOperand(path[last])}
	}
	if field, ok := target.(*ast.AttrGetExpr); ok {
		return place{kind: inTable, table: f.operand(field.Object), key: f.operand(field.Key)}
	}
	name := target.(*ast.IdentExpr).Value
	if reg, ok := f.findLocal(name); ok {
		return place{kind: inLocal, index: reg}
	}
	i, _ := f.findUpvalue(name)
	return place{kind: inUpvalue, index: i}
}

func (f *function) store(p place, value operand) {
	defer f.release(f.free)
	switch p.kind {
	case inLocal:
		f.load(value, p.index)
	case inUpvalue:
		f.emit(abc(lua.SetCell, f.register(value), p.index, 0), 1).Subject = p.subject
	case inTable:
		f.setIndex(p.table, p.key, value, p.subject)
	case inGlobal:
		f.isFar(theGlobals)
		cost := 2 + f.loading(p.key) + f.loading(value)
		f.emit(abk(lua.SetGlobal, f.lend(value), 0, p.key.value), cost).Subject = p.subject
	case inTag:
		cost := f.calling(f.ownRoutine(), value)
		f.emit(lua.Instruction{Op: lua.SetTag, A: uint8(f.lend(value)), X: int32(p.index)}, cost)
	}
}
