local minor = alarm{id = "minor", severity = "low", message = "A minor trouble"}
local major = alarm{id = "major", severity = "high", message = "A major trouble"}
local began, noted, since, marked = r_trig(), "", 0, 0

function scan()
  if mem.note ~= noted then
    noted, minor.message = mem.note, mem.note
    logs.notes{note = noted, target = mem.target}
  end
  minor(mem.trouble)
  major(mem.trouble)

  if began(mem.jog) then mem.jogs, mem.overrun, since = mem.jogs + 1, 0, sys.time end
  mem.jogged = mem.jog and sys.time - since or 0
  if not mem.mark then
    marked = sys.time
  elseif mem.jog then
    mem.overrun = sys.time - marked
  end
end
