local Vector = {}
Vector.__index = Vector
local function vector(x) return setmetatable({ x = x }, Vector) end
local function of(v) return type(v) == "table" and v.x or tonumber(v) end
function Vector.__add(a, b) return vector(of(a) + of(b)) end
function Vector.__sub(a, b) return vector(of(a) - of(b)) end
function Vector.__mul(a, b) return vector(of(a) * of(b)) end
function Vector.__div(a, b) return vector(of(a) / of(b)) end
function Vector.__mod(a, b) return vector(of(a) % of(b)) end
function Vector.__pow(a, b) return vector(of(a) ^ of(b)) end
function Vector.__unm(a) return vector(-a.x) end
function Vector.__concat(a, b) return tostring(a) .. "~" .. tostring(b) end
function Vector.__eq(a, b) return a.x == b.x and 1 end
function Vector.__lt(a, b) return a.x < b.x end
function Vector.__len() return 99 end
function Vector.__call(self, a, ...) return self.x + a, select("#", ...) end
function Vector.__tostring(a) return "<" .. a.x .. ">" end
function Vector:twice() return self * 2 end
local function lessOrEqual(a, b) return a.x <= b.x + 1 end

local written, store = {}, {}
local proxy = setmetatable({}, {
  __index = function(_, key) return store[key] or key .. "?" end,
  __newindex = function(_, key, v) written[#written % 4 + 1] = key; store[key] = v end,
})
local forwarded = setmetatable({}, { __newindex = store, __index = setmetatable({}, { __index = { deep = 3 } }) })
local locked = setmetatable({}, { __metatable = "locked" })
local weak = setmetatable({}, { __mode = "kv" })
local position, late = vector(1), {}

function scan()
  local n = sys.cycle
  position = (position:twice() + 1 - vector(n) / 4) % 17
  Vector.__le = n % 20 < 10 and lessOrEqual or nil
  print(position, -position, 2 ^ position, "3" * position, 1 .. position .. "a" .. 2, #position,
    position == vector(position.x), position ~= vector(0), position < vector(8), position <= vector(8), position >= vector(8), position(1, nil, nil))
  proxy["k" .. n % 6], forwarded.via, weak[n % 3] = n, n, {}
  if n % 11 == 0 then setmetatable(late, { __index = function(_, key) return key .. n end }) end
  if n % 33 == 0 then getmetatable(late).__index = nil end
  print(proxy.k1, proxy.none, rawget(proxy, "k1"), table.concat(written), forwarded.deep, forwarded.via, store.via, late.x, weak[0])
  print(getmetatable(locked), getmetatable("").__index == string, rawequal(position, position), pcall(setmetatable, locked, {}))
end
