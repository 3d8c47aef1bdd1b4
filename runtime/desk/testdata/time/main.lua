local shift, night, kept = daily("06:00"), daily("02:30"), daily("06:00")

function scan()
  if shift() then mem.shifts = mem.shifts + 1 end
  if night() then mem.nights = mem.nights + 1 end
  if kept(mem.stamp) then mem.kept = mem.kept + 1 end
  mem.stamp = kept.stamp
  assert(shift() == shift.q and not mem.broken)
end
