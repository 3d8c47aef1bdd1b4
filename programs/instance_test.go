package programs

import (
	"slices"
	"testing"

	"takt/programs/internal/lua"
	"takt/scan"
)

func TestASignalCompilesToTheSameInstructionsAsItsTag(t *testing.T) {
	layout := scan.NewLayout(testTags).WithSignals([]scan.Signal{{Name: "press.ram.force", Tag: "cell.net"}, {Name: "total", Tag: "mem.n"}})
	code := func(source string) (all [][2]int) {
		set, err := load(layout, files{"p.lua": "function scan() " + source + " end"})
		if err != nil {
			t.Fatal(err)
		}
		set.programs[0].walkCode(func(fn *lua.Proto) {
			for _, in := range fn.Code {
				all = append(all, [2]int{int(in.Op), int(in.X)})
			}
		})
		return all
	}
	if got, want := code("total = press.ram.force"), code("mem.n = cell.net"); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
