-- Each way of growing runs until the memory is spent. After the reset, the next scan shows how far it came.
local hoard, rounds, way = {}, 0, 0
local ways = {
  function() hoard[#hoard + 1] = true end,
  function() hoard["key" .. rounds] = true end,
  function() hoard[#hoard + 1] = { 1, 2, name = "part" } end,
  function() hoard.text = (hoard.text or "") .. ("x"):rep(200) end,
  function()
    local before = hoard.last
    hoard.last = function() return before end
  end,
  function() hoard[#hoard + 1] = ton(1) end,
  function() pcall(function() hoard[#hoard + 1] = ("y"):rep(100) .. rounds end) end,
}

function scan()
  if sys.first_scan then
    local length = #hoard
    hoard = nil
    print(way, rounds, length, tostring({}))
    hoard, rounds, way = {}, 0, way % #ways + 1
    return
  end
  local second = sys.time % 60
  if second > 50 or second < 2 then -- keep the checkpoints small
    hoard = {}
    return
  end
  for _ = 1, way == 4 and 500 or 2500 do
    ways[way]()
    rounds = rounds + 1
  end
end
