package conformance

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"takt/programs/internal/lua"
	"takt/programs/internal/luagen"
)

// A witness writes down all that it is shown.
type witness struct {
	lines    []int
	accesses []string // such as "3:x=1" for a write on line 3, and "3:x?1" for a read
	scenes   []string // the depth and the locals, by statement
}

func show(v lua.Value) string {
	if v.IsNil() || v.Kind() > lua.StringKind {
		return v.Kind().String()
	}
	return fmt.Sprint(v.Plain())
}

func (w *witness) Statement(at lua.Place) {
	scene := fmt.Sprintf("%d@%d", at.Line, at.Depth)
	for name, v := range at.Locals() {
		scene += " " + name + "=" + show(v)
	}
	w.lines, w.scenes = append(w.lines, at.Line), append(w.scenes, scene)
}

func (w *witness) Access(at lua.Place, a lua.Access) {
	sign := "?"
	if a.Write {
		sign = "="
	}
	w.accesses = append(w.accesses, fmt.Sprintf("%d:%s%s%s", at.Line, a.Name, sign, show(a.Value)))
}

// observe runs a source in which each | ends a line.
func observe(t *testing.T, source string) *witness {
	t.Helper()
	vm, _ := sandbox(roomy)
	w := new(witness)
	vm.Observe(w)
	mustLoad(t, vm, strings.ReplaceAll(source, "|", "\n"))
	return w
}

func TestObserverSeesEachStatementOnce(t *testing.T) {
	for source, want := range map[string]string{
		"local n = 0 | while n < 2 do | n = n + 1 | end | n = 0":                               "[1 2 3 3 5]",
		"while true do | g = (g or 0) + 1 | if g == 2 then | break | end | end":                "[1 2 3 2 3 4]",
		"local n = 0 | repeat | n = n + 1 | until n == 2 | n = 0":                              "[1 2 3 3 5]",
		"repeat | repeat | g = (g or 0) + 1 | until g % 2 == 0 | until g == 4":                 "[1 2 3 3 2 3 3]",
		"for i = 1, 3 do | if i == 1 then | g = 1 | elseif i == 2 then | else | g = 3 end end": "[1 2 3 2 4 2 4 6]",
		"for _ in pairs{1, 2} do | do end | end | do end":                                      "[1 2 2 4]",
		"local a | if a then | do end | end | a = a | if false then | a = 1 | end":             "[1 2 5 6]",
		"local a = 1 | if a then | a = a | else | a = a | end | if true then | end":            "[1 2 3 7]",
		"for i = 1, 0 do | do end | end | while false do | do end | end":                       "[1 4]",
		"local function f(n) | if n > 0 then | f(n - 1) end | end | f(2)":                      "[1 5 2 3 2 3 2]",
		"local function f(n) | if n > 0 then | return f(n - 1) end | end | f(1)":               "[1 5 2 3 2]",
		"pcall(function() | error('x') | g = 1 | end) | g = 2":                                 "[1 2 5]",
		"table.sort({2, 1}, function(a, b) | return a < b | end)":                              "[1 2]",
	} {
		if got := fmt.Sprint(observe(t, source).lines); got != want {
			t.Errorf("%s:\n got %s\nwant %s", source, got, want)
		}
	}
}

func TestObserverSeesReadsAndAssignments(t *testing.T) {
	for source, want := range map[string]string{
		"g = 1 | local a = g + 1 | a = a * 2 | a = g":                                 "1:g=1 2:g?1 2:a=2 3:a=4 4:g?1 4:a=1",
		"local s = {level = 1} | s.level = s.level + 1 | s.on = true":                 "1:s=table 2:s.level?1 2:s.level=2 3:s.on=true",
		"local q, i = {5}, 1 | q[i] = q[1] + 1 | q[2] = 'x'":                          "1:q=table 1:i=1 2:q[1]?5 2:q[i]=6 3:q[2]=x",
		"m = {a = {}} | m.a.b = 3 | g = m.a.b":                                        "1:m=table 2:m?table 2:m.a?table 2:m.a.b=3 3:m?table 3:m.a?table 3:m.a.b?3 3:g=3",
		"local a, b = 1, 2 | a, b = b, a | a = a < b | b = nil":                       "1:a=1 1:b=2 2:b=1 2:a=2 3:a=false 4:b=nil",
		"local a | a = 'x' .. 1 | a = #a | a = a % 2 | a = not a | a = a or 5":        "1:a=nil 2:a=x1 3:a=2 4:a=0 5:a=false 6:a=5",
		"for i = 1, 2 do | local j = -i | g = j | end":                                "1:i=1 2:j=-1 3:g=-1 1:i=2 2:j=-2 3:g=-2",
		"for i = 1, 2 do | end":                                                       "",
		"for k, v in next, {7} do | g = v | end":                                      "1:next?function 1:k=1 1:v=7 2:g=7",
		"local n = 0 | local function f(by) | n = n + by | end | f(2)":                "1:n=0 2:f=function 2:by=2 3:n?0 3:n=2",
		"function f(n) | return n > 0 and f(n - 1) | end | local r = f(1)":            "1:f=function 4:f?function 1:n=1 2:f?function 1:n=0 4:r=false",
		"local ok = pcall(function() | g = 1 | g = g.x | end)":                        "1:pcall?function 2:g=1 3:g?1 1:ok=false",
		"local t = setmetatable({}, {__index = function() | return 4 end}) | g = t.x": "1:setmetatable?function 1:t=table 3:t.x?4 3:g=4",
	} {
		if got := strings.Join(observe(t, source).accesses, " "); got != want {
			t.Errorf("%s:\n got %s\nwant %s", source, got, want)
		}
	}
}

