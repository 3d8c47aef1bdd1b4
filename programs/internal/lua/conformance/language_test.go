package conformance

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/programs/internal/lua/stdlib"
	"takt/programs/internal/luagen"
)

// expectedOutput collects what follows each "--> " in a test file.
func expectedOutput(source string) string {
	var want strings.Builder
	for line := range strings.Lines(source) {
		if _, text, ok := strings.Cut(line, "--> "); ok {
			want.WriteString(text)
		}
	}
	return want.String()
}

func TestCases(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.lua")
	if len(files) == 0 {
		t.Fatal("no test files")
	}
	for _, file := range files {
		source, _ := os.ReadFile(file)
		if got, err := run(string(source)); err != nil || got != expectedOutput(string(source)) {
			t.Errorf("%s: %v, printed\n%s", file, err, got)
		}
	}
}

func TestErrorsSayWhereAndWhat(t *testing.T) {
	for source, want := range map[string]string{
		"local a\nif a != 1 then end":             "test.lua:2: syntax error near '!': Lua writes != as ~=",
		"local a\nif a = 1 then end":              "test.lua:2: syntax error near '=': compare with ==",
		"x = 1\nx += 1":                           "test.lua:2: syntax error near '+': Lua has no +=; write x = x + 1",
		"x = “a”":                                 "test.lua:1: syntax error near '“': replace curly quotes with straight ones",
		"x =\u00a01":                              "test.lua:1: syntax error near '\u00a0': this is a non-breaking space; replace it with a plain one",
		"x = „a“":                                 "test.lua:1: syntax error near '„': replace curly quotes with straight ones",
		"x = 1\u200b":                             "test.lua:1: syntax error near '\u200b': this is the invisible character U+200B; delete it, or replace it with a plain space",
		"größe = 1":                               "test.lua:1: syntax error near 'ö': outside strings and comments, Lua takes only ASCII: no accents in names",
		"\nlocal x = -12,5":                       "test.lua:2: Lua reads 12,5 as two values; write decimals with a point, or put a space after the comma",
		"x, y = x * 0,5 + 1, 2":                   "test.lua:1: Lua reads 0,5 as two values; write decimals with a point, or put a space after the comma",
		"x = {level = 12,5}":                      "test.lua:1: Lua reads 12,5 as two values; write decimals with a point, or put a space after the comma",
		"if x > 12,5 then end":                    "test.lua:1: syntax error near ',': write decimals with a point",
		"x = 10ms\ny = 1":                         "test.lua:1: 10ms is no number; Lua takes 12.5 or 0x1F with no unit, and times in seconds",
		"x = 'a\ny = 1\n":                         "test.lua:1: a string has no closing quote",
		"x = 1\n--[[ a\nb\nc":                     "test.lua:2: a long string or comment has no closing ]]",
		"function f()\n  x = 1\n":                 "test.lua:2: the file ends too early; an 'end', a closing bracket or a value is missing",
		"\nx = 1e":                                "test.lua:2: malformed number near '1e'",
		"\nbreak":                                 "test.lua:2: no loop to break",
		"goto done":                               "test.lua:1: Lua 5.1 has no goto and no labels; use if, break or return",
		"function f()\nreturn ... end":            "test.lua:2: cannot use '...' outside a vararg function",
		"x = " + strings.Repeat("- ", 2000) + "x": "test.lua:1: nested more than 1000 deep; split it",
		strings.Repeat("local a\n", 201):          "test.lua:201: Lua allows 200 locals in a function or a file; move some into a table",
		"local t\n\nt.x = 1":                      "test.lua:3: attempt to index local 't' (a nil value)",
		"\nerror({})":                             "test.lua:2: error raised with a table value",
		"\nerror('plain', 0)":                     "test.lua:2: plain",
		"local _, e = pcall(function()\nerror('x') end)\nerror(e, 0)": "test.lua:2: x",
	} {
		if _, err := run(source); err == nil || err.Error() != want {
			t.Errorf("%.40q:\n got %v\nwant %s", source, err, want)
		}
	}
}

func TestCommasWithoutSpacesAreFineWhereEachValueHasAUse(t *testing.T) {
	const source = "local a,b = 1,2 local t = {n = 3, 4,5} for i = 1,1 do print(a, b, math.max(6,7), t.n, t[2]) end"
	if got, err := run(source); got != "1\t2\t7\t3\t5\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestByteOrderMark(t *testing.T) {
	if got, err := run("\ufeffprint(1)"); got != "1\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRunsRepeat(t *testing.T) {
	const source = `
		for _, lib in ipairs{_G, string, math, table, bit} do for name in pairs(lib) do print(name) end end
		for k in pairs{z = 1, y = 2, [{}] = 3, 4} do print(k) end
		print(math.random(), math.random(6), print)
		math.randomseed(7) local a = math.random(1e9)
		math.randomseed(7) assert(a == math.random(1e9))
		math.randomseed(8) assert(a ~= math.random(1e9))`
	first, err := run(source)
	if err != nil || !strings.Contains(first, "1\nz\ny\ntable: 0x00000001\n") {
		t.Fatalf("%v\n%s", err, first)
	}
	for range 5 {
		if again, _ := run(source); again != first {
			t.Fatal(again)
		}
	}
}

func TestSandboxHasNoWayOut(t *testing.T) {
	vm := stdlib.New(roomy)
	for _, name := range strings.Fields("io os debug package coroutine load loadstring loadfile dofile setfenv getfenv collectgarbage module") {
		if !vm.Globals.Field(name).IsNil() {
			t.Errorf("%s is there", name)
		}
	}
}

func TestBit(t *testing.T) {
	got, err := run(`print(bit.band(0xF0, 0x3C, 0x30), bit.bor(1, 4), bit.bxor(5, 1), bit.bnot(0), bit.tobit(2^32 + 5),
		bit.lshift(1, 31), bit.rshift(-1, 28), bit.arshift(-16, 2), bit.rol(0x80000001, 1), bit.ror(1, 1),
		bit.tohex(bit.bswap(0x12345678)), bit.tohex(255, -4))`)
	if want := "48\t5\t4\t-1\t5\t-2147483648\t15\t-4\t3\t-2147483648\t78563412\t00FF\n"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestFileLevelLocalsAreExported(t *testing.T) {
	vm, _ := sandbox(roomy)
	chunk, _ := compile.File(vm, "test.lua", "local a = 1\nlocal a, b = 2, 3\nfunction bump() b = b + 1 end return 0", nil)
	if err := vm.Run(chunk.Main.Value()); err != nil {
		t.Fatal(err)
	}
	if err := vm.Run(vm.Globals.Field("bump")); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, l := range chunk.Locals {
		got = append(got, fmt.Sprint(l.Name, "=", l.Cell.Get().Plain()))
	}
	if want := "a=1 a#2=2 b=4"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

// Whatever the source, the result is a message and never a crash.
func FuzzCompileAndRun(f *testing.F) {
	for seed := range uint64(20) {
		f.Add(luagen.Program(seed))
	}
	f.Add(`local g, s = T.g, steps{a = function() return "b" end} function scan() g.a = ton(1)(g.b == 1).Q or s.step == "c" end`)
	f.Fuzz(func(t *testing.T, source string) {
		vm, _ := sandbox(lua.Limits{Instructions: 100_000, Memory: 1 << 20})
		if err := load(vm, source); err != nil && strings.Contains(err.Error(), "internal error: ") && !strings.Contains(source, "internal") {
			t.Fatal(err)
		}
		analyze(source)
	})
}
