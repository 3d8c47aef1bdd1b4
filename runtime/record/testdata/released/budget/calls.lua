local rounds, inside = 0, 0
local Counter = {}
Counter.__index = Counter
function Counter:add(...)
  inside = inside + select("#", ...)
  return ...
end
function Counter.__add(a)
  inside = inside + 1
  return a
end
local counter = setmetatable({}, Counter)
local function forever(n)
  rounds = rounds + 1
  return forever(n + 1)
end

scan = require "spend"(function() return rounds, inside end, {
  function() forever(0) end,
  function()
    while true do
      counter:add(counter:add(1, 2))
      rounds = rounds + 1
      counter = counter + 1
    end
  end,
  function()
    while true do
      local own = rounds
      local function bump() own = own + 1 end
      bump()
      rounds = own
    end
  end,
})
