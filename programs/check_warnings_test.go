package programs

import (
	"strings"
	"testing"

	"takt/scan"
)

const motorModule = `local Motor = {}
Motor.__index = Motor
function Motor.new(io)
  local self = setmetatable({io = io}, Motor)
  self.delay = ton(2)
  return self
end
function Motor:run(on) return self.delay(on) end
return Motor`

// warningsOf loads "file level | body of scan", or only the body.
func warningsOf(t *testing.T, source string) string {
	t.Helper()
	top, body, ok := strings.Cut(source, "|")
	if !ok {
		top, body = "", source
	}
	set, err := load(scan.NewLayout(plantTags), files{"p.lua": top + "\nfunction scan(dt) " + body + " end", "lib/motor.lua": motorModule})
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	return strings.Join(set.Warnings().Lines(), "\n")
}

// expectWarnings takes lines of "source => a part of its only warning". Without the arrow, there must be none.
func expectWarnings(t *testing.T, cases string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(cases)) {
		source, want, _ := strings.Cut(strings.TrimSpace(line), " => ")
		if got := warningsOf(t, source); !strings.Contains(got, want) || want == "" && got != "" || strings.Contains(got, "\n") {
			t.Errorf("%s\n got %s\nwant %s", source, got, want)
		}
	}
}

func TestABlockThatIsMadeInEachScanGetsAWarning(t *testing.T) {
	expectWarnings(t, `
		local t = ton(2); rio.lamp = t(rio.door) => p.lua:2: warning: this ton block is made anew in each scan that runs this line, so it never fires; make it once at file level
		rio.lamp = ton(2)(rio.door) => this ton block
		if rio.door then rio.lamp = r_trig()(true) end => this r_trig block
		if rio.door then local t = tof(2); t(true); rio.lamp = t.q end => this tof block
		local t; t = t or ton(2); t(true) => this ton block
		local t | t = ton(2); t(true) => this ton block is made anew in each scan, so
		t = ton(2); t(true) => this ton block
		local s = {} | s.t = ton(2) => this ton block
		local s = {} | for i = 1, 3 do s[i] = ton(2) end => this ton block
		local s, names = {}, {"a"} | for _, k in ipairs(names) do s[k] = ton(2) end => this ton block
		local s = {} | table.insert(s, ton(2)) => this ton block
		local s = {t = ton(2)}; s.t(true) => this ton block
		local t = ton(1); print(t); pcall(t, true) => this ton block
		local all = {}; table.insert(all, ton(1)); for _, t in ipairs(all) do t(true) end => this ton block
		local delay = ton | delay(2)(true) => this ton block
		alarm("hot", 2)(true) => this alarm block
		alarm{message = "hot", id = "T1", delay = 2}(true) => this alarm block
		rio.lamp = daily("06:00")() => this daily block
		mem.speed = average(5)(1) => this average block
		local s = steps{a = function() end}; s() => this steps block
		local function f() return ton(2)(true) end | f() => p.lua:1: warning: this ton block
		local t; local function g() t = ton(2) end local function f() g() end | f() => p.lua:1: warning: this ton block
		local t; function later() t = ton(2) end | pcall(later) => this ton block
		local function run(t) return t(true) end | run(ton(2)) => this ton block
		local function make() return ton(2) end | make()(true) => p.lua:2: warning: the ton block from p.lua:1
		local function make() local t, o = ton(2), {n = 0} function o.run() o.n = o.n + 1 return t(true) end return o end | make().run() => from p.lua:1
		local Motor = require "motor" | local m = Motor.new(); m:run(true) => p.lua:2: warning: the ton block from lib/motor.lua:5
		local Motor, m = require "motor" | m = Motor.new() => from lib/motor.lua:5
		local C = {} C.__index = C function C:run() self.t = ton(1) end local all = {setmetatable({}, C)} | for _, c in ipairs(all) do c:run() end => this ton block
		local s = steps{a = function() if ton(1)(true) then return "a" end end} | s() => this ton block
		local t; local s = steps{a = function() t = ton(1) if t(true) then return "a" end end} | s() => this ton block
		local s = steps{a = {enter = function() local t = ton(1) end}} | s() => this ton block

		local t = ton(2) | t(true)
		local t | t = t or ton(2); t(true)
		local t | local fresh = ton(2); t = t or fresh
		local timers = {} | if not timers[dt] then timers[dt] = ton(1) end
		local timers = {} | local t = timers[dt]; if not t then t = ton(1); timers[dt] = t end t(true)
		local timers = {} | local t = timers[dt] or ton(1); timers[dt] = t; t(true)
		local timers = {} | for i = #timers + 1, mem.count do timers[i] = ton(1) end
		local timers = {} | while #timers < 3 do table.insert(timers, ton(1)) end
		local timers, new = {}, {"a"} | for i, k in pairs(new) do timers[k] = ton(1); new[i] = nil end
		local timers = {} | local new = {} if rio.door then new[1] = "a" end for _, k in ipairs(new) do timers[k] = ton(1) end
		local timers = {} local function get(k) if timers[k] then return timers[k] end timers[k] = ton(1) return timers[k] end | get(1)(true)
		local timers = {} local function get(k) return timers[k] or ton(1) end | timers.a = get("a")
		local timers = {} local function once(k, b) timers[k] = timers[k] or b return timers[k] end | once(1, ton(1))(true)
		local t; local function init() t = ton(1) end | if sys_first or not t then init() end sys_first = false
		local t; local function pair() return 1, ton(1) end | if not t then local _, b = pair(); t = b end
		local jobs = {} | if rio.door then local job = {t = ton(1)}; jobs[#jobs + 1] = job end
		local run | if not run then local t = ton(1); run = function() return t(true) end end run()
		local keep | if rio.door then for _, t in ipairs{ton(1)} do keep = t end end
		local cache = setmetatable({}, {__index = function(c, k) local t = ton(1); c[k] = t; return t end}) | cache.a(true)
		local t; local function setup() t = ton(1); setup = function() end end | setup()
		local state = {} | local c = {state = state}; if rio.door then c.state.t = ton(1) end
		local t; local s = steps{a = {enter = function() t = ton(1) end, run = function() t(true) end}} | s()
		local t; local s = steps{a = function() t = ton(1); t(false); return "b" end, b = function() t(true) end} | s()
		local t; local s = steps{a = function() t = ton(1); if rio.door then return "b" end end, b = function() t(true) end} | s()
		local function make() local t = ton(1) return function() return t(true) end end local a = make() | a()
		local m = require("motor").new() | m:run(true)
		local Motor, m = require "motor" | m = m or Motor.new(); m:run(true)
		local all = {} local function add() all[#all + 1] = ton(1) end add() | all[1](true)
		function ton(x) return function() end end | ton(2)(true)
		local function f(ramp) return ramp(2)(1) end | local tp = print; tp(2)
		mem.speed = curve{{0, 0}, {1, 1}}(1); alarm{message = "hot", id = "T1", severity = "low"}(true)
		mem.speed = scale(0, 10, 0, 100)(1); alarm("door " .. dt)(rio.door)`)
}

