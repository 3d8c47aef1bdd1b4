local rounds, text, size = 0, "", 0

scan = require "spend"(function() return rounds, text:sub(1, 30), size end, {
  function()
    while true do
      rounds = rounds + 1
      text = "part " .. rounds .. "/" .. size
      size = #text
    end
  end,
  function()
    while true do
      text = text .. "0123456789"
      rounds = rounds + 1
      size = size + (text < "z" and 1 or 0)
    end
  end,
  function()
    while true do
      text = ("%d kg, %5.1f"):format(rounds, rounds / 3):rep(8)
      rounds = rounds + 1
      size = size + #text:match("%d+%.%d") + select(2, text:gsub("kg", "t"))
    end
  end,
})
