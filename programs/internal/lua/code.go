package lua

// An Op is what an instruction does. Below, A, B and C are its registers, K is its constant, and X its number.
type Op uint8

// The operations. A count of values is one more than their number, or 0 for all up to the top of the stack.
const (
	Nop        Op = iota
	Move          // A = B
	Load          // A = K
	LoadSkip      // A = K, and skip the next instruction
	LoadNil       // A to B = nil
	GetCell       // A = the function's cell B
	SetCell       // its cell B = A
	GetGlobal     // A = _G[K]
	SetGlobal     // _G[K] = A
	GetTag        // A = the host's variable X
	SetTag        // the host's variable X = A
	GetField      // A = B[K], where K is a string
	SetField      // A[K] = C
	SetFieldK     // A[K] = the function's constant X
	GetIndex      // A = B[C]
	GetElement    // A = K[C], where K is an array of tags
	SetIndex      // A[B] = C
	Method        // A+1 = B; A = B[K]

	Add // A = B + C
	Sub
	Mul
	Div
	Mod
	Pow
	AddK // A = B + K, where K is a number; K + B if the instruction is Flipped
	MulK
	SubK // A = B - K
	DivK
	ModK
	KSub // A = K - B
	KDiv
	Negate // A = -B
	Not
	Length
	Concat // A = A .. and so on to .. B

	// These go to X if their condition is as the instruction's When says.
	Jump
	Test       // A
	Equal      // B == C
	EqualK     // B == K
	Less       // B < C
	LessEqual  // B <= C
	LessK      // B < K, where K is a number
	LessEqualK // B <= K
	KLess      // K < B
	KLessEqual // K <= B

	ForBegin  // checks A to A+2, the index, limit and step, and goes to X, where the ForStep is
	ForStep   // advances A; goes to X with it in A+3, if it is within the limit
	WalkBegin // goes to X, where the WalkStep is
	WalkStep  // A+3 and on, C values = A(A+1, A+2); goes to X if the first is not nil

	Call     // A and on, count C = A(A+1 and on, count B)
	TailCall // return A(A+1 and on, count B)
	Return   // return A and on, count B; C is 1 if cells may be open
	Varargs  // A and on, count B = ...

	MakeTable // A = a table for X elements and Slot entries
	SetList   // A[X+1 and on] = A+1 and on, count B
	Closure   // A = a closure of the function's child X
	Close     // takes the cells from A upwards off the stack
	Export    // hands the locals that are in scope to the file's Chunk
)

// An Instruction is kept decoded, so that running it takes no shifts and no look into a table of constants.
type Instruction struct {
	Op      Op
	A, B, C uint8
	Cost    uint8 // against the budget; a jump that is taken on a condition costs 1 more
	Late    uint8 // the part of the cost that is not due if the operation raises an error
	When    bool
	Flipped bool
	X       int32
	Slot    int32 // where in a table's entries K was last found; see also Members.findFor
	K       Value
}

// Registers is how many an instruction can name.
const Registers = 256

// A Proto is the code of a function.
type Proto struct {
	Code      []Instruction
	Params    int
	IsVararg  bool
	Size      int // registers in use
	Constants []Value
	Children  []*Proto
	Captures  []Capture // by cell

	Chunk    *Chunk
	Name     string          // where the function stands in its file, such as "press.lua/scan/#1"
	Label    string          // the name that it is stored under, or ""
	Likeness func() Likeness // nil for a file
	Notes    []Note          // by instruction
	Locals   []Scope
}

// A Likeness lets a reload find a function again that has no name of its own.
type Likeness struct {
	Body    uint64 // a digest of its text
	Setting uint64 // and one of the statements and conditions around it
}

// A Capture says where a closure gets a cell.
type Capture struct {
	Name    string
	IsLocal bool // Index is a register of the enclosing function, and not one of its cells
	Index   int
}

// A Note is what errors, observers and the census need to know of an instruction.
type Note struct {
	Line       int
	Live       int      // registers that hold values
	Routines   uint16   // a bit for each that the tariff has loaded by then, and which a census counts as a function
	Copies     []uint8  // registers that the tariff has copied for the routine
	Operands   []string // how errors name them, such as "local 'x'"
	Subject    string   // the variable or field that it reads or assigns, as the source has it
	Statements []int    // the lines of those that begin here
}

// A Scope is the instructions in which a register is a local variable.
type Scope struct {
	Name     string
	Line     int
	Register int
	From, To int
}

// A Chunk is a compiled file.
type Chunk struct {
	File, Source string
	Main         *Function
	Locals       []Local // the file-level locals, once Main has returned
}

// A Local is a file-level local variable.
type Local struct {
	Name string // a name that is declared again becomes "name#2"
	Line int
	Cell *Cell
}

// Walk visits a function and all that it defines.
func (p *Proto) Walk(visit func(*Proto)) {
	visit(p)
	for _, child := range p.Children {
		child.Walk(visit)
	}
}

// LoopOf reports whether a name is the first variable of a for loop at an instruction, and where that loop's head ends.
func (p *Proto) LoopOf(name string, pc int) (start int, ok bool) {
	for i := len(p.Locals) - 1; i > 0; i-- {
		if s := &p.Locals[i]; s.Name == name && s.covers(pc) {
			return p.Locals[i-1].From, p.Locals[i-1].isHidden()
		}
	}
	return 0, false
}
