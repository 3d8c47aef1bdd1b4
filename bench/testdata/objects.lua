-- Methods on objects: 30 tanks, each with a level sensor, a valve and a pump. Valves and pumps are actuators.
local function class(base)
  local c = setmetatable({}, { __index = base })
  c.__index = c
  function c.new(...)
    local object = setmetatable({}, c)
    object:init(...)
    return object
  end
  return c
end

local Actuator = class()
function Actuator:init(travel) self.travel, self.position, self.wanted, self.starts = travel, 0, false, 0 end
function Actuator:command(on)
  if on and not self.wanted then self.starts = self.starts + 1 end
  self.wanted = on
end
function Actuator:update(dt)
  local step = dt / self.travel
  self.position = math.max(0, math.min(1, self.position + (self.wanted and step or -step)))
end

local Valve = class(Actuator)
function Valve:flow() return 400 * self.position end

local Pump = class(Actuator)
function Pump:init(travel)
  Actuator.init(self, travel)
  self.hours = 0
end
function Pump:update(dt)
  Actuator.update(self, dt)
  if self:running() then self.hours = self.hours + dt / 3600 end
end
function Pump:running() return self.position > 0.1 end
function Pump:flow() return self:running() and 300 * self.position * self.position or 0 end

local Sensor = class()
function Sensor:init(tau) self.tau, self.value = tau, 0 end
function Sensor:read(raw, dt)
  self.value = self.value + (raw - self.value) * dt / self.tau
  return self.value
end

local Tank = class()
function Tank:init(high)
  self.level, self.low, self.high = 0, 10, high
  self.sensor, self.inlet, self.outlet = Sensor.new(0.01), Valve.new(0.02), Pump.new(0.03)
end
function Tank:fill(on)
  self.inlet:command(on)
  self.outlet:command(not on)
end
function Tank:update(dt)
  local level = self.sensor:read(self.level, dt)
  if level < self.low then self:fill(true) elseif level > self.high then self:fill(false) end
  self.inlet:update(dt)
  self.outlet:update(dt)
  self.level = self.level + (self.inlet:flow() - self.outlet:flow()) * dt
end

local tanks = {}
for i = 1, 30 do tanks[i] = Tank.new(30 + i) end

function scan(dt)
  for _, tank in ipairs(tanks) do tank:update(dt) end
end

function digest()
  local sum = 0
  for _, tank in ipairs(tanks) do sum = sum + tank.level + tank.inlet.starts + tank.outlet.hours end
  return sum
end
