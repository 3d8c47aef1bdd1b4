// Package diag describes mistakes in a user's files: where, what, and what was probably meant.
package diag

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Problem is one mistake. Line is 0 when it concerns the whole file.
type Problem struct {
	File    string `json:"file"`
	Line    int    `json:"line,omitempty"`
	Message string `json:"message"`
	Reset   string `json:"reset,omitempty"` // the variable whose reset lets a refused reload pass
}

func (p Problem) Error() string {
	switch {
	case p.File == "":
		return p.Message
	case p.Line == 0:
		return p.File + ": " + p.Message
	}
	return fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Message)
}

// A List collects problems, so that one run of the checker reports them all.
type List []Problem

// Bounds on a report, whatever the files hold.
const (
	maxProblems = 100
	maxMessage  = 1000 // bytes
)

var tooMany = Problem{Message: fmt.Sprintf("checking stopped after %d problems; mend these first", maxProblems)}

// Full reports whether the list takes no more, so that a checker can stop.
func (l List) Full() bool { return len(l) > maxProblems }

// Addf appends a problem, unless the list has it already.
func (l *List) Addf(file string, line int, format string, args ...any) {
	l.Add(Problem{File: file, Line: line, Message: fmt.Sprintf(format, args...)})
}

// Add appends the problems that err stands for. A nil err adds nothing.
func (l *List) Add(err error) {
	for _, p := range Problems(err) {
		switch p.Message = shorten(p.Message); {
		case l.Full() || slices.Contains(*l, p):
		case len(*l) == maxProblems:
			*l = append(*l, tooMany)
		default:
			*l = append(*l, p)
		}
	}
}

// shorten keeps both ends, since the advice comes last.
func shorten(message string) string {
	if len(message) <= maxMessage {
		return message
	}
	return strings.ToValidUTF8(message[:maxMessage/3]+" ... "+message[len(message)-maxMessage/3:], "")
}

// Err returns the list in file order, or nil if it is empty.
func (l List) Err() error {
	if len(l) == 0 {
		return nil
	}
	slices.SortStableFunc(l[:min(len(l), maxProblems)], func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
	return l
}

func (l List) Error() string {
	lines := make([]string, len(l))
	for i, p := range l {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

// Problems unpacks any error into problems.
func Problems(err error) List {
	if err == nil {
		return nil
	}
	if l, ok := errors.AsType[List](err); ok {
		return l
	}
	if p, ok := errors.AsType[Problem](err); ok {
		return List{p}
	}
	return List{{Message: err.Error()}}
}
