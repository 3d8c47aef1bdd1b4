local show = require "show"
local sparse, list = {}, {}

function scan()
  local n = sys.cycle
  local i = math.random(24)
  sparse[i] = not sparse[i] and i or nil
  print(#sparse, table.maxn(sparse), table.getn(sparse), select("#", unpack(sparse)), show(sparse))
  print(#{ 1, nil, 3 }, #{ nil, nil, 3, nil }, #{ 1, 2, [4] = 4 }, #{ n, nil, unpack(sparse, 1, 5) }, #{ [1] = 1, [3] = 3 })

  table.insert(list, math.random(#list + 2), n)
  if n % 9 == 0 then list[math.random(#list)] = nil end
  while #list > 15 do table.remove(list, n % 2 == 0 and 1 or #list) end
  local run = 0
  for _ in ipairs(list) do run = run + 1 end
  print(#list, run, show(list))

  if n % 100 == 0 then
    local long = {}
    for k = 1, 8300 do long[k] = k end
    local whole = #long
    long[8200 + n / 100] = nil
    local cut = #long
    long[8191] = nil
    print(whole, cut, #long, show(long))
  end
end
