package compile

import (
	"fmt"
	"strings"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"takt/internal/diag"
)

// maxTokens bounds the parser's memory. It allows about 25,000 lines.
const maxTokens = 250_000

// screen finds what the parser would misread or take too long over. It leaves other errors to that.
func screen(file, source string) error {
	scanner, lexer := parse.NewScanner(strings.NewReader(source), file), new(parse.Lexer)
	var last ast.Token
	for range maxTokens + 1 {
		t, err := scanner.Scan(lexer)
		if err != nil || t.Type == parse.EOF {
			return nil //nolint:nilerr // the parser meets it too
		}
		adjacent := t.Pos.Line == last.Pos.Line && t.Pos.Column == last.Pos.Column+len(last.Str)
		if adjacent && last.Type == parse.TNumber && t.Type == parse.TIdent {
			return diag.Problem{File: file, Line: t.Pos.Line, Message: last.Str + t.Str + " is no number; Lua takes 12.5 or 0x1F with no unit, and times in seconds"}
		}
		last = t
	}
	return diag.Problem{File: file, Line: last.Pos.Line, Message: fmt.Sprintf("the file has more than %d words and symbols; move a part into lib/", maxTokens)}
}

// refuseDecimalComma is for a second value where Lua has no use for one: it reads x = 12,5 as x = 12.
func (u *unit) refuseDecimalComma(first, second ast.Expr) {
	whole, fraction := edgeNumber(first, false), edgeNumber(second, true)
	if whole == nil || fraction == nil {
		return
	}
	if u.lines == nil {
		u.lines = strings.Split(u.source, "\n")
	}
	if typed, line := whole.Value+","+fraction.Value, fraction.Line(); line <= len(u.lines) && strings.Contains(u.lines[line-1], typed) {
		fail(line, "Lua reads %s as two values; write decimals with a point, or put a space after the comma", typed)
	}
}

func (u *unit) refuseSurplusDigits(values []ast.Expr, wanted int) {
	for i := 1; len(values) > wanted && i < len(values); i++ {
		u.refuseDecimalComma(values[i-1], values[i])
	}
}

// edgeNumber returns the number that an expression begins or ends with, or nil.
func edgeNumber(e ast.Expr, begins bool) *ast.NumberExpr {
	for {
		var left, right ast.Expr
		switch x := e.(type) {
		case *ast.NumberExpr:
			return x
		case *ast.ArithmeticOpExpr:
			left, right = x.Lhs, x.Rhs
		case *ast.RelationalOpExpr:
			left, right = x.Lhs, x.Rhs
		case *ast.LogicalOpExpr:
			left, right = x.Lhs, x.Rhs
		case *ast.StringConcatOpExpr:
			left, right = x.Lhs, x.Rhs
		case *ast.UnaryMinusOpExpr:
			right = x.Expr
		default:
			return nil
		}
		if e = right; begins {
			e = left
		}
	}
}
