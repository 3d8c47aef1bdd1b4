package diag

import (
	"errors"
	"fmt"
	"testing"
)

func TestListSortsAndDropsRepeats(t *testing.T) {
	var l List
	l.Add(nil)
	if l.Err() != nil {
		t.Fatal("an empty list is an error")
	}
	l.Addf("b.lua", 10, "late")
	l.Add(fmt.Errorf("wrapped: %w", Problem{File: "b.lua", Line: 2, Message: "early"}))
	l.Addf("b.lua", 10, "late")
	l.Addf("a.lua", 0, "whole file")
	l.Add(errors.New("no place"))
	want := "no place\na.lua: whole file\nb.lua:2: early\nb.lua:10: late"
	if got := l.Err().Error(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSuggest(t *testing.T) {
	valid := []string{"baud", "format", "serial", "a", "gap", "level", "mem.bar", "lib/pump.lua"}
	for name, want := range map[string]string{
		"lvl":      `; did you mean "level"?`,
		"mem.bra":  `; did you mean "mem.bar"?`,
		"mem.foo":  "",
		"bold":     "",
		"buad":     `; did you mean "baud"?`,
		"SERIAL":   `; did you mean "serial"?`,
		"fromat":   `; did you mean "format"?`,
		"x":        "",
		"handover": "",
	} {
		if got := Suggest(name, valid); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", name, got, want)
		}
	}
	if got, want := SuggestOrList("zzz", []string{"on", "off"}), "; choose from on, off"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
