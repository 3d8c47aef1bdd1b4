package diag

import (
	"slices"
	"testing"
)

func TestOnlyACommentOnItsLineSilencesAWarning(t *testing.T) {
	for _, c := range []struct {
		file, line string
		silent     bool
	}{
		{"takt.yaml", "address: 1 # takt:ignore", true},
		{"takt.yaml", "address: 1 #takt:ignore since it is alone at night\r", true},
		{"takt.yaml", "help: it's so # takt:ignore, as it's known", true},
		{"takt.yaml", "address: 1", false},
		{"takt.yaml", "help: takt:ignore", false},
		{"takt.yaml", `help: "a # takt:ignore" # a comment`, false},
		{"takt.yaml", "help: a -- takt:ignore", false},
		{"lib/a.lua", `x = "--" -- takt:ignore`, true},
		{"lib/a.lua", "x = 1 --[[ takt:ignore ]]", true},
		{"lib/a.lua", `x = 'it\'s -- takt:ignore'`, false},
		{"lib/a.lua", "x = # takt:ignore()", false},
	} {
		var w Warnings
		w.Addf(c.file, 2, "odd")
		text := " # -- takt:ignore\n" + c.line + "\n # -- takt:ignore"
		if got := w.Report(map[string]string{c.file: text}); (len(got) == 0) != c.silent {
			t.Errorf("%s: got %v", c.line, got)
		}
	}
}

func TestAReportHasEachWarningOnceAndInOrder(t *testing.T) {
	w := Warnings{{File: "takt.yaml", Line: 9, Message: "late"}, {File: "a.lua", Line: 0, Message: "whole"}, {File: "takt.yaml", Line: 2, Message: "early"}, {File: "takt.yaml", Line: 9, Message: "late"}}
	want := []string{"a.lua: warning: whole", "takt.yaml:2: warning: early", "takt.yaml:9: warning: late"}
	if got := w.Report(nil).Lines(); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
