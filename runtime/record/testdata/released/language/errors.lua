local function inner(level) error("at level " .. level, level) end
local function middle(level)
  inner(level)
end
local function tail(level) return inner(level) end
local up, object = nil, { field = {} }

local attempts = {
  function() middle(0) end,
  function() middle(1) end,
  function() middle(2) end,
  function() middle(3) end,
  function() middle(4) end,
  function() middle(50) end,
  function() tail(2) end,
  function() tail(3) end,
  function() error() end,
  function() error(42) end,
  function() error({ code = 7 }) end,
  function() error(setmetatable({}, { __tostring = function() return "an object" end })) end,
  function() assert(false) end,
  function() assert(nil, "its own words") end,
  function() local v; return v.x end,
  function() return up.x end,
  function() return object.field.none.x end,
  function() object.none.x = 1 end,
  function() object:method() end,
  function() object.field() end,
  function() local v = "a"; return v + 1 end,
  function() return 1 % object end,
  function() return -object.field end,
  function() return "a" .. object.none .. "b" end,
  function() return #up end,
  function() return 1 < "2" end,
  function() return object <= object.field end,
  function() return up > 1 end,
  function() object[up] = 1 end,
  function() object[0 / 0] = 1 end,
  function() for _ = "a", 2 do end end,
  function() for _ = 1, object do end end,
  function() for _ = 1, 2, up do end end,
  function() for _ in 5 do end end,
  function() for _ in pairs(up) do end end,
  function() for _ in ipairs("a") do end end,
  function() return next(object, "none") end,
  function() return math.floor("a") end,
  function() return math.max() end,
  function() return math.random(0) end,
  function() return ("a"):rep({}) end,
  function() return ("%d"):format("a") end,
  function() return ("%y"):format(1) end,
  function() return ("a"):find("[a") end,
  function() return ("a"):gsub("a", "%2") end,
  function() return ("a"):gsub("a", function() error("in gsub", 2) end) end,
  function() return table.concat({ 1, {} }) end,
  function() table.insert(object, 1, 2, 3) end,
  function() table.sort({ 3, "a", 1 }) end,
  function() table.sort({ 3, 2, 1 }, function() error("in sort") end) end,
  function() return select(0) end,
  function() return tonumber("1", 99) end,
  function() return bit.band({}) end,
  function() return setmetatable({}, { __index = function() error("in __index", 2) end }).x end,
  function() return setmetatable({}, { __add = function() error("in __add", 2) end }) + 1 end,
  function() local t = {}; setmetatable(t, { __index = t }); return t.x end,
  function() return mem["no" .. "ne"] end,
  function() sys["ti" .. "me"] = 1 end,
  function() return ton(-1) end,
  function() return select(2, pcall(error, "twice")) .. select(2, pcall(pcall)) end,
  function()
    return object
      .field
      .none
      .x
  end,
}

function scan()
  local attempt = attempts[sys.cycle % #attempts + 1]
  print(pcall(attempt))
  print(xpcall(attempt, function(e) return type(e) .. ": " .. tostring(e), "dropped" end))
  if sys.cycle % 50 == 0 then
    print(xpcall(error, function() error("in the handler") end))
    print(pcall(nil))
    print(pcall(error, "from pcall", 1))
    print(pcall(error, "from its caller", 2))
  end
end
