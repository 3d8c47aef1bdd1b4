local show = require "show"
local makers = {
  function(i) return "key" .. i end,
  function(i) return i + 0.5 end,
  function(i) return i end,
  function(i) return 8150 + i end,
  function(i) return i % 3 == 0 and "k" .. i or i % 3 == 1 and -i or 100000 * i end,
}
local tables = { {}, {}, {}, {}, {} }
local queue, head, tail = {}, 7900, 7900
local record = { first = 1, second = 2, third = 3 }

function scan()
  local n = sys.cycle
  for kind, t in ipairs(tables) do
    for _ = 1, n % 97 == 0 and 300 or 6 do
      local i = math.random(120)
      local key = makers[kind](i)
      t[key] = not t[key] and i or nil
    end
    if n % 211 == 0 then
      for key in pairs(t) do t[key] = nil end
    end
    print(#t, show(t))
  end

  for _ = 1, 3 do queue[tail], tail = tail, tail + 1 end
  while tail - head > 20 do queue[head], head = nil, head + 1 end
  print(#queue, show(queue))

  -- Deletions by field, in a table that deletions by key wear out.
  if n % 4 < 2 then record.first = nil else record.first = 1 end
  if n % 6 < 3 then record.second = nil else record.second = 2 end
  record["part" .. n], record["part" .. n - 2] = n, nil
  print(show(record))
end
