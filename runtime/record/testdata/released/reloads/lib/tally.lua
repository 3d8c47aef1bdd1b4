local total = 0
local tally = { recent = {} }
function tally.add(name, n)
  total = total + n
  tally.recent[name], tally.recent["part" .. total - 3] = total, nil
  return total
end
return tally
