-- A setting goes to its instrument only when it changes, so it can be assigned in every scan.
local ROW = { small = 1, large = 2 }
local MM = 100 -- encoder steps

function scan(dt)
  if not ram_is.up then return end -- never in the middle of a stroke
  local r = mem.recipes[ROW[mem.recipe]]
  limit.loose, limit.tight, limit.overload = r.loose, r.tight, r.overload
  window.from, window.to, seat.from = r.from * MM, r.to * MM, r.seated * MM
  oil.relief = r.relief
  pump.most_amps = r.amps
  box.size = r.per_box
end
