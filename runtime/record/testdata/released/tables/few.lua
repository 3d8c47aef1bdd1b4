local show = require "show"
local byField, byKey, byRaw = { a = 1, b = 2, c = 3, d = 4 }, { a = 1, b = 2, c = 3, d = 4 }, { a = 1, b = 2, c = 3, d = 4 }
local keys = { "a", "b", "c", "d", 1, 2, 3, 0, -1, 1.5, 8191, 8192, 9000, true, false, {}, show }
local mixed = {}

function scan()
  local n = sys.cycle
  if n % 3 == 0 then byField.a = nil else byField.a = 1 end
  if n % 5 == 0 then byField.c, byField.b = nil, nil else byField.b, byField.c = 2, 3 end
  if n % 40 == 0 then byField["e" .. n] = n end
  local key = keys[n % 4 + 1]
  byKey[key] = not byKey[key] and n or nil
  rawset(byRaw, key, n % 3 > 0 and n or nil)
  key = keys[math.random(#keys)]
  mixed[key] = not mixed[key] and n or nil
  print(show(byField))
  print(show(byKey))
  print(show(byRaw))
  print(#mixed, show(mixed))

  local fresh = { 10, 20, z = 1, [4] = 40, y = nil, [2.5] = 2, x = 3, [1] = 11 }
  fresh.w = nil
  fresh.z = nil
  fresh.v, fresh.y, fresh.w, fresh.z = 4, 5, 6, 7
  for k in pairs(fresh) do
    if k == keys[n % 7 + 1] or k == "x" then fresh[k] = nil end
  end
  print(show(fresh))
end
