local rounds, inside, caught = 0, 0, 0
local function work(fail)
  inside = inside + 1
  if fail then error("no") end
  return inside
end

scan = require "spend"(function() return rounds, inside, caught end, {
  function()
    while true do
      rounds = rounds + 1
      if not pcall(work, rounds % 3 == 0) then
        caught = caught + 1
      end
    end
  end,
  function()
    pcall(function()
      while true do
        inside = inside + 1
        rounds = rounds + 1
      end
    end)
    caught = -1
  end,
  function()
    while true do
      xpcall(function()
        inside = inside + 1
        return inside + {}
      end, function()
        caught = caught + 1
      end)
      rounds = rounds + 1
    end
  end,
})
