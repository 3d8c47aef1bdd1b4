-- A drive after the state diagram of CiA 402, for plant.lua and the tests. It has no ramps.

local STATUS = {
  ["not ready to switch on"] = 0x00, ["switch on disabled"] = 0x40, ["ready to switch on"] = 0x21,
  ["switched on"] = 0x23, ["operation enabled"] = 0x27, ["quick stop active"] = 0x07,
  ["fault reaction active"] = 0x0F, ["fault"] = 0x08,
}

-- Where each command leads from each state. "always" needs no command.
local DIAGRAM = {
  ["not ready to switch on"] = { always = "switch on disabled" },
  ["switch on disabled"] = { shutdown = "ready to switch on" },
  ["ready to switch on"] = {
    switch_on = "switched on", enable = "switched on", disable = "switch on disabled", quick_stop = "switch on disabled",
  },
  ["switched on"] = {
    enable = "operation enabled", shutdown = "ready to switch on", disable = "switch on disabled", quick_stop = "switch on disabled",
  },
  ["operation enabled"] = {
    switch_on = "switched on", shutdown = "ready to switch on", disable = "switch on disabled", quick_stop = "quick stop active",
  },
  ["quick stop active"] = { always = "switch on disabled" },
  ["fault reaction active"] = { always = "fault" },
  ["fault"] = { reset = "switch on disabled" },
}

local function has(word, number) return bit.band(word, 2 ^ number) ~= 0 end

local function command(control, before)
  if has(control, 7) then return has(before, 7) and "none" or "reset" end
  if not has(control, 1) then return "disable" end
  if not has(control, 2) then return "quick_stop" end
  if not has(control, 0) then return "shutdown" end
  return has(control, 3) and "enable" or "switch_on"
end

-- accepted is called with each set-point that the drive takes.
return function(accepted)
  local motor = { state = "not ready to switch on", position = 0, goal = 0 }
  local before, acknowledged = 0, false

  -- It returns the status word and the position.
  function motor.run(dt, control, target, speed)
    local ways = DIAGRAM[motor.state]
    motor.state = ways.always or ways[command(control, before)] or motor.state
    local enabled, halted = motor.state == "operation enabled", has(control, 8)
    if not enabled then
      motor.goal = motor.position
    elseif has(control, 4) and not has(before, 4) and not motor.deaf then
      motor.goal, acknowledged = target, true
      accepted(target)
    end
    before, acknowledged = control, acknowledged and has(control, 4)

    local reach = halted and 0 or speed * dt
    motor.position = math.min(math.max(motor.goal, motor.position - reach), motor.position + reach)
    local reached = halted or motor.position == motor.goal
    return STATUS[motor.state] + (reached and 0x400 or 0) + (acknowledged and 0x1000 or 0), motor.position
  end

  return motor
end
