local rounds, seen = 0, 0
local timer, edges, group = ton(1), ctu(1000000), mem

scan = require "spend"(function() return rounds, seen, edges.cv, mem.rounds end, {
  function()
    while true do
      rounds = rounds + 1
      mem.rounds = rounds
      seen = seen + mem.input
    end
  end,
  function()
    while true do
      group.rounds = rounds
      rounds = rounds + 1
      seen = seen + group["in" .. "put"] + (good("mem.input") and 1 or 0)
    end
  end,
  function()
    while true do
      timer(true)
      rounds = rounds + 1
      edges(rounds % 2 == 0)
      seen = seen + timer.pt
    end
  end,
})
