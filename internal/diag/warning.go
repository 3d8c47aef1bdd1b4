package diag

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"
)

// Warnings are likely mistakes that do not keep a project from running.
type Warnings []Problem

// Addf appends a warning.
func (w *Warnings) Addf(file string, line int, format string, args ...any) {
	*w = append(*w, Problem{File: file, Line: line, Message: fmt.Sprintf(format, args...)})
}

// Report returns the warnings that no comment silences, each once and in file order.
// The sources are the files' texts, by name.
func (w Warnings) Report(sources map[string]string) Warnings {
	var report List
	lines := map[string][]string{}
	for _, p := range w {
		if lines[p.File] == nil {
			lines[p.File] = strings.Split(sources[p.File], "\n")
		}
		if p.Line < 1 || p.Line > len(lines[p.File]) || !silenced(p.File, lines[p.File][p.Line-1]) {
			report.Add(p)
		}
	}
	return Warnings(Problems(report.Err()))
}

// Lines returns each warning as file:line: warning: message.
func (w Warnings) Lines() []string {
	lines := make([]string, len(w))
	for i, p := range w {
		p.Message = "warning: " + p.Message
		lines[i] = p.Error()
	}
	return lines
}

// Err returns the warnings as errors, or nil if there are none.
func (w Warnings) Err() error { return List(w).Err() }

// These match a quoted text or a comment, and capture only the comment.
var (
	luaComment  = regexp.MustCompile(`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(--.*)`)
	yamlComment = regexp.MustCompile(`\B"(?:\\.|[^"\\])*"|\B'[^']*'|\s(#.*)`)
	xmlComment  = regexp.MustCompile(`"[^"]*"|(<!--.*)`)
)

func silenced(file, line string) bool {
	comment := yamlComment
	switch strings.ToLower(path.Ext(file)) {
	case ".lua":
		comment = luaComment
	case ".svg":
		comment = xmlComment
	}
	return slices.ContainsFunc(comment.FindAllStringSubmatch(line, -1), func(match []string) bool {
		return strings.Contains(match[1], "takt:ignore")
	})
}
