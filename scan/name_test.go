package scan

import (
	"slices"
	"testing"
)

func TestNamesSplitAndJoin(t *testing.T) {
	name := Element(Element("mem.recipes", 3)+".kg", 12)
	parts := SplitName(name)
	if want := []string{"mem", "recipes", "[3]", "kg", "[12]"}; !slices.Equal(parts, want) || JoinName(parts...) != name {
		t.Errorf("%s has the parts %q, which give %s", name, parts, JoinName(parts...))
	}
	if i, ok := IndexOf(parts[4]); !ok || i != 12 {
		t.Errorf("[12] is the index %d, %v", i, ok)
	}
	if _, ok := IndexOf("kg"); ok {
		t.Error("kg is an index")
	}
}

func TestMatcher(t *testing.T) {
	names := []string{"rio.di[1]", "rio.di[12]", "rio.dial", "mem.r[1].name", "mem.r[1].kg[1]", "mem.r[2].name", "m.sp1.out", "m.sp3.out"}
	for pattern, want := range map[string][]string{
		"rio.di":        {"rio.di[1]", "rio.di[12]"},
		"rio.di[1]":     {"rio.di[1]"},
		"rio.di[*]":     {"rio.di[1]", "rio.di[12]"},
		"rio.*":         {"rio.di[1]", "rio.di[12]", "rio.dial"},
		"mem.r[1]":      {"mem.r[1].name", "mem.r[1].kg[1]"},
		"mem.r[*].name": {"mem.r[1].name", "mem.r[2].name"},
		"m.sp[12].out":  {"m.sp1.out"},
		"rio.di[":       {},
	} {
		covers := Matcher(pattern)
		if got := slices.DeleteFunc(slices.Clone(names), func(n string) bool { return !covers(n) }); !slices.Equal(got, want) {
			t.Errorf("%s covers %q, want %q", pattern, got, want)
		}
	}
}
