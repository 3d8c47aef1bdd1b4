-- Makes tables and strings in every scan, and keeps none for long.
local recent = {}

function scan()
  for i = 1, 100 do
    recent[i] = { cycle = sys.cycle, name = "part " .. (sys.cycle + i) }
  end
end
