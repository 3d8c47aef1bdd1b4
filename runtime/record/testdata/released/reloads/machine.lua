local tally = require "tally"
local target, obsolete = 40, 0
local recipe = { speed = 5, dwell = 1, spare = 0 }
local Part = {}
Part.__index = Part
function Part:age() return sys.cycle - self.born end
local parts, jobs = {}, {}
local settled = ton(0.6)

local function job(n)
  return function() n = n + 1; return n end
end

local fill = steps {
  idle = function(t) if mem.start and t > 0.4 then return "filling" end end,
  filling = {
    enter = function() print("enter") end,
    run = function()
      mem.level = mem.level + recipe.speed
      if mem.level >= target then return "holding" end
    end,
    exit = function() jobs[mem.parts % 3 + 1] = job(mem.parts) end,
  },
  holding = function(t)
    if t < recipe.dwell then return end
    mem.level, mem.parts = 0, tally.add("part" .. mem.parts, 1)
    parts[mem.parts % 4 + 1] = setmetatable({ born = sys.cycle, timer = tof(2) }, Part)
    return "idle"
  end,
}

function scan()
  mem.step = fill()
  obsolete, recipe.spare = obsolete + 1, recipe.spare + 1
  local line = { tostring(recipe), tostring(settled(mem.step == "holding")), settled.et, fill.et }
  for i, part in pairs(parts) do line[#line + 1] = i .. ":" .. part:age() .. tostring(part.timer(part:age() < 3)) end
  for _, f in pairs(jobs) do line[#line + 1] = f() end
  for name, v in pairs(tally.recent) do line[#line + 1] = name .. "=" .. v end
  for name, v in pairs(recipe) do line[#line + 1] = name .. "=" .. v end
  print(sys.first_scan, math.random(100), table.concat(line, " "))
end
