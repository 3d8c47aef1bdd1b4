package compile

import (
	"github.com/yuin/gopher-lua/ast"

	"takt/programs/internal/lua"
)

func (f *function) table(e *ast.TableExpr) {
	keyed := 0
	for i, field := range e.Fields {
		if keyed += oneIf(field.Key != nil); i > 0 && field.Key == nil && e.Fields[i-1].Key != nil {
			f.refuseDecimalComma(e.Fields[i-1].Value, field.Value)
		}
	}
	listed := len(e.Fields) - keyed
	in := lua.Instruction{Op: lua.MakeTable, A: uint8(f.free), X: int32(listed), Slot: int32(keyed)}
	hold(f.emit(in, f.calling(forTable, numberOperand(listed), numberOperand(keyed))), forTable)
	table := operand{reg: f.reserve(1)}
	stored, waiting := 0, 0
	flush := func() {
		if waiting > 0 {
			f.setList(table, stored, waiting)
		}
		stored, waiting, f.free = stored+waiting, 0, table.reg+1
	}
	for i, field := range e.Fields {
		switch {
		case field.Key != nil:
			f.keyedField(table, field)
		case i == len(e.Fields)-1 && isOpen(field.Value):
			flush()
			f.openField(table, stored, field.Value)
		default:
			f.push(field.Value)
			if waiting++; waiting == listBatch {
				flush()
			}
		}
	}
	flush()
}

func (f *function) keyedField(table operand, field *ast.Field) {
	defer f.release(f.free)
	key := f.operand(field.Key)
	f.setIndex(table, key, f.namedOperand(field.Value, key), "")
}

// namedOperand is operand, but a function is named after the key that it is stored under.
func (f *function) namedOperand(e ast.Expr, key operand) operand {
	name, isName := key.value.Text()
	if _, ok := e.(*ast.FunctionExpr); ok && isName {
		return operand{reg: f.pushNamed(e, name)}
	}
	return f.operand(e)
}

func (f *function) openField(table operand, stored int, e ast.Expr) {
	defer f.holding(forList, len(f.Code))
	f.owe(f.calling(forList, table, numberOperand(stored)) - 1) // all but the call itself
	f.pushResults(e, allResults)
	f.setList(table, stored, allResults)
}

func (f *function) setList(table operand, stored, count int) {
	f.emit(lua.Instruction{Op: lua.SetList, A: uint8(table.reg), B: uint8(count + 1), X: int32(stored)}, 1)
}
