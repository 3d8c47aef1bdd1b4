local rounds, a, b = 0, 0, 0

scan = require "spend"(function() return rounds, a, b end, {
  function()
    while true do
      rounds = rounds + 1
      a = rounds % 7
      b = (a * 3 - rounds) / 2 + a ^ 2
    end
  end,
  function()
    for i = 1, math.huge do
      rounds = rounds + 1
      if i % 2 == 0 and a < b or not (i > 5) then
        a = -a + 1
      else
        b = math.floor(i / 3) + math.max(a, 1)
      end
    end
  end,
  function()
    repeat
      local x, y = rounds, a
      rounds = x + 1
      a, b = b, y == x or x <= 10
      a, b = 1, 2
    until rounds < 0
  end,
})
