package conformance

import (
	"testing"

	"takt/programs/internal/lua"
)

const steadyState = `
local Motor = {}
Motor.__index = Motor
function Motor:run(by) self.speed = self.speed + by return self.speed end
local motor = setmetatable({speed = 0}, Motor)
local vector = setmetatable({}, {
  __add = function(a) return a end, __call = function(_, x) return x end,
  __index = function() return 1 end, __newindex = function() end,
})
local list, record, empty = {3, 1, 2}, {a = 1, b = "two", [2.5] = true}, {}
local text, other, long = "level high", "level " .. "high", ("x"):rep(100)
local queue, head, tail = {}, 1, 0
local n = 0.5
local function sum(...) local s = 0 for i = 1, select("#", ...) do s = s + select(i, ...) end return s end
local function pass(...) return ... end
local function fib(i) if i < 2 then return i end return fib(i - 1) + fib(i - 2) end
local function down(i) if i > 0 then return down(i - 1) end end
local function step(limit, i) if i < limit then return i + 1 end end
local function descending(a, b) return a > b end
`

func TestScansAllocateNothing(t *testing.T) {
	for name, body := range map[string]string{
		"arithmetic":  "n = (n * 1.5 + 1e6) % 977 / 3 - -n ^ 0.5 for i = 1, 2000.5 do n = n + i end",
		"fields":      "record.a, list[2], g = record.a + 0.5, n, record[2.5] record.c = n record.c = nil",
		"tags":        "T.a = T.a + T.b * K",
		"methods":     "motor:run(0.25) n = text:len()",
		"metamethods": "vector[1] = (vector + 1)(vector.x)",
		"calls":       "fib(8) down(100)",
		"varargs":     "sum(pass(1.5, n, unpack(list)))",
		"pcall":       "pcall(sum, 1.5, n) xpcall(pass, pass) assert(pcall(pcall, fib, 3))",
		"pairs":       "for k, v in pairs(record) do g = v end for k in next, list do end g = next(empty) for i in step, 5, 0 do end",
		"ipairs":      "for i, v in ipairs(list) do n = i + v end",
		"base":        "g = type(n) == 'number' and rawget(record, 'a') and rawequal(text, other) and tonumber('2.5') and getmetatable(motor)",
		"math":        "n = math.floor(n) + math.max(1, n, 3) % 7 + math.sin(n) + math.sqrt(2) + math.random(5) + math.modf(n) + math.exp(0.3)",
		"bit":         "n = bit.bxor(bit.band(n, 0xFFFF, 0xFF), bit.lshift(1, 20), bit.bnot(5))",
		"strings":     "g = text:find('high', 1, true) + text:find('h%a+') + text:byte(2) + string.len(text) + #text",
		"comparisons": "g = text == other and text < long and text ~= 'level low' and record[other]",
		"insert":      "table.insert(list, n) table.insert(list, 1, n) table.remove(list) table.remove(list, 1)",
		"sort":        "table.sort(list) table.sort(list, descending)",
		"queue":       "for i = 1, 50 do tail = tail + 1 queue[tail] = n if tail > 20 then queue[head], head = nil, head + 1 end end",
		"census":      "for i = 1, 100000 do end", // its instructions alone are a debt beyond the limit
	} {
		vm, _ := sandbox(lua.Limits{Instructions: 1_000_000, Memory: 300_000})
		if err := loadBound(vm, steadyState+"function scan() "+body+" end", withPlant(vm)); err != nil {
			t.Fatal(name, err)
		}
		scan := vm.Globals.Field("scan")
		scans := func() {
			for range 200 {
				if err := vm.Run(scan); err != nil {
					t.Fatal(name, err)
				}
			}
		}
		// Stacks and tables reach their size, and the first census makes its own room.
		mustLoad(t, vm, "for i = 1, 100000 do end")
		scans()
		if got := testing.AllocsPerRun(2, scans); got > 0 {
			t.Errorf("%s: %v allocations in 200 scans", name, got)
		}
	}
}
