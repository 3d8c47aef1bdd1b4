-- 100 heaters in plain Lua. Each has a PI loop, a switch with hysteresis, a delay and a counter.
local COUNT = 100
local zones = {}
for i = 1, COUNT do
  zones[i] = { goal = 50 + i % 7, heat = 0, sum = 0, power = 0, warm = false, waited = 0, ready = false, before = false, batches = 0 }
end

local function delay(zone, input, time, dt)
  if not input then
    zone.waited = 0
  elseif zone.waited < time then
    zone.waited = zone.waited + dt
  end
  zone.ready = input and zone.waited >= time
  return zone.ready
end

function scan(dt)
  for i = 1, COUNT do
    local zone = zones[i]
    local lack = zone.goal - zone.heat
    zone.sum = zone.sum + 0.3 * lack * dt
    local power = zone.sum + 0.8 * lack
    if power < 0 then power = 0 elseif power > 100 then power = 100 end
    zone.power = power
    zone.heat = zone.heat + 0.05 * (power - zone.heat)

    if zone.heat > zone.goal then
      zone.warm = true
    elseif zone.heat < zone.goal - 2 then
      zone.warm = false
    end
    local ready = delay(zone, zone.warm, 0.05, dt)
    if ready and not zone.before then zone.batches = zone.batches + 1 end
    zone.before = ready
  end
end

function digest()
  local sum = 0
  for _, zone in ipairs(zones) do sum = sum + zone.heat + zone.batches end
  return sum
end
