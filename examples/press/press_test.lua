-- Puts the ram at a place in mm with a force in kN, and lets the instruments judge both.
local function ram_at(mm, kN)
  local r = mem.recipes[mem.recipe == "small" and 1 or 2]
  ram.position, cell.net = math.floor(mm * 100), kN
  ram_is.up, ram_is.in_window, ram_is.seated = mm <= 2, mm >= r.from and mm <= r.to, mm >= r.seated
  fit.loose, fit.tight = kN < r.loose, kN > r.tight
end

local function valve_open() return valve.open end

-- Plays one stroke down to the seat, with this force in the window.
local function press_with(kN)
  advance_until(valve_open, 1)
  ram_at(41, kN)
  advance(0.1)
  ram_at(55, 20)
  cycles(1)
end

setup(function()
  ram_at(0, 0)
  oil.pressure, oil.temperature = 120, 40 -- bar, °C
  pump.overloaded = false
  box.parts, box.size = 0, 12
end)

test("a stroke begins after the pause, with a tare", function()
  expect(advance_until(valve_open), 0.8, 0.02)
  expect(commands(), { "cell.tare()" })
end)

test("a good part is counted, and let through the gate", function()
  press_with(10)
  expect({ mem.parts, mem.rejects }, { 1, 0 })
  expect(rows("parts"), { { number = 1, recipe = "small", verdict = "good", force = 10 } })
  expect(valve_open(), false)
  expect(gate.open, true)
  ram_at(0, 0)
  cycles(1)
  expect(gate.open, false)
end)

for verdict, kN in pairs { loose = 3, tight = 17 } do
  test("a " .. verdict .. " part is rejected", function()
    press_with(kN)
    expect(var("press.verdict"), verdict)
    expect({ mem.parts, mem.rejects }, { 1, 1 })
    expect(gate.open, false)
  end)
end

test("the curve of a stroke is kept until the next one ends", function()
  press_with(10)
  local last, curve = mem.last, mem.last.curve
  expect({ last.verdict, last.force }, { "good", 10 })
  expect({ curve.travel[last.points - 1], curve.force[last.points - 1] }, { 41, 10 })
  expect({ curve.travel[last.points], curve.force[last.points] }, { 55, 20 })
  ram_at(0, 0)
  advance_until(valve_open)
  advance(0.1)
  expect(curve.travel[last.points], 55)
end)

test("in manual, the ram goes down only while it is jogged, and no part counts", function()
  mem.jog = true
  advance(0.5)
  expect(valve_open(), false)
  mem.mode, mem.jog = "manual", false
  advance(5)
  expect(valve_open(), false)
  mem.jog = true
  cycles(1)
  expect(valve_open(), true)
  pump.overloaded = true
  advance(0.2)
  expect({ valve_open(), mem.parts }, { false, 0 })
end)

test("a ram that sticks returns, with an alarm", function()
  advance_until(valve_open)
  ram_at(20, 0)
  expect(advance_until(function() return not valve_open() end), 3, 0.02)
  expect(alarms(), { "The ram did not reach the seat" })
  expect(mem.rejects, 1)
end)

test("a full box holds the next stroke back", function()
  box.parts = 12
  advance(5)
  expect(valve_open(), false)
  box.parts = 0
  cycles(1)
  expect(valve_open(), true)
end)

test("hot oil takes the press out of service after two seconds", function()
  oil.temperature = 75
  advance(1.8)
  expect(mem.ready, true)
  advance(0.4)
  expect(mem.ready, false)
  expect(alarms(), { "The oil is too hot" })
end)

test("the press waits while nothing watches the hydraulics", function()
  advance(0.3)
  expect_fault("hydraulics", "pump.overloaded is stale")
  motor.online = false
  oil.temperature = 75
  each_cycle(function() expect(valve_open(), false) end)
  advance(5)
  expect({ mem.ready, state("hydraulics"), state("press") }, { false, "faulted", "running" })
end)

test("a new recipe waits for the top of the stroke", function()
  press_with(10)
  mem.recipe = "large"
  advance(0.5)
  expect(limit.tight, 14)
  ram_at(0, 0)
  advance(0.1)
  expect(limit.tight, 20)
  mem.recipes[2].tight = 21
  advance(0.1)
  expect(limit.tight, 21)
end)

test("losing the encoder closes the valve, and the stroke does not resume", function()
  advance_until(valve_open)
  expect_fault("press", "ram_is.in_window is stale")
  expect_fault("recipe", "ram_is.up is stale")
  ram.online = false
  advance(0.1)
  expect(valve_open(), false)
  ram.online = true
  reset()
  expect(state("press"), "running")
  expect(var("press.stroke"), "waiting")
end)

test("a shorter pause goes online without losing the count", function()
  press_with(10)
  reload("press.lua", "PAUSE = 0.8", "PAUSE = 0.3")
  expect(var("press.strokes"), 1)
  ram_at(0, 0)
  expect(advance_until(valve_open), 0.3, 0.02)
end)

test("ten minutes of production lose no part", function()
  local mm, strokes = 0, 0
  each_cycle(function() -- the machine
    local before = mm
    mm = valve_open() and mm + 0.45 or math.max(mm - 1.2, 0)
    if before < 48 and mm >= 48 then strokes = strokes + 1 end
    ram_at(mm, math.max(mm - 30, 0))
  end)
  advance(600)
  advance_until(function() return mm == 0 end)
  expect(strokes, 264, 5)
  expect({ mem.parts, mem.rejects }, { strokes, 0 })
end)
