-- One axis of a CiA 402 drive in profile position mode. It touches no tags, so it fits any project:
--
--   local axis = require("cia402").axis { window = 0.05 }
--   function scan(dt)
--     axis.enable = ...                         -- and axis:move_to(120), when axis.ready
--     drive.control, drive.target = axis:update(dt, drive.status, drive.position, drive.active_mode)
--   end
--
-- Assign   enable    Switches the power stage on. False stops the axis, and ends its move.
--          halt      Brakes and waits. The move goes on when it is false again.
-- Call     move_to(position), reset()
-- Read     state     The drive's state, such as "operation enabled".
--          ready     It takes a move.
--          arrived   It stands at the target of the last move.
--          error     What is wrong, or nil. It stays until reset() has cleared it.

local PROFILE_POSITION = 1
local PATIENCE = 3 -- seconds for the drive to switch on, or to take a set-point
local RESET_PULSE = 0.1 -- seconds

-- The control word.
local DISABLE_VOLTAGE, QUICK_STOP, SHUTDOWN, SWITCH_ON, ENABLE_OPERATION = 0x00, 0x02, 0x06, 0x07, 0x0F
local NEW_SET_POINT, CHANGE_AT_ONCE, FAULT_RESET, HALT = 0x10, 0x20, 0x80, 0x100

-- The status word. Bit 5 has a meaning in some states only.
local TARGET_REACHED, SET_POINT_ACKNOWLEDGED = 0x400, 0x1000
local STATES = {
  [0x40] = "switch on disabled", [0x60] = "switch on disabled",
  [0x21] = "ready to switch on",
  [0x23] = "switched on",
  [0x27] = "operation enabled",
  [0x07] = "quick stop active",
  [0x0F] = "fault reaction active", [0x2F] = "fault reaction active",
  [0x08] = "fault", [0x28] = "fault",
}

-- The command that leads from each state towards "operation enabled".
local WAY_UP = {
  ["switch on disabled"] = SHUTDOWN,
  ["ready to switch on"] = SWITCH_ON,
  ["switched on"] = ENABLE_OPERATION,
  ["operation enabled"] = ENABLE_OPERATION,
}

local function has(word, flag) return bit.band(word, flag) ~= 0 end

local Axis = {}
Axis.__index = Axis

-- Starts a move, which replaces one that is under way.
function Axis:move_to(position)
  if not self.ready then error("the axis is not ready for a move; wait for axis.ready", 2) end
  self.next_target, self.arrived = position, false
end

-- Clears an error. The drive acts on a rising edge, so a pause follows each pulse.
function Axis:reset()
  if self.error and self.resetting <= -RESET_PULSE then self.resetting = RESET_PULSE end
end

-- The set-point handshake. The next one begins only when the drive has finished the one before,
-- or its acknowledgement could be taken for that of the new target.
local function shake_hands(self, dt, acknowledged)
  if self.phase == "offering" and acknowledged then
    self.phase = "moving"
  elseif self.next_target and self.phase ~= "offering" and not acknowledged then
    self.target, self.next_target, self.phase = self.next_target, nil, "offering"
  end
end

local function watch_time(self, dt)
  local complaint
  if self.enable and not self.ready then
    complaint = "the drive does not switch on in profile position mode"
  elseif (self.next_target or self.phase == "offering") and not self.halt then
    complaint = "the drive does not take the set-point"
  end
  self.waited = complaint and not self.error and self.waited + dt or 0
  if self.waited > PATIENCE then self.error = complaint end
end

local function control_word(self, wanted)
  if self.state == "fault" and self.resetting > 0 then return FAULT_RESET end
  if not (wanted and WAY_UP[self.state]) then
    -- Taking the voltage from a moving axis would let it coast.
    local powered = self.state == "operation enabled" or self.state == "quick stop active"
    local braked = self.state == "quick stop active" and self.reached
    return powered and not braked and QUICK_STOP or DISABLE_VOLTAGE
  end
  local word = WAY_UP[self.state]
  if self.phase == "offering" then word = word + NEW_SET_POINT + CHANGE_AT_ONCE end
  return self.halt and word + HALT or word
end

-- Call it once in each scan. It returns the control word and the target position.
function Axis:update(dt, status, position, mode)
  self.state = STATES[bit.band(status, 0x6F)] or "not ready to switch on"
  self.reached = has(status, TARGET_REACHED)
  self.resetting = self.resetting - dt
  if self.state == "fault" or self.state == "fault reaction active" then
    self.error = "the drive has a fault"
  elseif self.ready and self.enable and (self.state ~= "operation enabled" or mode ~= PROFILE_POSITION) then
    self.error = "the drive has stopped by itself"
  elseif self.resetting > -RESET_PULSE then
    self.error = nil
  end
  shake_hands(self, dt, has(status, SET_POINT_ACKNOWLEDGED))
  watch_time(self, dt)

  local wanted = self.enable and not self.error and mode == PROFILE_POSITION
  self.ready = wanted and self.state == "operation enabled"
  if not self.ready then self.phase, self.next_target = nil, nil end
  self.target = self.target or position
  -- "Target reached" is also set after a halt, and may still be from the move before. So the position counts too.
  self.arrived = self.phase == "moving" and not self.next_target
    and self.reached and math.abs(position - self.target) <= self.window
  return control_word(self, wanted), self.target
end

local cia402 = {}

-- options.window is how near to the target counts as there, in the unit of the position.
-- Make it no smaller than the drive's own position window, 6067h.
function cia402.axis(options)
  return setmetatable({
    window = assert(options.window, "give the axis a window, as in axis { window = 0.05 }"),
    enable = false, halt = false, ready = false, arrived = false, waited = 0, resetting = -RESET_PULSE,
  }, Axis)
end

return cia402
