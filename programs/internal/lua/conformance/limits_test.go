package conformance

import (
	"runtime"
	"strings"
	"testing"
	"time"

	"takt/programs/internal/lua"
)

var tight = lua.Limits{Instructions: 1_000_000, Memory: 4 << 20}

func TestRunawaysAreStopped(t *testing.T) {
	const instructions, memory, stack = "more than 1000000 instructions", "more than 4 MiB of memory", "stack overflow"
	for body, want := range map[string]string{
		"while true do end":                                                                 instructions,
		"local function f() return f() end f()":                                             instructions,
		"while true do pcall(error) end":                                                    instructions,
		"string.rep('a', 40):find(string.rep('a*', 40) .. 'b')":                             instructions,
		"table.insert({}, -1e9, 1)":                                                         instructions,
		"local s = ('x'):rep(1e6) while true do s:upper() end":                              instructions,
		"local function f() return 1 + f() end f()":                                         stack,
		"local function f() pcall(f) end f()":                                               stack,
		"local t = setmetatable({}, {__index = function(t, k) return t[k] end}) return t.x": stack,
		"local function f(...) return f(1, ...) end f(unpack({}, 1, 7000))":                 instructions + "|watchdog",
		"return ('x'):rep(1e12)":                                                            memory,
		"local s = 'x' while true do s = s .. s end":                                        memory,
		"local s = ('x'):rep(1e5) return s:gsub('.', s)":                                    memory,
		"local t = {} for i = 1, 100 do t[i] = ('x'):rep(1e5) .. i end":                     memory,
		"local s, t = ('x'):rep(1e6), {} for i = 1, 99 do t[i] = s end table.concat(t)":     memory,
		"local t = {} while true do t[#t + 1] = 1 end":                                      memory,
		"local t while true do t = {next = t} end":                                          memory,
		"local t = {} for i = 1, 1000 do t[i] = {[8000] = 1} end":                           memory,
		"local f while true do local g = f f = function() return g end end":                 memory,
		"local function f(...) f({[8000] = 1}, ...) end f()":                                memory,
	} {
		for _, wrap := range []string{"\nBODY", "\nwhile true do pcall(function() BODY end) end", "\nxpcall(error, function() BODY end)"} {
			limits := tight
			if strings.Contains(want, "|") {
				limits.Watchdog, want = time.Millisecond, "watchdog|"
			}
			vm, out := sandbox(limits)
			err := load(vm, strings.Replace(wrap, "BODY", body, 1))
			if err == nil || !strings.HasPrefix(err.Error(), "test.lua:2: ") || !strings.Contains(err.Error(), strings.TrimSuffix(want, "|")) {
				t.Errorf("%q in %q: got %v, want %s", body, wrap, err, want)
			}
			if err := load(vm, "print(pcall(math.abs, -1))"); err != nil || out.String() != "true\t1\n" {
				t.Errorf("after %q: %v, %q", body, err, out)
			}
		}
	}
}

func TestWatchdogBacksUpTheBudget(t *testing.T) {
	vm, _ := sandbox(lua.Limits{Instructions: 1 << 30, Memory: 1 << 30, Watchdog: time.Millisecond})
	if err := load(vm, "while true do end"); err == nil || !strings.Contains(err.Error(), "watchdog") {
		t.Fatal(err)
	}
}

func TestBudgetIsExact(t *testing.T) {
	const source, cost = "for i = 1, 10000 do end", 10006 // 3 loads, prepare, 10001 steps, return
	for budget, fits := range map[int]bool{cost: true, cost - 1: false} {
		vm, _ := sandbox(lua.Limits{Instructions: budget, Memory: 1 << 20})
		if err := load(vm, source); (err == nil) != fits {
			t.Errorf("budget %d: %v", budget, err)
		}
	}
}

func TestHarmlessUseIsNotStopped(t *testing.T) {
	for _, source := range []string{
		"local t = {} t[1e6], t[1e9] = 1, 2",
		"for i = 1, 20000 do local t = {x = i, 'garbage' .. i} end",
		"local s, t = ('x'):rep(1e5), {} for i = 1, 1000 do t[i] = s end for i = 1, 20000 do local g = {} end",
		"local function f(n) return n == 0 and 0 or 1 + f(n - 1) end f(900)",
	} {
		vm, _ := sandbox(tight)
		if err := load(vm, source); err != nil {
			t.Errorf("%s: %v", source, err)
		}
	}
}

func TestGrowthOverManyRunsIsStopped(t *testing.T) {
	vm, _ := sandbox(tight)
	if err := load(vm, "local log = {} function scan() log['k' .. math.random(1e9)] = true end"); err != nil {
		t.Fatal(err)
	}
	for range 100_000 {
		if err := vm.Run(vm.Globals.Field("scan")); err != nil {
			if !strings.Contains(err.Error(), "memory") {
				t.Fatal(err)
			}
			return
		}
	}
	t.Fatal("never stopped")
}

func heapInUse() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestQueuesAndCachesDoNotLeak(t *testing.T) {
	vm, _ := sandbox(tight)
	err := load(vm, `local queue, cache, head = {}, {}, 0
		function scan()
			for _ = 1, 100 do
				head = head + 1
				queue[head], queue[head - 10] = head, nil
				cache["k" .. head], cache["k" .. head - 10] = true, nil
			end
			assert(queue[head - 9] == head - 9 and cache["k" .. head - 9])
		end`)
	before := heapInUse()
	for i := 0; i < 1000 && err == nil; i++ {
		err = vm.Run(vm.Globals.Field("scan"))
	}
	if grown := heapInUse() - before; err != nil || grown > 1<<20 {
		t.Errorf("200,000 deleted keys hold %d bytes; %v", grown, err)
	}
	runtime.KeepAlive(vm)
}

// A program that really holds twice its limit is stopped. The garbage at its end brings on a census.
func TestEstimateIsNotTooLow(t *testing.T) {
	for _, fill := range []string{"t[i] = i + 0.5", "t['k' .. i] = i", "t[i] = 's' .. i", "t[i] = {}", "t[i] = {x = i, y = i}", "t[i] = function() return i end"} {
		for _, count := range []string{"8000", "20000"} { // within the array, and beyond it
			source := "t = {} for i = 1, " + count + " do " + fill + " end for i = 1, 20000 do local garbage = {} end"
			vm, _ := sandbox(roomy)
			before := heapInUse()
			mustLoad(t, vm, source)
			held := heapInUse() - before
			runtime.KeepAlive(vm)

			vm, _ = sandbox(lua.Limits{Instructions: roomy.Instructions, Memory: held / 2})
			if err := load(vm, source); err == nil || !strings.Contains(err.Error(), "of memory") {
				t.Errorf("%s times %s holds %d bytes, and with half of that as the limit: %v", count, fill, held, err)
			}
		}
	}
}
