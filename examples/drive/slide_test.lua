local cia402 = require "cia402"

local targets = {} -- that the drive has taken
local motor = require("simulated_drive")(function(target) targets[#targets + 1] = target end)
local lag = 0 -- cycles that the drive's answers take

setup(function()
  drive.start_button, drive.pause_switch, drive.reset_button = false, false, false
  drive.status, drive.position, drive.active_mode = 0, 0, 1
  local answers = {}
  each_cycle(function()
    table.insert(answers, { motor.run(0.01, drive.control, drive.target, drive.speed) })
    if #answers > lag then drive.status, drive.position = unpack(table.remove(answers, 1)) end
  end)
  cycles(2)
end)

local function press(button)
  drive[button] = true
  advance(0.1)
  drive[button] = false
  advance(0.2)
end

local function start_until(position)
  press("start_button")
  advance_until(function() return motor.position >= position end)
end

local function expect_standstill(state)
  advance(0.1)
  local position = motor.position
  advance(3)
  expect({ motor.state, motor.position }, { state, position })
end

local function finish_part() advance_until(function() return mem.parts == 1 end) end

for _, cycles_late in ipairs { 0, 1, 7 } do
  test("each move goes to its own target, with answers " .. cycles_late .. " cycles late", function()
    lag = cycles_late
    local worked_at, step = {}, nil
    each_cycle(function()
      if var("slide.job.step") == "working" and step ~= "working" then table.insert(worked_at, motor.position) end
      step = var("slide.job.step")
    end)
    press("start_button")
    finish_part()
    expect(targets, { 120, 310, 0 })
    expect(worked_at, { 120, 310, 0 })
    expect_standstill("switch on disabled")
  end)
end

test("a stop brakes the drive and keeps the target, and a start moves nothing", function()
  start_until(200)
  drive.start_button = true -- even if the button is held
  stop()
  expect({ drive.control, drive.target, motor.state }, { 2, 310, "quick stop active" })
  expect_standstill("switch on disabled")
  start()
  expect_standstill("switch on disabled")
  expect(targets, { 120, 310 })
end)

test("a lost drive is told to stop", function()
  start_until(50)
  expect_fault("slide", "is stale")
  set_quality("drive.active_mode", "stale")
  expect_standstill("switch on disabled")
  expect(drive.target, 120)
end)

test("a pause is no arrival, and the move goes on afterwards", function()
  lag = 5
  start_until(50)
  drive.pause_switch = true
  expect_standstill("operation enabled")
  drive.pause_switch = false
  advance(0.1)
  expect(var("slide.job.step"), "moving")
  finish_part()
  expect(targets, { 120, 310, 0 })
end)

test("a fault needs a reset, and then a new start", function()
  start_until(50)
  motor.state = "fault reaction active"
  press("start_button")
  expect_standstill("fault")
  expect(#alarms(), 1)
  press("reset_button")
  expect_standstill("switch on disabled")
  expect(alarms(), {})
  press("start_button")
  finish_part()
  expect(targets, { 120, 120, 310, 0 })
end)

test("a drive that switches itself off is not switched on again", function()
  start_until(50)
  motor.state, drive.reset_button = "switch on disabled", true -- even during a reset
  expect_standstill("switch on disabled")
  expect(var("slide.axis.error"), "the drive has stopped by itself")
end)

test("a set-point that is not acknowledged is an error", function()
  motor.deaf = true
  press("start_button")
  advance(3)
  expect(var("slide.axis.error"), "the drive does not take the set-point")
  expect_standstill("switch on disabled")
end)

test("a drive in another mode is not enabled", function()
  drive.active_mode = 3
  press("start_button")
  expect_standstill("switch on disabled")
  expect(var("slide.axis.error"), "the drive does not switch on in profile position mode")
end)

test("a new move waits for the end of the handshake before it", function()
  local ENABLED, ACKNOWLEDGED = 0x27, 0x1027
  local axis = cia402.axis { window = 1 }
  expect(pcall(axis.move_to, axis, 10), false)
  axis.enable = true
  expect({ axis:update(0.01, ENABLED, 5, 1) }, { 0x0F, 5 })
  axis:move_to(10)
  expect({ axis:update(0.01, ENABLED, 5, 1) }, { 0x3F, 10 })
  axis:move_to(20)
  expect({ axis:update(0.01, ENABLED, 5, 1) }, { 0x3F, 10 })
  expect({ axis:update(0.01, ACKNOWLEDGED, 5, 1) }, { 0x0F, 10 })
  expect({ axis:update(0.01, ACKNOWLEDGED, 6, 1) }, { 0x0F, 10 })
  expect({ axis:update(0.01, ENABLED, 7, 1) }, { 0x3F, 20 })
end)
