package luatest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/diag"
	"takt/programs/internal/lua"
)

// An expectedFault is one that the test has announced, and that has not happened yet.
type expectedFault struct {
	program, text string
	file          string
	line          int
}

func (s *script) expectFault(vm *lua.VM) int {
	s.insideTest()
	f := expectedFault{program: s.programArg(1), text: vm.StringArg(2)}
	f.file, f.line = vm.Position()
	s.expected = append(s.expected, f)
	return 0
}

var neverRead = regexp.MustCompile(`^(.*: )(\S+)(?: \(\S+\))? has never been read`)

var labelled = regexp.MustCompile(`(\S+) \((\w+\.\S+)\)`)

// says lets a test name a tag by its signal, by its own name, or by both as the message does.
func says(message, text string) bool {
	return slices.ContainsFunc([]string{"$0", "$1", "$2"}, func(form string) bool {
		return strings.Contains(labelled.ReplaceAllString(message, form), text)
	})
}

func (s *script) noteFault(program, message string) {
	i := slices.IndexFunc(s.expected, func(f expectedFault) bool { return f.program == program && says(message, f.text) })
	if i >= 0 {
		s.expected = slices.Delete(s.expected, i, i+1)
		return
	}
	if m := neverRead.FindStringSubmatch(message); m != nil {
		message = fmt.Sprintf("%s%s has no value; set it in the test first, as in %[2]s = %s", m[1], m[2], s.exampleFor(m[2]))
	}
	s.failf("the program %s faulted: %s", program, message)
}

func (s *script) exampleFor(name string) string {
	id, _ := s.rig.Layout.Lookup(name)
	return s.show(toLua(s.rig.Layout.Tag(id).Zero()), 0)
}

func (s *script) missingFault() error {
	if len(s.expected) == 0 {
		return nil
	}
	f := s.expected[0]
	return diag.Problem{File: f.file, Line: f.line, Message: fmt.Sprintf("the test ended, and the program %s has not faulted with %q", f.program, f.text)}
}