func TestALiteralOfTheWrongTypeGetsAWarning(t *testing.T) {
	expectWarnings(t, `
		rio.lamp = 1 => p.lua:2: warning: rio.lamp takes true or false, not 1; write true
		rio.lamp = "off" => not "off"; write false
		rio.lamp = nil => not nil
		rio.lamp = rio.door and 1 or 0 => not 1; write true
		rio.lamp = rio.door or 0 => not 0; write false
		local on = rio.door and 1 or 0; rio.lamp = on => not 1
		local ON = 1 | rio.lamp = ON => p.lua:2: warning: rio.lamp takes
		rio.horn, rio.lamp = true, 0 => rio.lamp takes
		rio["tank" .. dt].valve = 1 => rio.tank1.valve takes
		mem.count = -1.5 => mem.count takes a whole number, not -1.5
		mem.speed = "12" => mem.speed takes a number, not "12"; write 12
		mem.speed = true => write 1
		mem.speed = dt > 1 => mem.speed takes a number, not true or false
		mem.note = 5 => write "5"
		mem.note = {} => not a table
		mem.mode = "atuo" => mem.mode takes one of off, manual, auto, not "atuo"; did you mean "auto"?
		mem.mode = rio.door and "auto" or "OFF" => did you mean "off"?
		mem.mode = 2 => write the word in quotes
		rio.preset("a") => rio.preset takes a whole number
		rio.preset() => rio.preset needs an argument
		rio.tare(1) => rio.tare takes no argument, not 1
		rio:tare() => with a dot
		if rio.door == 1 then end => rio.door is true or false, so it never equals 1; write true
		if 0 ~= rio.door then end => never equals 0; write false
		if rio.door > 0 then end => cannot be more or less than 0
		if mem.speed < "5" then end => write 5
		if mem.count == 0.5 then end => never equals 0.5
		if mem.count == false then end => never equals false
		if mem.mode == "manuel" then end => did you mean "manual"?
		local mode = mem.mode; if mode ~= "on" then end => mem.mode is one of off, manual, auto, so it never equals "on"
		local MODES = {AUTO = "automatic"} | if mem.mode == MODES.AUTO then end => never equals "automatic"
		if quality("rio.door") == "god" then end => did you mean "good"?
		local t = ton(1) | t(1) => the input of a ton block takes true or false
		local t = ton(1) | if t.q == 1 then end => never equals 1

		rio.lamp = rio.door and true or false; mem.count = 0x10; mem.count = 2.0; mem.speed = -1.5; rio.preset(3); rio.tare()
		mem.speed = rio.door and 1 or 0; mem.mode = rio.door and "auto" or "off"; rio.lamp = dt > 1
		if mem.count > 0.5 or rio.door == nil or mem.note == "x" or mem.mode < "b" then end
		mem.count = rio.door and nil or 1
		local LIMIT = false | if LIMIT then mem.speed = LIMIT end
		local MODE = "none" | if MODE ~= "none" then mem.mode = MODE end
		local mode = rio.door and "auto" or "keep"; if mode ~= "keep" then mem.mode = mode end
		local v = 1; v = v > 0; rio.lamp = v
		local mode = mem.mode; if rio.door then mode = "service" end if mode == "service" then end
		local mode = rio.door and mem.mode; if mode == false then end
		local rio = {}; rio.lamp = 1; if rio.door == 1 then end
		local copy = {door = rio.door}; copy.door = rio.door; mem.note = mem.mode:upper() .. ("x"):rep(2)
		local cfg = {on = 1} local function set(t, k, v) t[k] = v end set(cfg, "on", true) | rio.lamp = cfg.on
		local cfg = {on = 1} local function mend(t) t.on = true end mend(cfg) | rio.lamp = cfg.on
		ON = 1 _G["O" .. "N"] = true | rio.lamp = ON
		rio[dt] = true; mem[dt] = 1`)
}

