package programs

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"takt/programs/internal/lint"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/luagen"
	"takt/scan"
)

// lintSource runs the whole analysis, and returns the number of warnings.
func lintSource(t *testing.T, source string) int {
	syntax, err := compile.Parse("p.lua", source)
	if err != nil {
		t.Fatal(err)
	}
	p := lint.Read([]lint.File{{Name: "p.lua", Syntax: syntax}}, newTagTree(scan.NewLayout(plantTags), nil))
	p.MayAssign()
	p.Shape()
	return len(p.Warnings())
}

func TestGeneratedProgramsGetNoWarning(t *testing.T) {
	for seed := range uint64(100) {
		if n := lintSource(t, luagen.Program(seed)); n > 0 {
			t.Errorf("seed %d has %d warnings", seed, n)
		}
	}
}

// In each pattern, # is the number of the line and @ that of the next one.
func TestTheAnalysisOfAHugeSourceIsQuick(t *testing.T) {
	for _, pattern := range []string{
		"a# = a@", "a@ = a#.x", "a = rio.tank1 b = a.levl#", "t.f# = t.f@ t[k] = t", "t = t or ton(#) t(x)",
		"function f#() return f@() end", "function f@() return f#() or ton(1) end", "if x# then return end t[#] = ton(1)",
		"m# = setmetatable({}, {__index = m@}) y = m#.x", "S.s# = function() return 'x#' end q = steps(S)",
		"u = ton(1) L[#] = u g(L, u)", "for _, v in pairs(L) do L.a# = v.b end", "rio[k].x# = rio['a#' .. k]", "w# = {w@} g(w#)",
	} {
		source := []string{"local t, S, L = {}, {}, {} function scan()"}
		for i := range 3000 {
			source = append(source, strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(pattern))
		}
		began := time.Now()
		lintSource(t, strings.Join(append(source, "end"), "\n"))
		if took := time.Since(began); took > 20*time.Second {
			t.Errorf("%s took %v", pattern, took)
		}
	}
}
