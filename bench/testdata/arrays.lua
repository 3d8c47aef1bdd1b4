-- Array arithmetic: 8 force channels, each with a calibration curve, a FIR filter and statistics of a window.
local CHANNELS, TAPS, WINDOW = 8, 24, 48
local curve = {}
for i = 1, 17 do curve[i] = { (i - 1) * 64, (i - 1) * 6.25 + (i - 1) ^ 2 / 16 } end
local weights, total = {}, 0
for i = 1, TAPS do
  weights[i] = math.min(i, TAPS + 1 - i)
  total = total + weights[i]
end
for i = 1, TAPS do weights[i] = weights[i] / total end

local raw, window, rms, span, coupled, crosstalk = {}, {}, {}, {}, {}, {}
for c = 1, CHANNELS do
  raw[c], window[c], crosstalk[c] = {}, {}, {}
  for i = 1, TAPS do raw[c][i] = 0 end
  for i = 1, WINDOW do window[c][i] = 0 end
  for d = 1, CHANNELS do crosstalk[c][d] = c == d and 1 or -0.02 / math.abs(c - d) end
end
local noise, at = 1, 0

local function calibrate(counts)
  for i = 2, #curve do
    local a, b = curve[i - 1], curve[i]
    if counts <= b[1] then return a[2] + (b[2] - a[2]) * (counts - a[1]) / (b[1] - a[1]) end
  end
  return curve[#curve][2]
end

function scan()
  at = at % WINDOW + 1
  for c = 1, CHANNELS do
    noise = noise * 16807 % 2147483647
    local samples, filtered = raw[c], 0
    for i = TAPS, 2, -1 do samples[i] = samples[i - 1] end
    samples[1] = calibrate(noise % 1024)
    for i = 1, TAPS do filtered = filtered + weights[i] * samples[i] end

    local values, squares, low, high = window[c], 0, math.huge, -math.huge
    values[at] = filtered
    for i = 1, #values do
      local v = values[i]
      squares = squares + v * v
      if v < low then low = v end
      if v > high then high = v end
    end
    rms[c], span[c] = math.sqrt(squares / WINDOW), high - low
  end
  for c = 1, CHANNELS do
    local sum = 0
    for d = 1, CHANNELS do sum = sum + crosstalk[c][d] * rms[d] end
    coupled[c] = sum
  end
end

function digest()
  local sum = 0
  for c = 1, CHANNELS do sum = sum + coupled[c] + span[c] end
  return sum
end