func TestAStepOrAFieldThatDoesNotExistGetsAWarning(t *testing.T) {
	const seq = `local seq = steps{idle = function() end, fill = {run = function() end}} | `
	expectWarnings(t, `
		local s = steps{idle = function() return "fil" end, fill = function() end} | s() => p.lua:1: warning: there is no step "fil"; did you mean "fill"?
		local s = steps{idle = {run = function(t) return t > 1 and "done" end}} | s() => there is no step "done"; choose from idle
		local s = steps{idle = function() return true end} | s() => true is not the name of a step
		local S = {} function S.idle() return "gone" end local s = steps(S) | s() => no step "gone"
		local function idle() return "gone" end local s = steps{idle = idle} | s() => no step "gone"
		local s; s = steps{idle = function() s.step = "gone" end} | s() => no step "gone"
		`+seq+`seq.step = "x" => no step "x"
		`+seq+`if seq.step == "x" then end => no step "x"
		`+seq+`rio.lamp = seq() ~= "Fill" => did you mean "fill"?
		`+seq+`local now = seq(); rio.lamp = now == "x" => no step "x"
		`+seq+`mem.speed = seq.time => a steps block has no field "time"
		local t = ton(1) | rio.lamp = t => the ton block itself
		rio.lamp = sys.time => sys.time, which is of type real
		local t = ton(1) | rio.lamp = t.Q => a ton block has no field "Q"; did you mean "q"?
		t = ton(1) | t.PT = 2 => did you mean "pt"?
		local t | t = t or ton(1); mem.speed = t.ET => did you mean "et"?
		local t = ton(1) | rio.lamp = t.was => has no field "was"; choose from
		local t = ton(1) | t:reset() => has no field "reset"
		local t = ton(1) | t.q = true => cannot be assigned
		local all = {} for i = 1, 3 do all[i] = ton(i) end | rio.lamp = all[dt].Q => no field "Q"
		local all = {ton(1), ton(2)} | for _, t in ipairs(all) do rio.lamp = t.Q end => no field "Q"
		local m = require("motor").new() | rio.lamp = m.delay.Q => no field "Q"
		local Motor = require "motor" function Motor:done() return self.delay.Q end | => no field "Q"

		`+seq+`seq.step = "fill"; rio.lamp = seq.step == "" or seq() == "idle" or seq.et > 1
		local s = steps{idle = {enter = function() return "ignored" end, run = function() return false end}} | s()
		local s = steps{idle = function() local function f() return "x" end f() end} | s()
		local S = {a = function() return "s1" end} for i = 1, 2 do S["s" .. i] = S.a end local s = steps(S) | s()
		local S = {a = function() return "b" end} local function add(t) t.b = t.a end add(S) local s = steps(S) | s()
		local s = steps{a = function() return "b" end} s.steps.b = function() end | s()
		local function f() return "b" end local s, u = steps{a = f}, steps{b = f} | s()
		local s = steps{a = print} | if rio.door then s = steps{b = print} end s.step = "b"
		local function steps(t) return t end local s = steps{a = function() return "x" end} | s.step = "y"
		local t = ton(1) | do local t = {Q = true}; rio.lamp = t.Q end t.pt = 2
		local t = ton(1) | if rio.door then t = {Q = true} end rio.lamp = t.Q
		local o = {tank1 = ton(1)} local function f(d) return d.tank1.level end | f(rio)`)
}

