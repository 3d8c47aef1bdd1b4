package compile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"

	"takt/internal/diag"
)

// Parse returns the syntax tree of a file. The error is a diag.Problem.
func Parse(file, source string) ([]ast.Stmt, error) {
	source = strings.TrimPrefix(source, "\ufeff")
	if strings.HasPrefix(source, "#") { // a first line such as #!/usr/bin/lua
		source = "--" + source
	}
	if err := screen(file, source); err != nil {
		return nil, err
	}
	stmts, err := parse.Parse(strings.NewReader(source), file)
	if err == nil {
		return stmts, nil
	}
	pe, ok := errors.AsType[*parse.Error](err)
	if !ok {
		return nil, diag.Problem{File: file, Message: err.Error()}
	}
	lines := strings.Split(strings.TrimRight(source, "\n"), "\n")
	if pe.Pos.Line < 1 || pe.Pos.Line > len(lines) {
		return nil, diag.Problem{File: file, Line: lastLine(pe, lines), Message: describeEnd(pe)}
	}
	if pe.Message == "unterminated string" { // noticed once the next line has begun
		return nil, diag.Problem{File: file, Line: pe.Pos.Line - 1, Message: describeEnd(pe)}
	}
	return nil, diag.Problem{File: file, Line: pe.Pos.Line, Message: describeSyntax(pe, lines[pe.Pos.Line-1])}
}

// lastLine finds where a construct that runs to the end of the file is best reported.
func lastLine(pe *parse.Error, lines []string) int {
	if strings.Contains(pe.Message, "multiline") {
		return max(1, len(lines)-strings.Count(strings.TrimRight(pe.Token, "\n"), "\n"))
	}
	return len(lines)
}

func describeEnd(pe *parse.Error) string {
	switch {
	case pe.Message == "unterminated string":
		return "a string has no closing quote"
	case strings.Contains(pe.Message, "multiline"):
		return "a long string or comment has no closing ]]"
	}
	return "the file ends too early; an 'end', a closing bracket or a value is missing"
}

// lookalikes are habits from other languages.
var lookalikes = []struct{ text, advice string }{
	{"!=", "Lua writes != as ~="},
	{"<>", "Lua writes <> as ~="},
	{"&&", "Lua writes && as 'and'"},
	{"||", "Lua writes || as 'or'"},
	{":=", "Lua assigns with ="},
	{"+=", "Lua has no +=; write x = x + 1"},
	{"-=", "Lua has no -=; write x = x - 1"},
	{"//", "comments begin with --, and whole division is math.floor(a / b)"},
	{"!", "Lua writes ! as 'not'"},
	{"&", "use bit.band(a, b), or 'and' for truth values"},
	{"|", "use bit.bor(a, b), or 'or' for truth values"},
	{"++", "Lua has no ++; write x = x + 1"},
	{"=>", "Lua writes => as >="},
	{"=<", "Lua writes =< as <="},
	{"/*", "comments begin with --"},
	{"(*", "comments begin with --"},
	{"# ", "comments begin with --"},
}

// describeCharacter explains one that Lua takes only in strings and comments.
func describeCharacter(r rune) string {
	switch {
	case r == '\u00a0' || r == '\u202f':
		return "this is a non-breaking space; replace it with a plain one"
	case unicode.IsSpace(r) || !unicode.IsGraphic(r):
		return fmt.Sprintf("this is the invisible character %U; delete it, or replace it with a plain space", r)
	case unicode.Is(unicode.Quotation_Mark, r):
		return "replace curly quotes with straight ones"
	case unicode.Is(unicode.Dash, r):
		return "replace this dash with a minus sign"
	}
	return "outside strings and comments, Lua takes only ASCII: no accents in names"
}

var decimalComma = regexp.MustCompile(`\d,\d`)

func describeSyntax(pe *parse.Error, line string) string {
	at := min(max(pe.Pos.Column-1, 0), len(line))
	if r, _ := utf8.DecodeRuneInString(line[at:]); pe.Message == "Invalid token" && r > unicode.MaxASCII {
		return fmt.Sprintf("syntax error near '%c': %s", r, describeCharacter(r))
	}
	message, around := fmt.Sprintf("syntax error near '%s'", pe.Token), line[max(at-1, 0):min(at+2, len(line))]
	for _, l := range lookalikes {
		if strings.HasPrefix(line[at:], l.text) || strings.HasPrefix(around, l.text) {
			return message + ": " + l.advice
		}
	}
	switch words := strings.Fields(line); {
	case pe.Token == "=" && len(words) > 0 && isCondition(words[0]):
		return message + ": compare with =="
	case decimalComma.MatchString(around):
		return message + ": write decimals with a point"
	case strings.HasPrefix(pe.Message, "ambiguous"):
		return message + ": put a ; before a line that begins with a bracket"
	}
	return message
}

func isCondition(word string) bool {
	return word == "if" || word == "elseif" || word == "while" || word == "until"
}
