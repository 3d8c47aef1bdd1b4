-- Counts the batches of each shift, by the local time.
local changes = {daily("06:00"), daily("14:00"), daily("22:00")}

function scan()
  local shift, changed = mem.shift, false
  for i, change in ipairs(changes) do
    changed = change(shift.stamps[i]) or changed -- with its stamp, it also sees a change during a power cut
    shift.stamps[i] = change.stamp
  end
  shift.now = {batches = mem.total.batches - shift.before.batches, kg = mem.total.kg - shift.before.kg}
  if changed then
    print(("the shift made %d batches, %.0f kg"):format(shift.now.batches, shift.now.kg))
    shift.last = shift.now
    shift.before, shift.now = mem.total, {}
  end
end
