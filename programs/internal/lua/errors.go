package lua

import (
	"fmt"
	"strconv"
	"strings"

	"takt/internal/diag"
)

// A throw is an error on its way up.
type throw struct {
	value Value
	file  string // where it was raised
	line  int
	fatal bool // a spent limit, which pcall must not swallow
}

// unwinding is what every Lua error panics with.
type unwinding struct{}

// Throw raises an error with any value. It does not return.
func (vm *VM) Throw(value Value) { vm.throw(value, false) }

func (vm *VM) throw(value Value, fatal bool) {
	file, line := vm.Position()
	vm.thrown = throw{value, file, line, fatal}
	panic(unwinding{})
}

// noteBug turns any other panic into an error that ends the run.
func (vm *VM) noteBug(recovered any) {
	if recovered != (unwinding{}) {
		first, _, _ := strings.Cut(fmt.Sprint(recovered), "\n")
		vm.thrown = throw{value: String("internal error: " + first), fatal: true}
	}
}

// Errorf raises an error at the line that called the running builtin, or that uses a host's
// variable. It does not return.
func (vm *VM) Errorf(format string, args ...any) {
	vm.Throw(String(vm.Where(oneIf(vm.frame().fn.Proto == nil)) + fmt.Sprintf(format, args...)))
}

// operationErrorf raises an error that belongs to the innermost function itself.
func (vm *VM) operationErrorf(format string, args ...any) {
	vm.Throw(String(vm.Where(0) + fmt.Sprintf(format, args...)))
}

func (vm *VM) fatalf(format string, args ...any) {
	vm.throw(String(fmt.Sprintf(format, args...)), true)
}

// problem turns the error that ended a run into a message with a place.
func (vm *VM) problem() diag.Problem {
	p := diag.Problem{File: vm.thrown.file, Line: vm.thrown.line}
	text, ok := ToText(vm.thrown.value)
	if !ok {
		text = "error raised with a " + vm.thrown.value.Kind().String() + " value"
	}
	p.Message = text
	for _, c := range vm.chunks { // the message's own place wins: it may have been raised again
		if rest, ok := strings.CutPrefix(text, c.File+":"); ok {
			digits, message, _ := strings.Cut(rest, ": ")
			if line, err := strconv.Atoi(digits); err == nil {
				p = diag.Problem{File: c.File, Line: line, Message: message}
			}
		}
	}
	const longest = 1000
	if len(p.Message) > longest {
		p.Message = strings.ToValidUTF8(p.Message[:longest], "") + "..."
	}
	return p
}

func typeError(verb string, v Value, name string) string {
	if name == "" {
		return fmt.Sprintf("attempt to %s a %v value", verb, v.Kind())
	}
	return fmt.Sprintf("attempt to %s %s (a %v value)", verb, name, v.Kind())
}

func (f *frame) note() *Note { return &f.fn.Proto.Notes[max(f.pc-1, 0)] }

// level returns a level of the call stack as Lua counts them, from 0 for the innermost.
// It returns nil for a builtin, and for a call that a tail call has taken the place of.
func (vm *VM) level(n int) *frame {
	for depth := vm.depth - 1; depth >= 0 && n >= 0; depth-- {
		f := &vm.frames[depth]
		if n == 0 && f.fn.Proto != nil {
			return f
		}
		n -= 1 + f.tails
	}
	return nil
}

// Where returns "file:line: " for a level of the stack, or "" if that is no Lua function.
func (vm *VM) Where(level int) string {
	f := vm.level(level)
	if f == nil {
		return ""
	}
	return fmt.Sprintf("%s:%d: ", f.fn.Proto.Chunk.File, f.note().Line)
}

// Position returns the line of Lua that is running.
func (vm *VM) Position() (file string, line int) {
	if f := vm.innermostLua(); f != nil {
		return f.fn.Proto.Chunk.File, f.note().Line
	}
	return "", 0
}

func (vm *VM) innermostLua() *frame {
	for depth := vm.depth - 1; depth >= 0; depth-- {
		if f := &vm.frames[depth]; f.fn.Proto != nil {
			return f
		}
	}
	return nil
}

// operandName returns how errors name an operand of a level's current instruction, or "".
func (vm *VM) operandName(level, operand int) string {
	if f := vm.level(level); f != nil && operand < len(f.note().Operands) {
		return f.note().Operands[operand]
	}
	return ""
}

// calleeName is operandName, if the slot is the one that the current instruction calls.
func (vm *VM) calleeName(slot int) string {
	if f := vm.level(0); f != nil && slot < f.base+f.fn.Proto.Size {
		return vm.operandName(0, 0)
	}
	return ""
}
