-- Each recursion is endless. The next scan shows how deep it went, and whether pcall caught it.
local depth, way, outcome = 0, 0, {}
local function plain() depth = depth + 1; return 1 + plain() end
local function wide(...) depth = depth + 1; return 1 + wide(1, 2, 3, ...) end
local function nested() depth = depth + 1; return (pcall(nested)) end
local function replacing() depth = depth + 1; return (("a"):gsub("a", replacing)) end
local function operators() depth = depth + 1; return depth % 3 .. #outcome .. operators() end
local indexed = setmetatable({}, { __index = function(t, key) depth = depth + 1; return t[key + 1] + 1 end })
local ways = { plain, wide, nested, replacing, operators, function() return indexed[1] end }

function scan()
  if sys.cycle % 5 > 0 then return end
  print(way, depth, unpack(outcome))
  depth, way, outcome = 0, way + 1, {}
  local recurse = ways[way % #ways + 1]
  if math.floor(way / #ways) % 2 == 0 then
    outcome = { pcall(recurse) }
  else
    recurse()
  end
end