func TestObserverSeesLocalsByName(t *testing.T) {
	got := observe(t, `local limit = 2
		local function f(n, ...)
			for i = n, n do
				local twice = 2 * i
				if n < limit then pcall(f, n + 1) end
			end
			return n
		end
		f(1, "extra")`).scenes
	want := []string{
		"1@1", "2@1 limit=2", "9@1 limit=2 f=function",
		"3@2 n=1 limit=2 f=function", "4@2 n=1 i=1 limit=2 f=function",
		"5@2 n=1 i=1 twice=2 limit=2 f=function", "5@2 n=1 i=1 twice=2 limit=2 f=function",
		"3@4 n=2 limit=2 f=function", "4@4 n=2 i=2 limit=2 f=function", "5@4 n=2 i=2 twice=4 limit=2 f=function",
		"7@4 n=2 limit=2 f=function", "7@2 n=1 limit=2 f=function",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestObserverCanBeRemoved(t *testing.T) {
	vm, _ := sandbox(roomy)
	w := new(witness)
	for _, o := range []lua.Observer{nil, w, nil} {
		vm.Observe(o)
		mustLoad(t, vm, "g = 1")
	}
	if len(w.lines) != 1 {
		t.Errorf("saw %v", w.lines)
	}
}

// A bystander looks at everything and keeps nothing.
type bystander struct{ seen int }

func (b *bystander) Access(lua.Place, lua.Access) {}

func (b *bystander) Statement(at lua.Place) {
	for range at.Locals() {
		b.seen++
	}
}

// outcome returns all that a recording could show of a program and its first scans, and the most that a run spent.
func outcome(source string, limits lua.Limits, o lua.Observer) (text string, spent int) {
	vm, out := sandbox(limits)
	vm.Observe(o)
	err := load(vm, source)
	for range 3 {
		fmt.Fprintln(out, err, vm.Spent(), vm.Books())
		spent, err = max(spent, vm.Spent()), vm.Run(vm.Globals.Field("scan"))
	}
	for name, v := range vm.Globals.Pairs() {
		fmt.Fprintln(out, show(name), show(v))
	}
	return out.String(), spent
}

func TestBeingObservedChangesNothing(t *testing.T) {
	sources := []string{
		"function scan() for i = 1, 3000 do g = i % 7 + #tostring(i) end end",
		"function scan() g = (g or 0) + 1 local x = g % 2\nscan() end",
	}
	for seed := range uint64(40) {
		sources = append(sources, luagen.Cyclic(seed))
	}
	random, b := rand.New(rand.NewPCG(1, 2)), new(bystander)
	for i, source := range sources {
		_, spent := outcome(source, roomy, nil)
		for _, limits := range []lua.Limits{
			roomy,
			{Instructions: 1 + random.IntN(spent), Memory: roomy.Memory},
			{Instructions: roomy.Instructions, Memory: 40_000 + random.IntN(30_000)},
		} {
			want, _ := outcome(source, limits, nil)
			if got, _ := outcome(source, limits, b); got != want {
				t.Fatalf("program %d with %+v: observed, it gives\n%s\nand otherwise\n%s", i, limits, got, want)
			}
		}
	}
	if b.seen == 0 {
		t.Error("the observer saw nothing")
	}
}
