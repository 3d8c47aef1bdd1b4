-- Closed loops that nothing disturbs but setpoints, loads and noise. Each has a digest of every bit
-- of its outputs and integrals.
local loops = {
  { control = pid { kp = 1.3, ki = 0.7 }, gain = 0.8 },
  { control = pid { kp = 9, ki = 4, min = 0, max = 100 }, gain = 0.8 },
  { control = pid { kp = 3, ki = 6, kd = 2, min = 0, max = 100 }, gain = 0.7 },
  { control = pid { kp = 2, ki = 5, kd = 0.9, filter = 0.3, min = -20, max = 60 }, gain = 1.1 },
  { control = pid { kp = -4, ki = -2, kd = -0.2, filter = 0.1, min = -100, max = 0 }, gain = -0.9 },
  { control = pid { kp = 0.6, kd = 0.1, min = 4, max = 20 }, gain = 3 },
  { control = pid { kp = 0, ki = 2, max = 70 }, gain = 1 },
  { control = pid { kp = 2, ki = 9, kd = 0.05, min = 0, max = 100 }, gain = 0.8, every = 5 },
}
local digests = {}

local function mix(digest, x)
  local fraction, exponent = math.frexp(x)
  return (digest * 31 + math.fmod(fraction * 2 ^ 53, 999999937) + exponent) % 999999937
end

function scan(dt)
  local setpoint = ({ 50, 120, 10, -30, 40 })[math.floor(sys.cycle / 400) % 5 + 1]
  for i, loop in ipairs(loops) do
    local x, control = loop.x or 0, loop.control
    if sys.cycle % (loop.every or 1) == 0 then control(setpoint, x + math.random() / 5) end
    loop.x = x + (control.out * loop.gain - x - sys.cycle % 700 / 100) * dt
    digests[i] = mix(mix(digests[i] or 0, control.out), control.integral)
  end
  if sys.cycle == 4000 then print(table.concat(digests, " ")) end
end
