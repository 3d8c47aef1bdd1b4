local function count(...) return select("#", ...), ... end
local function pack(...) return { n = select("#", ...), ... } end
local function none() end
local function sum(total, first, ...)
  if first == nil then return total end
  return sum(total + first, ...)
end
local odd
local function even(n) if n == 0 then return true end return odd(n - 1) end
function odd(n) if n == 0 then return false end return even(n - 1) end
local order = {}
local function note(v) order[#order + 1] = v; return v end
local kept = pack()

function scan(...)
  local n = sys.cycle
  print(count(unpack(kept, 1, kept.n)))
  kept = pack(n, nil, select(n % 4 + 1, "a", nil, "c", ...))
  print(#kept, count(none()), (none()), count(none(), none()), (count(1, 2)), select(-1, ...), sum(0, n, 2, 3, ...))
  if n % 25 == 0 then print(even(3000 + n)) end
  order = {}
  local t, i = {}, 1
  i, t[i], t[note("a")], t[note("b")] = i + 1, note(1), note(2)
  t.x, t.x = 1, 2
  print(i, t[1], t[2], t.x, table.concat(order), #{ count(1, 2), count(1, 2) }, n % 2 == 0 and nil or false)
end
