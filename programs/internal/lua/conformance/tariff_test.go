package conformance

import (
	"fmt"
	"strings"
	"testing"

	"takt/programs/internal/lua"
)

// The figures in this file are those that the first release gave. Its recordings depend on them, so they never change.

func numbers(first, count int) string {
	var list strings.Builder
	for i := range count {
		fmt.Fprint(&list, first+i, ", ")
	}
	return list.String()
}

func TestTariff(t *testing.T) {
	for _, c := range []struct {
		spent, debt int
		source      string
	}{
		{12, 48, `local a, b = 1, 2 local c = a + b * 2 - a / b c = -c`},
		{19, 76, `local a = 7 local b = a % 3 a = a ^ 2 b = #"abc"`},
		{8, 32, `x = 1 y = x x = nil`},
		{26, 606, `local a, b = 1, "b" local s = a .. b .. "c" s = s .. ("x"):rep(200)`},
		{20, 80, `local a = 1 local b = a < 2 and a ~= 3 or not a if a > 1 then a = 2 elseif a >= 1 then a = 3 else a = 4 end`},
		{68, 272, `local n = 0 while n < 10 do n = n + 1 end repeat n = n - 1 until n == 0`},
		{32, 128, `local n = 3 for i = 1, 3 do end for i = n, 1, -1 do if i == 2 then break end end`},
		{31, 1684, `for k, v in pairs{1, 2, x = 3} do end for i, v in ipairs{1, 2, 3} do end`},
		{53, 2452, `local t = {1, 2, x = 3, [4] = 5, unpack{6, 7}} t.y = t.x t[9] = t[1] t[0.5] = 1 t[1] = nil`},
		{29, 436, `local n = 0 local function f(...) n = n + select("#", ...) return n end local function g() return f(1, 2) end g()`},
		{33, 804, `for i = 1, 3 do local j = i f = function() return i + j end end`},
		{41, 2756, `local m = {__index = {get = function(self) return 1 end}, __add = function() return 2 end} local o = setmetatable({}, m) x = o:get() + (o + 1)`},
		{218, 1033, `pcall(error, "x") pcall(math.abs, 1) xpcall(function() local a = nil + 1 end, tostring)`},
		{51, 979, `local t = {3, 1, 2} table.insert(t, 1, 4) table.sort(t) table.remove(t, 1) x = table.concat(t, ", ")`},
		{398, 3126, `local s = ("ab 12 "):rep(20) s:find("%d+") s:gsub("%a", "%0%0") for w in s:gmatch("%a+") do end x = ("%5d %s"):format(1, s)`},
		{28, 1026, `x = tostring({}) .. tostring(1) y = math.max(1, 2, 3) + bit.band(3, 1)`},
		{30011, 120044, `local n = 0 for i = 1, 5000 do n = n + i % 7 end`},
		{11, 44, `T.a = T.b + K T.a = 1`},
		{332, 9168, "local t = {" + numbers(1000, 300) + "} x = 1 t.y = x + 2 if x == 3 then end"},
	} {
		vm, _ := sandbox(roomy)
		if err := loadBound(vm, c.source, withPlant(vm)); err != nil || vm.Spent() != c.spent || vm.Books().Debt != c.debt {
			t.Errorf("%.200s:\n%d instructions and a debt of %d, want %d and %d; %v", c.source, vm.Spent(), vm.Books().Debt, c.spent, c.debt, err)
		}
	}
}

// Part of an operation's cost is due only after it, so its own error comes first.
func TestBudgetEndsWithinAnOperation(t *testing.T) {
	const source = "local a = {}\ng = 1\nlocal c c = a.y % 2"
	for budget, want := range map[int]string{11: "test.lua:3: the scan took more than", 12: "test.lua:3: attempt to perform arithmetic"} {
		vm, _ := sandbox(lua.Limits{Instructions: budget, Memory: 1 << 20})
		if err := load(vm, source); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("budget %d: got %v, want %s", budget, err, want)
		}
	}
}

func TestWhereEndlessRecursionEnds(t *testing.T) {
	for _, c := range []struct {
		line, depth int
		source      string
	}{
		{2, 998, "local function f() d = d + 1\nf() end f()"},
		{1, 998, "local function f() d = d + 1 local x = d % 2\nf() end f()"},
		{1, 998, "local function f() d = d + 1 math.abs(1)\nf() end f()"},
		{1, 998, "local function f() d = d + 1 T.a = 1\nf() end f()"},
		{2, 499, "setmetatable({}, {__newindex = function(t, k) d = d + 1\nt[k] = 1 end})[1] = 1"},
	} {
		vm, _ := sandbox(roomy)
		err := loadBound(vm, "d = 0; "+c.source, withPlant(vm))
		depth, _ := vm.Globals.Field("d").Number()
		if !strings.HasPrefix(fmt.Sprint(err), fmt.Sprintf("test.lua:%d: stack overflow", c.line)) || int(depth) != c.depth {
			t.Errorf("%q: at depth %v, want %d on line %d: %v", c.source, depth, c.depth, c.line, err)
		}
	}
}

func TestPlainArithmeticTakesOnlyAFunctionAsItsMetamethod(t *testing.T) {
	const source = `local callable = setmetatable({}, {__call = function() return 1 end})
		local o = setmetatable({}, {__add = callable, __unm = callable, __mod = callable})
		print(o % 1, "1" + o, (pcall(function() return o + 1 end)), (pcall(function() return -o end)))`
	if got, err := run(source); got != "1\t1\tfalse\tfalse\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
