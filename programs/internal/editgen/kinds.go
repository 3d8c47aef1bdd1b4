package editgen

import (
	"fmt"
	"strings"
)

const prelude = `local parts = require "parts"
local all, last, shared = {}, nil, {limit = 4}
local function input(id) return (sys.cycle * sys.cycle * 31 + id * 17 + sys.cycle * id * 7) % 11 < 4 end
local function show(id, x) print(id, x) return x == true or type(x) == "number" and x % 2 >= 1 end
local function counter() local n = 0 return function(x) if x then n = n + 1 end return n end end
local function motor() local m = {run = sr(), starts = ctu(99)} all[#all + 1] = m return m end
local function linked() local m = {number = #all + 1, before = last, config = shared, n = 0}
  table.insert(all, m) last = m return m end
local function object() local self = {n = 0} all[#all + 1] = self
  function self.step(x) self.n = self.n + (x and 1 or 0) return self.n end return self end
local function tally(m, x) m.n = (m.n + (x and 1 or 0)) % (m.config.limit + 9) return m.n end
local function lazily(t, x) t.block = t.block or ctu(99) t.count = t.count or counter() t.block(x) return t.block.cv + t.count(x) end
local function sequence() local go, laps = false, 0
  local seq = steps{idle = function() if go then return "work" end end,
    work = {enter = function() laps = laps + 1 end, run = function(t) if t > 0.025 then return "idle" end end}}
  return function(x) go = x return seq() .. laps end end`

const library = `local Valve, made = {}, {}
Valve.__index = Valve
function Valve.new()
  local self = setmetatable({delay = tof(0.03), moves = 0, history = {}}, Valve)
  made[#made + 1] = self
  return self
end
function Valve:drive(x)
  if x then self.moves = self.moves + 1 self.history[#self.history + 1] = self.moves end
  return self.delay(x) and #self.history or self.moves + 100
end
return {Valve = Valve}`

// A kind is a way to have state. In use, IT stands for the thing and IN for its input.
type kind struct{ make, use string }

var kinds = []kind{
	{"ton(0.01)", "IT(IN)"},
	{"tof(0.04)", "IT(IN)"},
	{"tp(0.06)", "IT(IN)"},
	{"ctu(5)", "IT(IN) and IT.cv or -IT.cv"},
	{"lowpass(0.1)", "IT(IN and 10 or 0)"},
	{"counter()", "IT(IN)"},
	{"sequence()", "IT(IN)"},
	{"motor()", "IT.starts(IT.run(IN, not IN)) or IT.starts.cv"},
	{"linked()", "tally(IT, IN)"},
	{"object()", "IT.step(IN)"},
	{"parts.Valve.new()", "IT:drive(IN)"},
	{"{}", "lazily(IT, IN)"},
}

// call is an expression that runs a thing and prints its result. It gives a bool.
func (k kind) call(it, id string) string {
	return fmt.Sprintf("show(%s, %s)", id, strings.NewReplacer("IT", it, "IN", "input("+id+")").Replace(k.use))
}

// outputStyles take the number of the output and a bool.
var outputStyles = []string{
	"local _ = %[2]s",
	"rio.out%d = %s",
	`rio["out" .. %d] = %s`,
	`do local io = rio io.out%d = %s end`,
	`do local name = "out%d" if %s ~= input(0) then rio[name] = input(1) end end`, // only now and then
}

// run is a statement that runs a thing and drives its output.
func (t thing) run(it string) string {
	return fmt.Sprintf(outputStyles[t.output], t.id, t.kind.call(it, fmt.Sprint(t.id)))
}
