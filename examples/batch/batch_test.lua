local blocked, stirrer_works = {}, true

-- Plays the plant: 5 kg/s through each open outlet, and 20 kg/s out of the mixer.
setup(function()
  blocked, stirrer_works = {}, true
  mixer.weight, mixer.stirrer.running, buttons.start, buttons.abort = 0, false, false, false
  for _, tank in ipairs(tanks) do tank.low, tank.high, tank.flow = false, false, 0 end
  local weight = 0
  each_cycle(function()
    for i, tank in ipairs(tanks) do
      local flow = tank.outlet and not blocked[i] and 5 or 0
      tank.flow, weight = flow, weight + flow * 0.02
    end
    if mixer.outlet or mixer.drain then weight = math.max(weight - 20 * 0.02, 0) end
    mixer.weight, mixer.stirrer.running = weight, mixer.stirrer.run and stirrer_works
  end)
  mem.recipes[3] = {name = "Test", kg = {20, 10, 5, 0}, time = 5, speed = 300}
  mem.selected = 3
  cycles(2)
end)

local function ask(request)
  mem.request = request
  cycles(2)
end

local function reach(step) return advance_until(function() return mem.batch.step == step end) end

local function outlets() return {tanks[1].outlet, tanks[2].outlet, tanks[3].outlet, tanks[4].outlet} end
local SHUT = {false, false, false, false}

local function make_batch()
  ask("start")
  reach("emptying")
  reach("idle")
end

test("a batch follows its recipe", function()
  buttons.start = true
  cycles(2)
  expect(outlets(), {true, true, true, false})
  mem.recipes[3].kg[1] = 200 -- for the next batch
  reach("mixing")
  expect(mixer.weight, 35, 0.5)
  expect({mixer.stirrer.run, mixer.stirrer.speed}, {true, 300})
  expect(reach("emptying"), 5, 0.05)
  reach("idle")
  expect(mem.total, {batches = 1, kg = 35}, 0.5)
  expect(rows("batches"), {{number = 1, recipe = mem.recipes[3].name, weight = 35}}, 0.5)
end)

test("an empty recipe does not start", function()
  mem.selected = 10
  ask("start")
  expect(mem.batch.step, "idle")
end)

test("hold shuts the valves, and the batch is whole afterwards", function()
  ask("start")
  advance(0.5)
  ask("hold")
  expect(outlets(), SHUT)
  advance(60)
  ask("resume")
  reach("mixing")
  expect(mixer.weight, 35, 0.5)
  advance(2)
  ask("hold")
  advance(60)
  expect(mixer.stirrer.run, false)
  ask("resume")
  expect(reach("emptying"), 3, 0.1)
end)

test("an aborted batch is drained on request, and does not count", function()
  ask("start")
  advance(1)
  buttons.abort = true
  cycles(1)
  expect({mem.batch.step, outlets()}, {"aborted", SHUT})
  ask("resume") -- not while the button is pressed
  expect(mixer.drain, false)
  buttons.abort = false
  ask("resume")
  expect({mixer.drain, mixer.outlet}, {true, false})
  reach("idle")
  expect(mem.total.batches, 0)
end)

test("a batch waits for the operator after a stop", function()
  ask("start")
  stop()
  start()
  advance(1)
  expect({mem.batch.held, outlets()}, {true, SHUT})
end)

test("a blocked outlet holds the batch", function()
  blocked[2] = true
  ask("start")
  expect(advance_until(function() return mem.batch.held end), 2, 0.1)
  advance(5)
  expect({outlets(), alarms("high")}, {SHUT, {"Nothing flows through the open outlet"}})
  blocked[2] = false
  ask("resume")
  reach("mixing")
  expect(mem.doses[2].kg, 10, 0.2)
end)

test("a tank that faults holds the batch, and the others run on", function()
  ask("start")
  expect_fault("juice", "is bad")
  set_quality("tanks[3].low", "bad")
  cycles(3)
  expect({state("juice"), state("water"), mem.batch.held}, {"faulted", "running", true})
end)

test("a stirrer that does not run holds the batch", function()
  stirrer_works = false
  ask("start")
  reach("mixing")
  advance(3.1)
  expect({mem.batch.held, mixer.stirrer.run, alarms("high")}, {true, false, {"The stirrer does not run"}})
  stirrer_works = true
  ask("resume")
  reach("idle")
  expect(alarms(), {})
end)

test("each tank refills within its own time", function()
  tanks[1].low, tanks[2].low = true, true
  advance(31)
  expect({tanks[1].inlet, tanks[2].inlet, #alarms("low")}, {false, true, 1})
  tanks[2].low, tanks[2].high = false, true
  cycles(1)
  expect(tanks[2].inlet, false)
end)

test("the shift changes at six by the local clock, in summer too", function()
  set_clock("2026-07-01 05:59:00")
  make_batch()
  advance(1)
  expect({mem.shift.now.batches, mem.shift.last.batches}, {1, 0})
  advance_until(function() return mem.shift.last.batches == 1 end)
  expect({sys.date.hour, sys.date.minute, mem.shift.now.batches}, {6, 0, 0})
  make_batch()
  advance(1)
  expect({mem.shift.now.batches, mem.total.batches}, {1, 2})
end)
