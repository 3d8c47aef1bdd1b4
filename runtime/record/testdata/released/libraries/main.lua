local checksum = require "checksum"
local absent = { pcall(require, "no.such.module") }
local floor, insert = math.floor, table.insert

local function names(library)
  local list = {}
  for name in pairs(library) do insert(list, name) end
  return table.concat(list, " ")
end

function string.trim(s) return s:match("^%s*(.-)%s*$") end

function scan()
  local n = sys.cycle
  mem.checksum = checksum(mem.checksum % 256, n)
  if n == 250 then math.round = function(x) return floor(x + 0.5) end end
  if n == 280 then math.floor = function() return "replaced" end end
  if n % 20 == 0 then
    for _, library in ipairs { _G, string, table, math, bit } do print(names(library)) end
    print(rawget(table, "foreach"), rawget(math, "mod"), rawget(string, "gfind"), math.floor(n / 3), ("  a "):trim(), unpack(absent))
    print(pcall(require, "math"))
  end
end