func TestTagsAreCheckedBehindAnAlias(t *testing.T) {
	expectWarnings(t, `
		local t = rio.tank1; mem.speed = t.levl => p.lua:2: warning: unknown tag rio.tank1.levl; did you mean "rio.tank1.level"?
		local r = rio local t = r.tank1 local u = t | u.vlave = true => did you mean "rio.tank1.valve"?
		tank = rio.tank1 | mem.speed = tank.levl => unknown tag rio.tank1.levl
		local cfg = {io = {tank = rio.tank1}} | mem.speed = cfg.io.tank.levl => unknown tag rio.tank1.levl
		local M = {} M.tank = rio.tank1 | mem.speed = M.tank["levl"] => unknown tag rio.tank1.levl
		local t; t = rio.tank1 | mem.speed = t.level.value => is a value, and has no fields
		for _, t in ipairs{rio.tank1, rio.tank2} do mem.speed = t.levl end => unknown tag rio.tank1.levl
		local t = rio.tank1 | t.level = 1 => rio.tank1.level is an input, and cannot be written
		local t = rio.tank1 | t.valve = 1 => rio.tank1.valve takes true or false
		local t = rio.tank1 | t.valve() => rio.tank1.valve is not a command
		local r = rio | r.tank1 = 1 => is a group of tags
		local m = mem | if m.mode == "atuo" then end => did you mean "auto"?
		local preset = rio.preset | preset(0.5) => takes a whole number

		local t = rio.tank1 | t.valve = t.level > 1
		local t = rio.tank1 | if rio.door then t = rio.tank2 end t.heater = true
		local t = rio.tank1 local function pick(g) t = g end | pick(rio.tank2); t.heater = true
		local t = rio.tank1 | for _, t in ipairs{{levl = 1}} do mem.speed = t.levl end
		local t = rio.tank1 local function f(t) return t.levl end | f{}
		local t = rio.tank1 | pcall(function() return t.heater end)
		local cfg = {tank = rio.tank1} | cfg.tank = rio.tank2; cfg.tank.heater = true
		local cfg = {tank = rio.tank1} | local c = cfg; c[dt] = rio.tank2; cfg.tank.heater = true
		local a, b = {tank = rio.tank1}, {} | local c = rio.door and a or b; c.tank = rio.tank2; a.tank.heater = true
		local a, b = {tank = rio.tank1}, {} | local c = rio.door and a or b; c[dt] = rio.tank2; a.tank.heater = true
		local a, b = {tank = rio.tank1}, {} | for _, c in ipairs{a, b} do c[dt] = rio.tank2 end a.tank.heater = true
		local io = {level = rio.tank1.level}; io.level = rio.tank1.level`)
}
