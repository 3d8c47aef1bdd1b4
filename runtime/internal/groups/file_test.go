package groups

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"takt/scan"
)

func recipe(name string) *Group {
	return New(name, []scan.Tag{
		{Name: name + ".name", Type: scan.Text},
		{Name: name + ".steps[1].kg", Type: scan.Real, Unit: "kg"}, {Name: name + ".steps[1].stir", Type: scan.Bool},
		{Name: name + ".steps[2].kg", Type: scan.Real, Unit: "kg"}, {Name: name + ".steps[2].stir", Type: scan.Bool},
		{Name: name + ".times[1]", Type: scan.Int, Min: 0, Max: 9}, {Name: name + ".times[2]", Type: scan.Int, Min: 0, Max: 9},
	})
}

// saved is a file as users have it. It must always load.
const saved = `# The values of mem.r[1]. takt set GROUP --file FILE loads them.
name: "Pain d'épice"
steps:
  - kg: 12.5 # kg
    stir: true
  - kg: 0 # kg
    stir: false
times:
  - 3
  - 4
`

func TestASavedFileLoadsIntoAnotherGroup(t *testing.T) {
	values, err := recipe("mem.other").Parse("r.yaml", saved, false)
	if err != nil {
		t.Fatal(err)
	}
	again := recipe("mem.r[1]").Format(func(t *scan.Tag) scan.Value { return values["mem.other"+t.Name[len("mem.r[1]"):]] })
	if again != saved {
		t.Errorf("it is saved again as\n%s", again)
	}
}

func TestEveryValueComesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, want := recipe("mem.r"), map[string]scan.Value{}
		text := g.Format(func(tag *scan.Tag) scan.Value {
			want[tag.Name] = map[scan.Type]scan.Value{
				scan.Text: scan.TextValue(rapid.String().Draw(t, "text")), scan.Real: scan.Number(rapid.Float64().Draw(t, "real")),
				scan.Bool: scan.BoolValue(rapid.Bool().Draw(t, "bool")), scan.Int: scan.Number(7),
			}[tag.Type]
			return want[tag.Name]
		})
		if got, err := g.Parse("r.yaml", text, false); err != nil || !maps.Equal(got, want) {
			t.Fatalf("%s gives %v, %v", text, got, err)
		}
	})
}

func TestAWrongFileIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"12.5", "12,5", "r.yaml:4: mem.r.steps[1].kg takes a number, not \"12,5\"; write decimals with a point"},
		{"- 4", "- 40", "r.yaml:10: mem.r.times[2] takes 0 to 9, not 40"},
		{"  - 4\n", "", "r.yaml:1: there is no value for mem.r.times[2]; give every value, or add --partial"},
		{"name:", "namee:", `r.yaml:2: unknown key "namee" in mem.r; did you mean "name"`},
		{"times:\n  - 3\n  - 4", "times: 3", "r.yaml:8: mem.r.times is an array, so it takes a list of 2 values"},
		{saved, "", "r.yaml:1: there are no values"},
	} {
		if _, err := recipe("mem.r").Parse("r.yaml", strings.Replace(saved, c[0], c[1], 1), false); !strings.HasPrefix(fmt.Sprint(err), c[2]) {
			t.Errorf("got %v, want %s", err, c[2])
		}
	}
}
