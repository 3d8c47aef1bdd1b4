local function jam(message)
  cycles(2)
  expect_fault("oil-pump", message or "jam")
  mem.jam = true
  cycles(1)
  mem.jam = false
end

local function seen() return {var("late.ready"), var("late.running")} end

test("a later program sees a fault in the same cycle, and an earlier one in the next", function()
  cycles(1)
  expect({var("early.ready"), seen()}, {false, {true, true}})
  jam()
  expect({var("early.ready"), seen()}, {true, {false, false}})
  cycles(1)
  expect({var("early.ready"), mem.speed, mem.done, alarms()}, {false, 1.5, true, {}})
  reset()
  expect({seen(), mem.speed}, {{true, true}, 2.5})
end)

test("memory is safe while its writer waits", function()
  rio.online = false
  cycles(2)
  expect({state("oil-pump"), seen(), mem.speed}, {"waiting", {false, false}, 1.5})
end)

test("a stop makes all memory safe, and a fault only that of its program", function()
  mem.jog = true
  jam()
  expect(mem.jog, true)
  reset()
  stop()
  expect({mem.ready, mem.jog, mem.done, sys.programs.late.running}, {false, false, true, false})
  start()
  expect({mem.ready, mem.jog, sys.programs.late.running}, {true, false, true})
end)

test("an operator writes it only while its writer runs", function()
  mem.speed = 10
  cycles(1)
  expect(mem.speed, 11)
  jam()
  mem.ready = true
  local accepted, why = pcall(cycles, 1)
  expect({accepted, mem.ready}, {false, false})
  assert(why:find("while the program oil-pump is not running", 1, true), why)
end)

test("a reload keeps the value while the writer runs on", function()
  cycles(2)
  reload("oil-pump.lua", "mem.speed + 1", "mem.speed + 10", "takt.yaml", "safe: 1.5", "safe: 0")
  expect({mem.speed, seen()}, {13.5, {true, true}})
end)

test("the trial scan already sees that an assignment is gone", function()
  cycles(2)
  reload("oil-pump.lua", "mem.ready = true", "", "late.lua", "function scan()", "function scan() assert(not mem.ready)")
  mem.ready = false
  expect(seen(), {false, true})
end)

test("memory is safe when its writer is removed, also under a new type", function()
  cycles(2)
  reload("takt.yaml", "- oil-pump.lua", "", "takt.yaml", "real, safe: 1.5", "text, safe: none", "late.lua", '"oil-pump"', '"early"')
  expect({var("late.ready"), mem.speed, mem.done}, {false, "none", true})
end)

test("a refused reload leaves all as it was", function()
  cycles(2)
  expect(pcall(reload, "takt.yaml", "- oil-pump.lua", "", "late.lua", "watched =", "_, watched = 0,"), false)
  expect({mem.speed, seen()}, {4.5, {true, true}})
end)

test("a safe value that is added during a fault acts at once", function()
  jam()
  reload("takt.yaml", "safe: hold", "safe: false")
  expect({mem.done, state("oil-pump")}, {false, "faulted"})
end)

test("a program that comes back is found by a computed name", function()
  reload("late.lua", "sys.programs[watched].running", 'select(2, pcall(function() return sys.programs["spa" .. "re"].running end))')
  for _ = 1, 2 do
    reload("takt.yaml", "- early.lua", "- spare.lua\n  - early.lua")
    cycles(1)
    expect(var("late.running"), true)
    reload("takt.yaml", "- spare.lua\n  - early.lua", "- early.lua")
    cycles(1)
    assert(var("late.running"):find("unknown tag"))
  end
end)

for name, edit in pairs {
  comment = {"oil-pump.lua", "function scan", "--[[ a comment ]] function scan"},
  layout = {"oil-pump.lua", "rio.valve = true\n", "rio.valve=\n\t(true);"},
  quotes = {"oil-pump.lua", 'require "guard"', "require('guard')"},
  module = {"lib/guard.lua", "end}", "end, -- the only one\n}"},
  project = {"takt.yaml", "memory:", "memory: # shared"},
} do
  test("a faulted program stays faulted: " .. name, function()
    jam()
    reload(unpack(edit))
    cycles(2)
    expect({state("oil-pump"), rio.valve, mem.ready}, {"faulted", false, false})
  end)
end

for name, edit in pairs {
  number = {"oil-pump.lua", "+ 1", "+ 2"},
  ["code that becomes a comment"] = {"oil-pump.lua", "guard.check", "-- guard.check"},
  ["text in a module"] = {"lib/guard.lua", '"jam"', '"jam -- "'},
} do
  test("a faulted program starts again: " .. name, function()
    jam()
    reload(unpack(edit))
    expect({state("oil-pump"), rio.valve, seen()}, {"running", true, {true, true}})
  end)
end

test("a later fault names the new line", function()
  jam("guard.lua:1:")
  reload("lib/guard.lua", "return", "-- Guards.\n\nreturn")
  reset()
  jam("guard.lua:3:")
end)
