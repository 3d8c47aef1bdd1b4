-- The release cannot put an iterator of gmatch into a checkpoint, so none is used across one.
local stock = { bolts = 1, nuts = 2, washers = 3, pins = 4, 10, 20, 30 }
local cursor, words

local function range(last)
  local i = 0
  return function()
    i = i + 1
    if i <= last then return i end
  end
end
local counter = range(7)
local walk = { pairs(stock) }

function scan()
  local n = sys.cycle
  local previous = cursor
  cursor = next(stock, cursor)
  if previous and n % 5 == 0 then stock[previous] = stock[previous] + 1 end
  walk[3] = walk[1](walk[2], walk[3])
  local count = counter()
  if not count then counter = range(n % 11) end
  print(cursor, stock[cursor or 1], walk[3], count)

  local second = sys.time % 60
  if second > 5 and second < 55 then
    if not words or n % 6 == 0 or second < 6 then words = ("a=1, bb=22, ccc=" .. n):gmatch("(%a+)=(%d+)") end
    print(words())
  elseif sys.time < 100 then
    words = nil -- the first checkpoint is exact, and the second lacks the iterator
  end
end
