package compile

import (
	"takt/programs/internal/lua"
)

const (
	maxRegisters = 250 // the rest are for constants on their way to an instruction
	maxLocals    = 200
	maxUpvalues  = 250
	listBatch    = 50 // values that one SetList stores
)

// An assembler collects one function's instructions.
type assembler struct {
	*lua.Proto
	line int
	free int // first free register

	statements []int // the lines of those that begin with the next instruction
	owed       int   // cost that the next instruction takes over, if it is on the same line
	owedLine   int
}

// emit adds an instruction, and returns its note.
func (a *assembler) emit(in lua.Instruction, cost int) *lua.Note {
	if a.owed > 0 && a.owedLine != a.line {
		a.add(lua.Instruction{}, 0, a.owedLine)
	}
	return a.add(in, cost, a.line)
}

func (a *assembler) add(in lua.Instruction, cost, line int) *lua.Note {
	in.Cost = uint8(cost+a.owed) + in.Late
	a.Code, a.Notes = append(a.Code, in), append(a.Notes, lua.Note{Line: line, Live: a.free, Statements: a.statements})
	a.statements, a.owed = nil, 0
	return &a.Notes[len(a.Notes)-1]
}

// owe counts work that needs no instruction.
func (a *assembler) owe(cost int) {
	const most = 100 // so that the sum fits an instruction
	if a.owed > 0 && (a.owedLine != a.line || a.owed > most) {
		a.add(lua.Instruction{}, 0, a.owedLine)
	}
	a.owed, a.owedLine = a.owed+cost, a.line
}

// label returns the place of the next instruction, as a target for jumps. Those must not
// pass for the beginning of a statement that stands before it.
func (a *assembler) label() int {
	if a.statements != nil || a.owed > 0 {
		a.emit(lua.Instruction{}, 0)
	}
	return len(a.Code)
}

// jump emits an instruction whose target patch fills in later.
func (a *assembler) jump(in lua.Instruction, cost int) int {
	a.emit(in, cost)
	return len(a.Code) - 1
}

func (a *assembler) goTo() int { return a.jump(lua.Instruction{Op: lua.Jump}, 1) }

func (a *assembler) patch(target int, jumps ...int) {
	for _, pc := range jumps {
		a.Code[pc].X = int32(target)
	}
}

func (a *assembler) patchHere(jumps ...int) {
	if len(jumps) > 0 {
		a.patch(a.label(), jumps...)
	}
}

// abc returns an instruction with its registers or counts.
func abc(op lua.Op, a, b, c int) lua.Instruction {
	return lua.Instruction{Op: op, A: uint8(a), B: uint8(b), C: uint8(c)}
}

// abk returns an instruction with a constant.
func abk(op lua.Op, a, b int, k lua.Value) lua.Instruction {
	return lua.Instruction{Op: op, A: uint8(a), B: uint8(b), K: k}
}
